/* A channel's verdict in the past: at a moment, and the worst in each bucket.
 *
 * Ownership: nothing is kept. Threading: the reader's. */
#pragma once

#include "core/model/verdict.h"
#include "core/store/read/bucket.h"

struct past_verdict {
    struct channel_verdict verdict;
    struct unknown_name alarm_type; /* as it is stored, if an alarm is the cause */
};

struct past_verdict verdict_read_at(struct channel_reader *reader, const char *channel,
                                    const struct channel_view *view, bool in_downtime,
                                    int64_t at_ms);

/* Fills in one level for each of the buckets that buckets_read() has. */
void verdicts_read(struct channel_reader *reader, int64_t from_ms, int64_t to_ms, int64_t step_ms,
                   const struct history_bucket *buckets, enum verdict_level *levels);
