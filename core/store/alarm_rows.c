#include "core/store/alarm_rows.h"

#include "core/alarm/types/alarm_types.h"
#include "core/base/text.h"

void row_put_alarm(struct row *row, const struct alarm *alarm)
{
    row_put_int(row, alarm->id);
    row_put_int(row, alarm->incident);
    row_put_text(row, alarm_kinds[alarm->type].name);
    row_put_text(row, alarm_severity_names[alarm->severity]);
    row_put_text(row, alarm->channel);
    row_put_text(row, alarm->device);
    row_put_text(row, alarm->cause);
    row_put_text(row, alarm->detail);
    row_put_int(row, alarm->began_ms);
    row_put_int(row, alarm->raised_ms);
    row_put_int_or_null(row, alarm->cleared_ms, alarm->cleared_ms);
    row_put_int_or_null(row, alarm->acknowledged_ms, alarm->acknowledged_ms);
    row_put_text(row, alarm->acknowledged_by);
    row_put_text(row, alarm->note);
    row_put_text(row, alarm_ends[alarm->cleared_because].name);
    row_put_text(row, alarm->source);
    row_put_text(row, alarm->rule);
    row_put_text(row, alarm->pair);
    row_put_int_or_null(row, alarm->ended_ms, alarm->ended_ms);
}

/* One that is not known must not be overlooked. */
static enum alarm_severity get_severity(struct row *row)
{
    return row_get_name(row, NAMES(alarm_severity_names), SEVERITY_CRITICAL);
}

static enum alarm_end get_end(struct row *row)
{
    return row_get_name(row, NAMES(alarm_ends), ALARM_END_UNKNOWN);
}

static bool collect_alarms(struct row *all, bool known_types_only, struct queue *alarms)
{
    while (sqlite3_step(all->statement) == SQLITE_ROW) {
        struct row row = {.statement = all->statement};
        struct alarm alarm = {.id = row_get_int(&row)};
        alarm.incident = row_get_int(&row);
        alarm.type = row_get_open_name(&row, NAMES(alarm_kinds), &alarm.unknown_type);
        alarm.severity = get_severity(&row);
        TEXT_SET(alarm.channel, "%s", row_get_text(&row));
        TEXT_SET(alarm.device, "%s", row_get_text(&row));
        TEXT_SET(alarm.cause, "%s", row_get_text(&row));
        TEXT_SET(alarm.detail, "%s", row_get_text(&row));
        alarm.began_ms = row_get_int(&row);
        alarm.raised_ms = row_get_int(&row);
        alarm.cleared_ms = row_get_int(&row);
        alarm.acknowledged_ms = row_get_int(&row);
        TEXT_SET(alarm.acknowledged_by, "%s", row_get_text(&row));
        TEXT_SET(alarm.note, "%s", row_get_text(&row));
        alarm.cleared_because = get_end(&row);
        TEXT_SET(alarm.source, "%s", row_get_text(&row));
        TEXT_SET(alarm.rule, "%s", row_get_text(&row));
        TEXT_SET(alarm.pair, "%s", row_get_text(&row));
        alarm.ended_ms = row_get_int(&row);
        if (alarm.type < ALARM_TYPES || !known_types_only)
            queue_push(alarms, &alarm);
    }
    return row_finalize(all);
}

void row_put_silence(struct row *row, const struct silence *silence)
{
    row_put_int(row, silence->id);
    row_put_text(row, silence->channel);
    row_put_text(row, silence->group);
    row_put_int(row, silence->from_ms);
    row_put_int(row, silence->until_ms);
    row_put_text(row, silence->by);
    row_put_text(row, silence->note);
    row_put_int(row, silence->planned);
    row_put_int_or_null(row, silence->entered_ms, silence->entered_ms);
}

