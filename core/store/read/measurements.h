/* A channel's measurement over time, from the coarsest rows that fit each step.
 *
 * Ownership: nothing is kept. Threading: the reader's. */
#pragma once

#include "core/store/read/channel_reader.h"

enum { MAX_MEASUREMENT_SERIES = 2 * MAX_MEASUREMENTS };

/* Those that the channel has now, and then any others that it had in the period. Returns how many.
 */
size_t measurements_list(struct channel_reader *reader, const struct extras *now, int64_t from_ms,
                         int64_t to_ms, struct measurement_kind kinds[MAX_MEASUREMENT_SERIES]);

/* Adds to one summary for each step from `from_ms` up to `to_ms`. All three are whole minutes. */
void measurements_read(struct channel_reader *reader, const struct measurement_kind *kind,
                       int64_t from_ms, int64_t to_ms, int64_t step_ms,
                       struct measurement_summary *steps);
