/* Applies the access rules to a request.
 *
 * Ownership and threading: as for the request. */
#pragma once

#include "api/http/request.h"

/* Sets the request's actor, or returns false after replying 401 or 403. */
bool gate_admit(struct request *request, enum access_role needed);

/* For a request that was admitted under earlier rules. */
bool gate_still_lets_read(struct api_state *api, struct MHD_Connection *connection,
                          const char *version);
