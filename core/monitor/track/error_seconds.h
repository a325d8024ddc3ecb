/* Keeps one channel's error totals, and writes what it adds to the history second by second.
 *
 * Ownership: zeroed to start; the totals are the caller's. Threading: one thread. */
#pragma once

#include "core/model/record.h"

struct error_seconds {
    bool unsaved;
    int64_t unsaved_since_ms;
    uint64_t added[PER_SECOND_COUNTERS];
    bool has_errored_second;
    int64_t errored_second;
};

/* Makes this second an errored one, even if `count` is 0. Call error_seconds_tick() first. */
void error_seconds_add(struct error_seconds *error_seconds, struct channel_totals *totals,
                       enum counter counted, uint64_t count, int64_t now_ms);

/* Writes what is unsaved. */
void error_seconds_save(struct error_seconds *error_seconds, const struct channel_setup *setup,
                        const struct channel_totals *totals, struct record_sink sink);

/* Writes what is unsaved once its second is over. */
void error_seconds_tick(struct error_seconds *error_seconds, const struct channel_setup *setup,
                        const struct channel_totals *totals, int64_t now_ms,
                        struct record_sink sink);
