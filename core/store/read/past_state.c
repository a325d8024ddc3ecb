#include "core/store/read/past_state.h"

#include "core/base/text.h"
#include "core/store/read/bucket.h"
#include "core/store/read/intervals.h"
#include "core/store/totals.h"

#define END_OF_TIME_MS (INT64_C(1) << 50)

void past_source(struct channel_reader *reader, int64_t at_ms, char source[SOURCE_SIZE])
{
    struct row row;
    bool found =
        channel_reader_step(reader, channel_reader_ask(reader, READ_SOURCE, at_ms, 0), &row);
    text_format(source, SOURCE_SIZE, "%s", found ? row_get_text(&row) : "");
}

int64_t past_last_error_ms(struct channel_reader *reader, int64_t before_ms)
{
    return channel_reader_number(reader, READ_LAST_ERROR, before_ms, 0);
}

/* Counted back from today's, since retention may have deleted the beginning. */
static struct channel_totals totals_at(struct channel_reader *reader, int64_t at_ms)
{
    struct channel_totals totals = {0};
    sqlite3_stmt *stored = channel_reader_ask(reader, READ_TOTALS, 0, 0);
    for (struct row row; channel_reader_step(reader, stored, &row);) {
        const char *name = row_get_text(&row);
        totals_set(&totals, name, (uint64_t)row_get_int(&row), false);
    }
    struct history_bucket since = {0};
    buckets_read(reader, at_ms + 1, END_OF_TIME_MS, END_OF_TIME_MS - at_ms, &since);
    for (size_t i = 0; i < PER_SECOND_COUNTERS; i++)
        totals.counts[i] -= since.counts[i] < totals.counts[i] ? since.counts[i] : totals.counts[i];
    totals.errored_seconds =
        (uint64_t)time_max(0, (int64_t)totals.errored_seconds - (int64_t)since.errored_seconds);
    totals.last_error_ms = (uint64_t)past_last_error_ms(reader, at_ms + 1);
    return totals;
}

struct past_state past_state_at(struct channel_reader *reader, int64_t at_ms)
{
    struct past_state was = {.has_totals = at_ms >= reader->pruned_ms};
    was.view = intervals_view_at(reader, at_ms, &was.since_ms);
    past_source(reader, at_ms, was.source);
    if (was.has_totals)
        was.totals = totals_at(reader, at_ms);
    return was;
}
