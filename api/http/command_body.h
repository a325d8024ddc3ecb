/* Reads the JSON of a command, and refuses one that the channel's core and map do not allow.
 *
 * Ownership and threading: as for the request. */
#pragma once

#include "api/http/request.h"

/* Returns false after replying why not. */
bool command_body_read(struct request *request, const struct watched_channel *channel,
                       struct hal_request *wanted, bool *is_dry_run);
