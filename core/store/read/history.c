#include "core/store/read/history.h"

#include <stdlib.h>

#include "core/base/alloc.h"

int history_read(sqlite3 *db, const struct history_query *query, struct history *history)
{
    size_t count = buckets_needed(query->from_ms, query->to_ms, query->step_ms);
    *history = (struct history){.intervals = QUEUE_OF(struct history_interval),
                                .buckets = alloc_zeroed(count, sizeof *history->buckets),
                                .levels = alloc_zeroed(count, sizeof *history->levels),
                                .bucket_count = count};
    struct channel_reader reader;
    channel_reader_open(&reader, db);
    channel_reader_select(&reader, query->channel, query->watched_until_ms);
    buckets_read(&reader, query->from_ms, query->to_ms, query->step_ms, history->buckets);
    verdicts_read(&reader, query->from_ms, query->to_ms, query->step_ms, history->buckets,
                  history->levels);
    for (size_t i = 0; i < count; i++)
        bucket_add(&history->sum, &history->buckets[i]);

    struct intervals intervals = intervals_start(&reader, query->from_ms, query->to_ms);
    struct history_interval next;
    while (history->intervals.count < query->max_intervals && intervals_next(&intervals, &next))
        queue_push(&history->intervals, &next);
    history->rest_from_ms = intervals.at_ms;
    intervals_end(&intervals);
    return channel_reader_close(&reader);
}

void history_free(struct history *history)
{
    queue_free(&history->intervals);
    free(history->buckets);
    free(history->levels);
}
