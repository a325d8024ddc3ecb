/* A channel's time in each state and its error counts, in steps of equal length.
 *
 * Ownership: plain values. Threading: the reader's. */
#pragma once

#include "core/store/read/channel_reader.h"

struct history_bucket {
    int64_t ms_in[CHANNEL_STATES + 1]; /* the last is maintenance, whatever the state */
    int64_t idle_ms; /* the part of no_signal and acquiring in which no signal was needed */
    int64_t unexpected_format_ms;
    int64_t warning_ms; /* in which the view alone was a warning */
    uint64_t counts[PER_SECOND_COUNTERS];
    uint64_t errored_seconds; /* those with an error or a loss of lock, available or not */
};

/* Without a locked signal, where one was needed. */
int64_t bucket_down_ms(const struct history_bucket *bucket);

/* Whether anybody could have seen an error. */
bool bucket_was_observed(const struct history_bucket *bucket);

void bucket_add(struct history_bucket *sum, const struct history_bucket *more);
void bucket_add_time(struct history_bucket *bucket, const struct channel_view *view, int64_t ms);
void bucket_add_second(struct history_bucket *bucket, const struct errored_second *second);

/* These read and write BUCKET_COLUMNS. */
void bucket_add_row(struct history_bucket *bucket, struct row *row);
void bucket_put(const struct history_bucket *bucket, struct row *row);

static inline size_t buckets_needed(int64_t from_ms, int64_t to_ms, int64_t step_ms)
{
    return (size_t)((to_ms - from_ms + step_ms - 1) / step_ms);
}

/* Adds the reader's channel to so many buckets. A second's errors go where the first of them was.
 */
void buckets_read(struct channel_reader *reader, int64_t from_ms, int64_t to_ms, int64_t step_ms,
                  struct history_bucket *buckets);
