/* One channel's states, formats and error counts over a stretch of time.
 *
 * Ownership: history_free() frees the result, also after a failure.
 * Threading: one thread for each connection. It may block on the disk. */
#pragma once

#include "core/store/read/bucket.h"
#include "core/store/read/intervals.h"
#include "core/store/read/verdicts.h"

struct history_query {
    const char *channel;
    int64_t from_ms, to_ms;
    int64_t step_ms;
    int64_t watched_until_ms; /* where the span that is still open ends */
    size_t max_intervals;
};

struct history {
    struct queue intervals; /* oldest first, with no holes: a hole is an unobserved interval */
    int64_t rest_from_ms;   /* where the intervals stop: `to_ms`, unless there were too many */
    struct history_bucket *buckets; /* these and the sum always cover the whole stretch */
    enum verdict_level *levels;     /* the worst in each */
    size_t bucket_count;
    struct history_bucket sum;
};

/* Returns an SQLite result code. */
int history_read(sqlite3 *db, const struct history_query *query, struct history *history);
void history_free(struct history *history);
