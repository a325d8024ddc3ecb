/* A channel's totals by the names under which the history keeps them.
 *
 * Ownership and threading: pure functions. */
#pragma once

#include "core/model/channel.h"

/* The counts come first, in their own order. */
enum { TOTALS_NAMED = COUNTERS + 5 };

#define TOTALS_BOARD_PREFIX "board." /* before the name of a board's own counter */

const char *totals_name(size_t index);
uint64_t *totals_count(struct channel_totals *totals, size_t index);

/* Both leave out a name that they do not know. */
void totals_set(struct channel_totals *totals, const char *name, uint64_t count, bool lower_bound);
void totals_set_board(struct channel_totals *totals, const struct extras *extras, const char *name,
                      uint64_t count, bool lower_bound);
