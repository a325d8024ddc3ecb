#include "core/store/read/bucket.h"

#include "core/model/performance.h"
#include "core/model/verdict.h"
#include "core/store/read/intervals.h"
#include "core/store/read/rollup_scan.h"

int64_t bucket_down_ms(const struct history_bucket *bucket)
{
    return bucket->ms_in[STATE_NO_SIGNAL] + bucket->ms_in[STATE_ACQUIRING] +
           bucket->ms_in[STATE_UNKNOWN_FORMAT] - bucket->idle_ms;
}

bool bucket_was_observed(const struct history_bucket *bucket)
{
    return bucket->errored_seconds || bucket->ms_in[CHANNEL_STATES] ||
           bucket->ms_in[STATE_LOCKED] || bucket->idle_ms || bucket_down_ms(bucket);
}

void bucket_add(struct history_bucket *sum, const struct history_bucket *more)
{
    for (size_t i = 0; i <= CHANNEL_STATES; i++)
        sum->ms_in[i] += more->ms_in[i];
    sum->idle_ms += more->idle_ms;
    sum->unexpected_format_ms += more->unexpected_format_ms;
    sum->warning_ms += more->warning_ms;
    for (size_t i = 0; i < PER_SECOND_COUNTERS; i++)
        sum->counts[i] += more->counts[i];
    sum->errored_seconds += more->errored_seconds;
}

void bucket_add_time(struct history_bucket *bucket, const struct channel_view *view, int64_t ms)
{
    bucket->ms_in[performance_is_maintenance(view) ? CHANNEL_STATES : view->state] += ms;
    bucket->idle_ms += performance_is_idle(view) ? ms : 0;
    enum verdict_level level = verdict_of_view(view).level;
    bucket->unexpected_format_ms += level == LEVEL_CRITICAL && view->state == STATE_LOCKED ? ms : 0;
    bucket->warning_ms += level == LEVEL_WARNING ? ms : 0;
}

void bucket_add_second(struct history_bucket *bucket, const struct errored_second *second)
{
    for (size_t i = 0; i < PER_SECOND_COUNTERS; i++)
        bucket->counts[i] += second->counts[i];
    bucket->errored_seconds++;
}

void bucket_add_row(struct history_bucket *bucket, struct row *row)
{
    for (size_t i = 0; i <= CHANNEL_STATES; i++)
        bucket->ms_in[i] += row_get_int(row);
    bucket->idle_ms += row_get_int(row);
    bucket->unexpected_format_ms += row_get_int(row);
    bucket->warning_ms += row_get_int(row);
    for (size_t i = 0; i < PER_SECOND_COUNTERS; i++)
        bucket->counts[i] += (uint64_t)row_get_int(row);
    bucket->errored_seconds += (uint64_t)row_get_int(row);
}

void bucket_put(const struct history_bucket *bucket, struct row *row)
{
    for (size_t i = 0; i <= CHANNEL_STATES; i++)
        row_put_int(row, bucket->ms_in[i]);
    row_put_int(row, bucket->idle_ms);
    row_put_int(row, bucket->unexpected_format_ms);
    row_put_int(row, bucket->warning_ms);
    for (size_t i = 0; i < PER_SECOND_COUNTERS; i++)
        row_put_int(row, (int64_t)bucket->counts[i]);
    row_put_int(row, (int64_t)bucket->errored_seconds);
}

static struct history_bucket *bucket_at(const struct rollup_scan *scan, int64_t at_ms)
{
    return (struct history_bucket *)scan->context + (at_ms - scan->from_ms) / scan->step_ms;
}

static void take_rollup(const struct rollup_scan *scan, int64_t from_ms, int64_t to_ms,
                        struct row *row)
{
    (void)to_ms;
    bucket_add_row(bucket_at(scan, from_ms), row);
}

static void take_steady(const struct rollup_scan *scan, int64_t from_ms, int64_t to_ms,
                        const struct channel_view *view)
{
    struct history_bucket *bucket = bucket_at(scan, from_ms);
    int64_t edge_ms = scan->from_ms + time_floor(from_ms - scan->from_ms, scan->step_ms);
    for (; from_ms < to_ms; from_ms = edge_ms) {
        edge_ms += scan->step_ms;
        bucket_add_time(bucket++, view, time_min(edge_ms, to_ms) - from_ms);
    }
}

static void take_raw(const struct rollup_scan *scan, int64_t from_ms, int64_t to_ms)
{
    struct intervals intervals = intervals_start(scan->reader, from_ms, to_ms);
    for (struct history_interval next; intervals_next(&intervals, &next);)
        take_steady(scan, next.from_ms, next.span.end_ms, &next.span.view);
    intervals_end(&intervals);

    sqlite3_stmt *seconds = channel_reader_seconds(scan->reader, from_ms, to_ms);
    for (struct errored_second next; channel_reader_next_second(scan->reader, seconds, &next);)
        if (next.first_ms >= from_ms && next.first_ms < to_ms)
            bucket_add_second(bucket_at(scan, next.first_ms), &next);
}

void buckets_read(struct channel_reader *reader, int64_t from_ms, int64_t to_ms, int64_t step_ms,
                  struct history_bucket *buckets)
{
    rollup_scan_run(&(struct rollup_scan){reader, READ_BUCKET_ROLLUPS, from_ms, to_ms, step_ms,
                                          take_rollup, take_steady, take_raw, buckets});
}