static bool collect_silences(struct row *all, struct queue *silences)
{
    while (sqlite3_step(all->statement) == SQLITE_ROW) {
        struct row row = {.statement = all->statement};
        struct silence silence = {.id = row_get_int(&row)};
        TEXT_SET(silence.channel, "%s", row_get_text(&row));
        TEXT_SET(silence.group, "%s", row_get_text(&row));
        silence.from_ms = row_get_int(&row);
        silence.until_ms = row_get_int(&row);
        TEXT_SET(silence.by, "%s", row_get_text(&row));
        TEXT_SET(silence.note, "%s", row_get_text(&row));
        silence.planned = row_get_int(&row);
        silence.entered_ms = row_get_int(&row);
        queue_push(silences, &silence);
    }
    return row_finalize(all);
}

void row_put_mention(struct row *row, const struct alarm_mention *mention)
{
    row_put_int_or_null(row, mention->id, mention->id);
    row_put_int_or_null(row, mention->id, mention->incident);
    row_put_text(row, mention->id ? alarm_kinds[mention->type].name : NULL);
    row_put_text(row, mention->id ? alarm_severity_names[mention->severity] : NULL);
    row_put_text(row, mention->device);
    row_put_text(row, alarm_ends[mention->cleared_because].name);
}

void row_get_mention(struct row *row, struct alarm_mention *mention)
{
    mention->id = row_get_int(row);
    mention->incident = row_get_int(row);
    mention->type = row_get_open_name(row, NAMES(alarm_kinds), &mention->unknown_type);
    mention->severity = get_severity(row);
    TEXT_SET(mention->device, "%s", row_get_text(row));
    mention->cleared_because = get_end(row);
}

bool query_alarm_memory(sqlite3 *db, int64_t now_ms, struct alarm_memory *memory)
{
    *memory = (struct alarm_memory){QUEUE_OF(struct alarm), QUEUE_OF(struct silence), 0, 0};
    struct row last =
        row_prepare(db, "SELECT (SELECT max(id) FROM alarms), (SELECT max(id) FROM silences)");
    if (sqlite3_step(last.statement) == SQLITE_ROW) {
        memory->last_alarm_id = row_get_int(&last);
        memory->last_silence_id = row_get_int(&last);
    }
    if (!row_finalize(&last))
        return false;
    struct row alarms = row_prepare(
        db, "SELECT " ALARM_COLUMNS " FROM alarms WHERE (cleared_ms IS NULL OR acknowledged_ms IS "
            "NULL) AND id IN " LATEST_ALARM_IDS " ORDER BY id");
    if (!collect_alarms(&alarms, true, &memory->alarms))
        return false;
    struct row silences =
        row_prepare(db, "SELECT " SILENCE_COLUMNS " FROM silences WHERE until_ms > ? ORDER BY id");
    row_put_int(&silences, now_ms);
    return collect_silences(&silences, &memory->silences);
}

bool query_downtimes(sqlite3 *db, int64_t from_ms, int64_t to_ms, size_t limit,
                     struct queue *silences)
{
    struct row row =
        row_prepare(db, "SELECT " SILENCE_COLUMNS " FROM silences WHERE planned AND "
                        "until_ms > max(?, from_ms) AND from_ms < ? ORDER BY from_ms, id LIMIT ?");
    row_put_int(&row, from_ms);
    row_put_int(&row, to_ms);
    row_put_int(&row, (int64_t)limit);
    return collect_silences(&row, silences);
}

bool query_incidents(sqlite3 *db, const struct incident_query *query, struct queue *alarms)
{
    struct row row = row_prepare(
        db,
        "SELECT " ALARM_COLUMNS " FROM alarms WHERE incident IN (SELECT DISTINCT incident FROM "
        "alarms WHERE incident > ? AND incident <= ? AND began_ms < ? AND (cleared_ms IS NULL OR "
        "cleared_ms >= ?) ORDER BY incident DESC LIMIT ?) ORDER BY incident DESC, id");
    row_put_int(&row, query->above_id);
    row_put_int(&row, query->up_to_id);
    row_put_int(&row, query->to_ms);
    row_put_int(&row, query->from_ms);
    row_put_int(&row, (int64_t)query->limit);
    return collect_alarms(&row, false, alarms);
}
