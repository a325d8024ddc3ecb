/* A channel's measurement over time, from the coarsest rows that fit each step.
 *
 * Ownership: nothing is kept. Threading: the reader's. */
#pragma once

#include "core/store/read/channel_reader.h"

/* Adds to one summary for each step from `from_ms` up to `to_ms`. All three are whole minutes. */
void measurements_read(struct channel_reader *reader, const struct measurement_kind *kind,
                       int64_t from_ms, int64_t to_ms, int64_t step_ms,
                       struct measurement_summary *steps);
