/* The channels whose trackers have work that no reading brings, such as a changed setup. A poll
 * takes only so many, in rotation, so that a change to thousands at once makes no poll late.
 *
 * Ownership and threading: its monitor's. */
#pragma once

#include <stdbool.h>
#include <stddef.h>

struct backlog {
    bool *listed; /* for each channel */
    size_t channel_count, count, next;
};

/* Empties it. It must be zeroed before the first call. */
void backlog_reset(struct backlog *backlog, size_t channel_count);
void backlog_free(struct backlog *backlog);

void backlog_add(struct backlog *backlog, size_t channel);

/* Removes and returns the next channel. There must be one. */
size_t backlog_take(struct backlog *backlog);
