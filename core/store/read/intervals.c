#include "core/store/read/intervals.h"

#include <stdlib.h>

#include "core/base/alloc.h"
#include "core/model/performance.h"

static bool read_span(struct channel_reader *reader, sqlite3_stmt *spans,
                      struct history_interval *read)
{
    struct row row;
    read->from_ms = INT64_MAX;
    if (!channel_reader_step(reader, spans, &row))
        return false;
    read->from_ms = row_get_int(&row);
    bool open = sqlite3_column_type(spans, row.done) == SQLITE_NULL;
    int64_t end_ms = row_get_int(&row);
    read->span.end_ms = open ? reader->watched_until_ms : end_ms;
    read->span.merged = row_get_int(&row);
    row_get_view(&row, &read->span.view);
    return true;
}

static void begin(struct intervals *intervals, const struct history_interval *span)
{
    if (span->span.end_ms <= intervals->at_ms)
        return;
    intervals->begun =
        alloc_check(reallocarray(intervals->begun, intervals->begun_count + 1, sizeof *span));
    intervals->begun[intervals->begun_count++] = *span;
}

struct intervals intervals_start(struct channel_reader *reader, int64_t from_ms, int64_t to_ms)
{
    struct intervals intervals = {.reader = reader, .at_ms = from_ms, .to_ms = to_ms};
    sqlite3_stmt *outlasting = channel_reader_ask(reader, READ_OUTLASTING_SPANS, from_ms, 0);
    while (read_span(reader, outlasting, &intervals.ahead))
        begin(&intervals, &intervals.ahead);
    intervals.spans = channel_reader_ask(reader, READ_SPANS, from_ms, to_ms);
    read_span(reader, intervals.spans, &intervals.ahead);
    return intervals;
}

/* Never equal for two that differ, so that the choice does not depend on where reading began. */
static bool is_worse(const struct history_interval *a, const struct history_interval *b)
{
    static const int badness[] = {[VERDICT_NOT_JUDGED] = 1, [VERDICT_SEVERE] = 2};
    int worse =
        badness[performance_of_view(&a->span.view)] - badness[performance_of_view(&b->span.view)];
    if (worse)
        return worse > 0;
    return a->from_ms != b->from_ms ? a->from_ms < b->from_ms : a->span.end_ms < b->span.end_ms;
}

bool intervals_next(struct intervals *intervals, struct history_interval *next)
{
    if (intervals->at_ms >= intervals->to_ms)
        return false;
    while (intervals->ahead.from_ms <= intervals->at_ms) {
        begin(intervals, &intervals->ahead);
        read_span(intervals->reader, intervals->spans, &intervals->ahead);
    }
    *next = (struct history_interval){INT64_MIN, {.end_ms = INT64_MAX}};
    size_t kept = 0;
    for (size_t i = 0; i < intervals->begun_count; i++) {
        if (intervals->begun[i].span.end_ms <= intervals->at_ms)
            continue;
        if (kept == 0 || is_worse(&intervals->begun[i], next))
            *next = intervals->begun[i];
        intervals->begun[kept++] = intervals->begun[i];
    }
    intervals->begun_count = kept;
    intervals->span_start_ms = next->from_ms;
    next->from_ms = intervals->at_ms;
    next->span.end_ms = intervals->at_ms =
        time_min(next->span.end_ms, time_min(intervals->ahead.from_ms, intervals->to_ms));
    return true;
}

void intervals_end(struct intervals *intervals)
{
    sqlite3_reset(intervals->spans);
    free(intervals->begun);
}

struct channel_view intervals_view_at(struct channel_reader *reader, int64_t at_ms,
                                      int64_t *since_ms)
{
    struct intervals intervals = intervals_start(reader, at_ms, at_ms + 1);
    struct history_interval found = {0};
    intervals_next(&intervals, &found);
    if (since_ms)
        *since_ms = intervals.span_start_ms;
    intervals_end(&intervals);
    return found.span.view;
}
