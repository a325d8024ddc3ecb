/* Sums one channel's measurements minute by minute, for the history.
 *
 * Ownership: zeroed to start; measurement_minutes_stop() frees what it holds.
 * Threading: one thread. */
#pragma once

#include "core/base/moment.h"
#include "core/model/record.h"

struct measurement_minutes {
    struct running_measurement *each;
    size_t count;
    int64_t noted_ms;
};

/* Call with every reading. Each value stands until the next. */
void measurement_minutes_note(struct measurement_minutes *minutes, const char *channel,
                              const struct reading *reading, struct moment now,
                              struct record_sink sink);

/* Writes the part of the minute so far. The time up to the next note is not measured. */
void measurement_minutes_stop(struct measurement_minutes *minutes, const char *channel,
                              struct moment now, struct record_sink sink);
