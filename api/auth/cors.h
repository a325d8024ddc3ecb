/* Lets the pages of `allowed_origins` call this daemon. That grants no role: such a page needs a
 * token where any other client does.
 *
 * Ownership and threading: as for the request. */
#pragma once

#include "api/http/request.h"

bool cors_origin_is_allowed(const struct request *request);

/* Returns whether the request is a browser's preflight, and then sets the reply. */
bool cors_answer_preflight(struct request *request);

/* For every reply, refusals too, so that the page can read why it was refused. */
void cors_add_headers(struct request *request);
