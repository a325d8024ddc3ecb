#include "core/store/read/summary.h"

#include <stdlib.h>
#include <string.h>

#include "core/store/read/intervals.h"
#include "core/store/read/rollup_scan.h"

static void extend(struct summary *summary, int64_t length_ms, struct outages next)
{
    struct outages *outages = &summary->outages;
    outages->count += next.count - (outages->closing_ms && next.opening_ms);
    outages->longest_ms = time_max(time_max(outages->longest_ms, next.longest_ms),
                                   outages->closing_ms + next.opening_ms);
    if (outages->opening_ms == summary->length_ms)
        outages->opening_ms += next.opening_ms;
    outages->closing_ms =
        next.closing_ms + (next.closing_ms == length_ms ? outages->closing_ms : 0);
    summary->length_ms += length_ms;
}

static void add_time(struct summary *summary, const struct channel_view *view, int64_t ms)
{
    if (ms <= 0)
        return;
    enum verdict verdict = performance_of_view(view);
    bucket_add_time(&summary->bucket, view, ms);
    extend(summary, ms,
           verdict == VERDICT_SEVERE ? (struct outages){1, ms, ms, ms} : (struct outages){0});
    if (verdict == VERDICT_CLEAN && view->format)
        summary->format_ms[view->format - sdi_formats] += ms;
    *(view->link.standard == SDI_SD ? &summary->edh_kilobits : &summary->crc_kilobits) +=
        performance_kilobits_per_ms(view) * ms;
}

static void add_formats(struct summary *summary, const char *text)
{
    for (const char *equals; (equals = strchr(text, '='));) {
        char name[32] = "", *rest;
        memcpy(name, text, (size_t)time_min(equals - text, sizeof name - 1));
        const struct sdi_format *format = sdi_format_named(name);
        int64_t ms = strtoll(equals + 1, &rest, 10);
        if (format)
            summary->format_ms[format - sdi_formats] += ms;
        text = rest + (*rest == ' ');
    }
}

static void take_rollup(const struct rollup_scan *scan, int64_t from_ms, int64_t to_ms,
                        struct row *row)
{
    struct summary *summary = scan->context;
    bucket_add_row(&summary->bucket, row);
    summary->seconds.available += row_get_int(row);
    summary->seconds.errored += row_get_int(row);
    summary->seconds.severe += row_get_int(row);
    summary->seconds.unavailable += row_get_int(row);
    summary->ends_unavailable = row_get_int(row);
    summary->crc_kilobits += row_get_int(row);
    summary->edh_kilobits += row_get_int(row);
    struct outages outages;
    outages.count = row_get_int(row);
    outages.longest_ms = row_get_int(row);
    outages.opening_ms = row_get_int(row);
    outages.closing_ms = row_get_int(row);
    extend(summary, to_ms - from_ms, outages);
    add_formats(summary, row_get_text(row));
}

void summary_put(const struct summary *summary, struct row *row)
{
    const int64_t figures[] = {
        summary->seconds.available,   summary->seconds.errored,   summary->seconds.severe,
        summary->seconds.unavailable, summary->ends_unavailable,  summary->crc_kilobits,
        summary->edh_kilobits,        summary->outages.count,     summary->outages.longest_ms,
        summary->outages.opening_ms,  summary->outages.closing_ms};
    bucket_put(&summary->bucket, row);
    for (size_t i = 0; i < sizeof figures / sizeof *figures; i++)
        row_put_int(row, figures[i]);
    sqlite3_str *formats = sqlite3_str_new(NULL);
    for (size_t i = 0; i < sdi_format_count; i++)
        if (summary->format_ms[i])
            sqlite3_str_appendf(formats, "%s%s=%lld", sqlite3_str_length(formats) ? " " : "",
                                sdi_formats[i].name, (long long)summary->format_ms[i]);
    sqlite3_bind_text(row->statement, ++row->done, sqlite3_str_finish(formats), -1, sqlite3_free);
}

static void add_seconds(struct summary *summary, struct g826 *rule)
{
    g826_settle(rule);
    g826_add(&summary->seconds, rule->settled);
    summary->ends_unavailable = rule->ends_unavailable;
}

static void take_steady(const struct rollup_scan *scan, int64_t from_ms, int64_t to_ms,
                        const struct channel_view *view)
{
    int64_t touched_s = (time_ceil(to_ms, MS_PER_S) - time_floor(from_ms, MS_PER_S)) / MS_PER_S;
    struct g826 rule = {0};
    g826_take(&rule, performance_of_view(view), time_max(touched_s, G826_RUN_S), touched_s);
    add_seconds(scan->context, &rule);
    add_time(scan->context, view, to_ms - from_ms);
}

