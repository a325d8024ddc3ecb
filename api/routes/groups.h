/* The arming of one channel or of a whole group.
 *
 * Ownership and threading: as for the request. */
#pragma once

#include "api/http/request.h"

/* Returns false after replying 400. */
bool watch_read(struct request *request, json_t *value, enum channel_watch *watch);

/* Returns false after replying why the channel cannot take it now. */
bool watch_is_possible(struct request *request, size_t channel, enum channel_watch watch);
void watch_set(struct request *request, size_t channel, struct arming arming);
