/* Groups of channels, and the arming of one channel or a whole group.
 *
 * Ownership and threading: as for the request. */
#pragma once

#include "api/http/request.h"

/* Returns false after replying with `status` that no channel is in this group. */
bool groups_require(struct request *request, const char *group, unsigned status);

/* Returns false after replying 400. */
bool watch_read(struct request *request, json_t *value, enum channel_watch *watch);

/* Returns false after replying why the channel cannot take it now. */
bool watch_is_possible(struct request *request, size_t channel, enum channel_watch watch);
void watch_set(struct request *request, size_t channel, enum channel_watch watch);