/* Reads raw data on both sides of a period too, since the ten-second rule looks that far. */
struct raw_scan {
    struct summary *summary;
    int64_t from_ms, to_ms;
    struct intervals intervals;
    struct history_interval interval;
    sqlite3_stmt *seconds;
    struct errored_second errors; /* the next that has any */
};

static void next_interval(struct raw_scan *raw)
{
    intervals_next(&raw->intervals, &raw->interval);
    add_time(raw->summary, &raw->interval.span.view,
             time_min(raw->interval.span.end_ms, raw->to_ms) -
                 time_max(raw->interval.from_ms, raw->from_ms));
}

/* For a second in which the view changed, or errors were counted. */
static enum verdict judge_second(struct raw_scan *raw, int64_t second)
{
    enum verdict verdict = VERDICT_NOT_JUDGED;
    struct channel_view signal = {0};
    for (;; next_interval(raw)) {
        enum verdict part = performance_of_view(&raw->interval.span.view);
        if (part == VERDICT_CLEAN)
            signal = raw->interval.span.view;
        verdict = part > verdict ? part : verdict;
        if (raw->interval.span.end_ms >= (second + 1) * MS_PER_S)
            break;
    }
    if (raw->errors.second != second)
        return verdict;
    if (verdict != VERDICT_SEVERE)
        verdict = performance_of_errors(&signal, raw->errors.counts);
    if (raw->errors.first_ms >= raw->from_ms && raw->errors.first_ms < raw->to_ms)
        bucket_add_second(&raw->summary->bucket, &raw->errors);
    channel_reader_next_second(raw->intervals.reader, raw->seconds, &raw->errors);
    return verdict;
}

/* Where the rule's state is known: after a minute that is rolled up, or inside a steady one. */
static int64_t find_start(struct channel_reader *reader, int64_t from_ms, struct g826 *rule)
{
    int64_t start_ms = time_floor(time_min(from_ms, reader->rolled_ms), MS_PER_MINUTE);
    int64_t state =
        channel_reader_number(reader, READ_ENDS_UNAVAILABLE, start_ms - MS_PER_MINUTE, -1);
    rule->unavailable = state > 0;
    return state < 0 ? start_ms - G826_RUN_S * MS_PER_S : start_ms;
}

static void take_raw(const struct rollup_scan *scan, int64_t from_ms, int64_t to_ms)
{
    struct channel_reader *reader = scan->reader;
    struct g826 rule = {0};
    int64_t first_s = time_floor(from_ms, MS_PER_S) / MS_PER_S;
    int64_t end_s = time_ceil(to_ms, MS_PER_S) / MS_PER_S, last_s = end_s + G826_RUN_S - 1;
    int64_t start_ms = find_start(reader, from_ms, &rule);
    struct raw_scan raw = {.summary = scan->context,
                           .from_ms = from_ms,
                           .to_ms = to_ms,
                           .intervals = intervals_start(reader, start_ms, last_s * MS_PER_S),
                           .interval.span.end_ms = start_ms,
                           .seconds = channel_reader_seconds(reader, start_ms, last_s * MS_PER_S)};
    channel_reader_next_second(reader, raw.seconds, &raw.errors);
    for (int64_t second = start_ms / MS_PER_S, until_s; second < last_s; second = until_s) {
        if (raw.interval.span.end_ms <= second * MS_PER_S)
            next_interval(&raw);
        until_s =
            time_min(time_floor(raw.interval.span.end_ms, MS_PER_S) / MS_PER_S, raw.errors.second);
        enum verdict verdict = until_s > second ? performance_of_view(&raw.interval.span.view)
                                                : judge_second(&raw, second);
        until_s = time_max(until_s, second + 1);
        g826_take(&rule, verdict, until_s - second,
                  time_max(0, time_min(until_s, end_s) - time_max(second, first_s)));
    }
    intervals_end(&raw.intervals);
    add_seconds(raw.summary, &rule);
}

void summary_read(struct channel_reader *reader, int64_t from_ms, int64_t to_ms,
                  struct summary *summary)
{
    memset(summary, 0, sizeof *summary);
    rollup_scan_run(&(struct rollup_scan){reader, READ_SUMMARY_ROLLUPS, from_ms, to_ms,
                                          time_max(1, to_ms - from_ms), take_rollup, take_steady,
                                          take_raw, summary});
}
