#include "core/alarm/announcer.h"

#include "core/base/text.h"
#include "core/base/timestamp.h"

struct announcer announcer_create(struct record_sink records, struct alarm_sink sink)
{
    return (struct announcer){records, sink, PACKED_QUEUE_OF(struct alarm)};
}

void announcer_free(struct announcer *announcer)
{
    packed_queue_free(&announcer->changed);
}

void announcer_save_alarm(const struct announcer *announcer, const struct alarm *alarm)
{
    struct record record = record_make(RECORD_ALARM, alarm->channel, 0);
    record.alarm = *alarm;
    record_send(announcer->records, &record);
}

void announcer_save_silence(const struct announcer *announcer, const struct silence *silence)
{
    struct record record = record_make(RECORD_SILENCE, silence->channel, 0);
    record.silence = *silence;
    record_send(announcer->records, &record);
}

void announcer_note_change(struct announcer *announcer, const struct alarm *alarm)
{
    packed_queue_push(&announcer->changed, alarm);
}

void announce_alarm(struct announcer *announcer, const struct alarm *alarm, enum event_type type,
                    int64_t time_ms)
{
    announcer_save_alarm(announcer, alarm);
    struct record record = record_event(type, alarm->channel, time_ms);
    struct event *event = &record.event;
    event->alarm = (struct alarm_mention){.id = alarm->id,
                                          .incident = alarm->incident,
                                          .type = alarm->type,
                                          .severity = alarm->severity,
                                          .cleared_because = alarm->cleared_because};
    TEXT_SET(event->alarm.device, "%s", alarm->device);
    if (type == EVENT_ALARM_RAISED)
        TEXT_SET(event->detail, "%s", alarm->detail);
    if (type == EVENT_ALARM_CLEARED && alarm->cleared_because != ALARM_END_RECOVERED)
        TEXT_SET(event->detail, "%s", alarm_ends[alarm->cleared_because].title);
    if (type == EVENT_ALARM_ACKNOWLEDGED) {
        TEXT_SET(event->detail, "%s", alarm->note);
        TEXT_SET(event->command.by, "%s", alarm->acknowledged_by);
    }
    record_send(announcer->records, &record);
    /* The sink has heard the last of one that had cleared. */
    if (alarm_is_active(alarm) || type == EVENT_ALARM_CLEARED)
        announcer_note_change(announcer, alarm);
}

void announce_silence(const struct announcer *announcer, const struct silence *silence, bool is_new,
                      const char *by, struct moment now)
{
    announcer_save_silence(announcer, silence);
    struct record audit =
        record_event(silence->planned ? EVENT_DOWNTIME_CHANGED : EVENT_SILENCE_CHANGED,
                     silence->channel, now.wall_ms);
    TEXT_SET(audit.event.command.by, "%s", by);
    const char *whom = silence->group[0] ? silence->group : silence->channel;
    const char *what = silence->planned ? "in planned downtime" : "silenced";
    if (is_new)
        TEXT_SET(audit.event.detail, "%s is %s from %s until %s%s%s%s", whom, what,
                 timestamp_format(silence->from_ms).text, timestamp_format(silence->until_ms).text,
                 silence->planned && silence_is_after_the_fact(silence) ? ", entered after the fact"
                                                                        : "",
                 silence->note[0] ? ": " : "", silence->note);
    else
        TEXT_SET(audit.event.detail, "%s is no longer %s", whom, what);
    record_send(announcer->records, &audit);
}

void announcer_flush(struct announcer *announcer, bool at_start)
{
    const struct alarm_sink *sink = &announcer->sink;
    void (*take)(void *, const struct packed_queue *) = at_start ? sink->restored : sink->changed;
    if (take && (at_start || announcer->changed.count))
        take(sink->context, &announcer->changed);
    packed_queue_clear(&announcer->changed);
}
