#include "core/store/read/verdicts.h"

#include "core/alarm/types/alarm_types.h"
#include "core/base/text.h"
#include "core/store/read/query.h"

/* More than the merging of repeats lets through while an error lingers. */
enum { MAX_LINGERING_EVENTS = 512 };

static enum alarm_severity get_severity(struct row *row)
{
    return row_get_name(row, NAMES(alarm_severity_names), SEVERITY_CRITICAL);
}

static enum event_type explain_last_error(struct channel_reader *reader, const char *channel,
                                          int64_t at_ms)
{
    struct event_query query = query_all_events(MAX_LINGERING_EVENTS);
    query.channel = channel;
    query.from_ms = at_ms - (VERDICT_LINGER_S + 1) * MS_PER_S;
    query.to_ms = at_ms + 1;
    query.oldest_first = true;
    struct queue found = QUEUE_OF(struct record);
    enum event_type last = EVENT_NONE;
    query_events(reader->db, &query, &found);
    for (size_t i = 0; i < found.count; i++) {
        const struct event *event = &((struct record *)queue_at(&found, i))->event;
        last = event->view.maintenance ? last : verdict_last_error(last, event->type);
    }
    queue_free(&found);
    return last;
}

struct past_verdict verdict_read_at(struct channel_reader *reader, const char *channel,
                                    const struct channel_view *view, bool in_downtime,
                                    int64_t at_ms)
{
    struct past_verdict past = {0};
    struct verdict_evidence evidence = {
        .in_downtime = in_downtime,
        .last_error_ms = channel_reader_number(reader, READ_LAST_ERROR, at_ms + 1, 0)};
    if (verdict_error_lingers(evidence.last_error_ms, at_ms))
        evidence.last_error = explain_last_error(reader, channel, at_ms);
    sqlite3_stmt *alarms = channel_reader_ask(reader, READ_ALARMS, at_ms, at_ms + 1);
    for (struct row row; channel_reader_step(reader, alarms, &row);) {
        enum alarm_severity severity = get_severity(&row);
        row.done += 2; /* its times */
        int64_t id = row_get_int(&row);
        verdict_weigh_alarm(&evidence, id, severity);
        const char *type = row_get_text(&row);
        evidence.partner_is_up |= text_equal(type, alarm_kinds[ALARM_NO_REDUNDANCY].name);
        if (evidence.alarm_id == id)
            TEXT_SET(past.alarm_type.text, "%s", type);
    }
    past.verdict = verdict_at(view, &evidence, at_ms);
    return past;
}

/* The worst that verdict_of_view() gave in it. Between idle and ok, the longer. */
static enum verdict_level level_of_views(const struct history_bucket *bucket)
{
    const int64_t *ms = bucket->ms_in;
    if (bucket->unexpected_format_ms || ms[STATE_UNKNOWN_FORMAT] ||
        ms[STATE_NO_SIGNAL] > bucket->idle_ms)
        return LEVEL_CRITICAL;
    if (ms[STATE_UNREACHABLE])
        return LEVEL_UNREACHABLE;
    if (bucket->warning_ms || bucket_down_ms(bucket) ||
        (bucket->errored_seconds && ms[STATE_LOCKED]))
        return LEVEL_WARNING;
    if (ms[STATE_UNOBSERVED])
        return LEVEL_UNOBSERVED;
    if (ms[CHANNEL_STATES])
        return LEVEL_MAINTENANCE;
    return ms[STATE_LOCKED] >= ms[STATE_DISABLED] + bucket->idle_ms ? LEVEL_OK : LEVEL_IDLE;
}

struct lane {
    int64_t from_ms, to_ms, step_ms;
    const struct history_bucket *buckets;
    enum verdict_level *levels;
};

static bool was_locked(const struct history_bucket *bucket)
{
    return bucket->ms_in[STATE_LOCKED];
}

static bool was_seen(const struct history_bucket *bucket)
{
    return bucket_was_observed(bucket) || bucket->ms_in[STATE_DISABLED];
}

static void worsen(const struct lane *lane, int64_t from_ms, int64_t to_ms,
                   enum verdict_level level, bool (*applies)(const struct history_bucket *bucket))
{
    from_ms = time_max(from_ms, lane->from_ms);
    to_ms = time_min(to_ms, lane->to_ms);
    size_t end = from_ms < to_ms ? buckets_needed(lane->from_ms, to_ms, lane->step_ms) : 0;
    for (size_t i = (size_t)((from_ms - lane->from_ms) / lane->step_ms); i < end; i++)
        if (level > lane->levels[i] && applies(&lane->buckets[i]))
            lane->levels[i] = level;
}

void verdicts_read(struct channel_reader *reader, int64_t from_ms, int64_t to_ms, int64_t step_ms,
                   const struct history_bucket *buckets, enum verdict_level *levels)
{
    const struct lane lane = {from_ms, to_ms, step_ms, buckets, levels};
    for (size_t i = 0; i < buckets_needed(from_ms, to_ms, step_ms); i++)
        levels[i] = level_of_views(&buckets[i]);

    sqlite3_stmt *alarms = channel_reader_ask(reader, READ_ALARMS, from_ms, to_ms);
    for (struct row row; channel_reader_step(reader, alarms, &row);) {
        enum verdict_level level = verdict_level_of_severity(get_severity(&row));
        int64_t raised_ms = row_get_int(&row);
        worsen(&lane, raised_ms, row_get_int(&row), level, was_seen);
    }
    /* In longer buckets the error's own one shows it, and its raw seconds would be too many. */
    if (step_ms >= MS_PER_MINUTE)
        return;
    sqlite3_stmt *seconds =
        channel_reader_seconds(reader, from_ms - VERDICT_LINGER_S * MS_PER_S, to_ms);
    for (struct errored_second next; channel_reader_next_second(reader, seconds, &next);)
        worsen(&lane, next.first_ms, (next.second + VERDICT_LINGER_S) * MS_PER_S, LEVEL_WARNING,
               was_locked);
}
