/* What becomes of an alarm once it is due, and who is told. */
#include <stdlib.h>

#include "core/alarm/engine_state.h"
#include "core/alarm/silences.h"
#include "core/base/alloc.h"
#include "core/base/text.h"
#include "core/base/timestamp.h"

static void save(const struct alarm_engine *engine, const struct alarm *alarm)
{
    struct record record = record_make(RECORD_ALARM, alarm->channel, 0);
    record.alarm = *alarm;
    record_send(engine->hooks.records, &record);
}

static void announce(struct alarm_engine *engine, const struct alarm *alarm, enum event_type type,
                     int64_t time_ms)
{
    save(engine, alarm);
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
    record_send(engine->hooks.records, &record);
    /* The sink has heard the last of one that had cleared. */
    if (alarm_is_active(alarm) || type == EVENT_ALARM_CLEARED)
        queue_push(&engine->news, alarm);
}

static void forget_if_done(struct alarm_slot *slot)
{
    if (slot->alarm->cleared_ms && slot->alarm->acknowledged_ms) {
        free(slot->alarm);
        slot->alarm = NULL;
    }
}

static void find_silenced(struct alarm_engine *engine, int64_t now_ms)
{
    const struct plant *plant = engine->plant;
    silences_find_covered(&engine->silences, plant, now_ms, engine->silenced);
    for (size_t i = 0; i < plant->device_count; i++) {
        engine->devices[i].any_armed = false;
        engine->devices[i].all_silenced = true;
    }
    for (size_t i = 0; i < plant->channel_count; i++) {
        struct device_watch *device = &engine->devices[plant->channels[i].device];
        device->any_armed |= !engine->symptoms[i].disarmed;
        device->all_silenced &= engine->symptoms[i].disarmed || engine->silenced[i];
    }
}

/* A device's alarm is silenced when all of its armed channels are. */
static bool is_silenced(const struct alarm_engine *engine, enum alarm_type type, size_t subject)
{
    if (engine->silences.count == 0 || type >= ALARM_DEVICE_TYPES)
        return false;
    if (type < ALARM_CHANNEL_TYPES)
        return engine->silenced[subject];
    return engine->devices[subject].any_armed && engine->devices[subject].all_silenced;
}

static struct alarm blank_alarm(const struct plant *plant, enum alarm_type type, size_t subject)
{
    struct alarm alarm = {.type = type};
    if (type < ALARM_CHANNEL_TYPES) {
        TEXT_SET(alarm.channel, "%s", plant->channels[subject].setup.id);
        subject = plant->channels[subject].device;
    }
    if (type < ALARM_DEVICE_TYPES)
        TEXT_SET(alarm.device, "%s", plant->devices[subject].id);
    return alarm;
}

static void describe(const struct alarm_engine *engine, size_t subject, struct alarm *alarm)
{
    const struct plant *plant = engine->plant;
    struct status_source statuses = engine->hooks.statuses;
    if (alarm->type < ALARM_CHANNEL_TYPES) {
        symptoms_describe(&engine->symptoms[subject], alarm->type, &plant->channels[subject].setup,
                          statuses.of(statuses.context, subject), alarm->detail);
        const char *earlier = engine->slots[alarm->type][subject].source;
        TEXT_SET(alarm->source, "%s",
                 earlier ? earlier : engine->hooks.source_of(statuses.context, subject));
    } else if (alarm->type == ALARM_DEVICE_UNREACHABLE) {
        size_t first = 0, count = engine->devices[subject].unreachable;
        while (plant->channels[first].device != subject || !engine->symptoms[first].unreachable)
            first++;
        const char *reason = statuses.of(statuses.context, first)->reason;
        TEXT_SET(alarm->detail, "%zu channel%s cannot be watched: %s", count, count == 1 ? "" : "s",
                 *reason ? reason : "there has been no sample to believe");
    } else {
        TEXT_SET(alarm->detail, "%s",
                 alarm->type == ALARM_POLL_OVERRUN
                     ? engine->devices[subject].overrun
                     : engine->daemon_troubles[alarm->type - ALARM_DEVICE_TYPES]);
    }
}

void lifecycle_raise(struct alarm_engine *engine, enum alarm_type type, const size_t *subjects,
                     size_t count, const char *cause, struct moment now)
{
    int64_t incident = engine->last_id + 1;
    for (const size_t *subject = subjects; subject < subjects + count; subject++) {
        struct alarm_slot *slot = &engine->slots[type][*subject];
        struct alarm *alarm = slot->alarm =
            slot->alarm ? slot->alarm : alloc_zeroed(1, sizeof *alarm);
        *alarm = blank_alarm(engine->plant, type, *subject);
        alarm->id = ++engine->last_id;
        alarm->incident = incident;
        alarm->severity = rule_of(engine, type, *subject).severity;
        alarm->began_ms = slot->since_ms < now.wall_ms ? slot->since_ms : now.wall_ms;
        alarm->raised_ms = now.wall_ms;
        alarm->silenced = is_silenced(engine, type, *subject);
        engine->any_silenced |= alarm->silenced;
        TEXT_SET(alarm->cause, "%s", cause);
        describe(engine, *subject, alarm);
        announce(engine, alarm, EVENT_ALARM_RAISED, now.wall_ms);
    }
}

static void mark_cleared(struct alarm_engine *engine, struct alarm *alarm, enum alarm_end why,
                         struct moment now)
{
    alarm->cleared_because = why;
    alarm->cleared_ms = now.wall_ms > alarm->raised_ms ? now.wall_ms : alarm->raised_ms + 1;
    announce(engine, alarm, EVENT_ALARM_CLEARED, now.wall_ms);
}

void lifecycle_clear(struct alarm_engine *engine, struct alarm_slot *slot, enum alarm_end why,
                     struct moment now)
{
    mark_cleared(engine, slot->alarm, why, now);
    forget_if_done(slot);
}

void lifecycle_apply_silences(struct alarm_engine *engine, struct moment now)
{
    if (engine->silences.count == 0 && !engine->any_silenced)
        return;
    silences_drop_ended(&engine->silences, now.wall_ms);
    find_silenced(engine, now.wall_ms);
    engine->any_silenced = false;
    for (enum alarm_type type = 0; type < ALARM_DEVICE_TYPES; type++) {
        for (size_t i = 0; i < subjects_of(engine, type); i++) {
            struct alarm *alarm = engine->slots[type][i].alarm;
            if (!slot_is_active(&engine->slots[type][i]))
                continue;
            if (alarm->silenced != is_silenced(engine, type, i)) {
                alarm->silenced = !alarm->silenced;
                save(engine, alarm);
                queue_push(&engine->news, alarm);
            }
            engine->any_silenced |= alarm->silenced;
        }
    }
}

static void hand_news(struct alarm_engine *engine,
                      void (*take)(void *, const struct alarm *, size_t))
{
    struct queue news = queue_take_all(&engine->news); /* never dropped from, so it is one array */
    if (take)
        take(engine->hooks.sink.context, news.count ? queue_at(&news, 0) : NULL, news.count);
    queue_free(&news);
}

void lifecycle_tell(struct alarm_engine *engine)
{
    if (engine->news.count)
        hand_news(engine, engine->hooks.sink.changed);
}

static bool find_subject(const struct alarm_engine *engine, const struct alarm *alarm,
                         size_t *subject)
{
    *subject = 0;
    if (alarm->type < ALARM_CHANNEL_TYPES)
        return id_index_find(&engine->channel_ids, alarm->channel, subject);
    return alarm->type >= ALARM_DEVICE_TYPES ||
           id_index_find(&engine->device_ids, alarm->device, subject);
}

void alarm_engine_recall(struct alarm_engine *engine, const struct alarm_memory *memory)
{
    for (size_t i = 0; i < memory->silences.count; i++)
        silences_put(&engine->silences, queue_at(&memory->silences, i));
    for (size_t i = 0; i < engine->plant->channel_count; i++)
        engine->symptoms[i].primed = false;
}

void lifecycle_restore(struct alarm_engine *engine, const struct alarm_memory *memory,
                       struct moment now)
{
    engine->last_id = memory->last_alarm_id;
    alarm_engine_recall(engine, memory);
    find_silenced(engine, now.wall_ms);
    for (size_t i = 0, subject; i < memory->alarms.count; i++) {
        struct alarm alarm = *(struct alarm *)queue_at(&memory->alarms, i);
        if (!find_subject(engine, &alarm, &subject)) { /* it has left the configuration */
            if (alarm_is_active(&alarm))
                mark_cleared(engine, &alarm, ALARM_END_REMOVED, now);
            continue;
        }
        alarm.silenced = is_silenced(engine, alarm.type, subject);
        engine->any_silenced |= alarm.silenced;
        struct alarm **kept = &engine->slots[alarm.type][subject].alarm;
        *kept = *kept ? *kept : alloc_zeroed(1, sizeof alarm);
        **kept = alarm;
        if (alarm_is_active(&alarm))
            queue_push(&engine->news, &alarm);
    }
    hand_news(engine, engine->hooks.sink.restored);
    alarm_engine_restate(engine);
}

void alarm_engine_acknowledge(struct alarm_engine *engine, const struct alarm *alarm)
{
    size_t subject;
    struct alarm_slot *slot =
        find_subject(engine, alarm, &subject) ? &engine->slots[alarm->type][subject] : NULL;
    bool current = slot && slot->alarm && slot->alarm->id == alarm->id;
    if (!current && alarm_is_active(alarm))
        return;
    struct alarm earlier = *alarm, *known = current ? slot->alarm : &earlier;
    known->acknowledged_ms = alarm->acknowledged_ms;
    TEXT_SET(known->acknowledged_by, "%s", alarm->acknowledged_by);
    TEXT_SET(known->note, "%s", alarm->note);
    announce(engine, known, EVENT_ALARM_ACKNOWLEDGED, alarm->acknowledged_ms);
    if (current)
        forget_if_done(slot);
}

static void save_silence(const struct alarm_engine *engine, const struct silence *silence)
{
    struct record record = record_make(RECORD_SILENCE, silence->channel, 0);
    record.silence = *silence;
    record_send(engine->hooks.records, &record);
}

void alarm_engine_silence(struct alarm_engine *engine, const struct silence *silence,
                          const char *by, struct moment now)
{
    silences_put(&engine->silences, silence);
    save_silence(engine, silence);
    struct record audit = record_event(EVENT_SILENCE_CHANGED, silence->channel, now.wall_ms);
    TEXT_SET(audit.event.command.by, "%s", by);
    const char *whom = silence->group[0] ? silence->group : silence->channel;
    if (silence->until_ms <= now.wall_ms)
        TEXT_SET(audit.event.detail, "%s is no longer silenced", whom);
    else
        TEXT_SET(audit.event.detail, "%s is silenced from %s until %s%s%s", whom,
                 timestamp_format(silence->from_ms).text, timestamp_format(silence->until_ms).text,
                 silence->note[0] ? ": " : "", silence->note);
    record_send(engine->hooks.records, &audit);
}

void alarm_engine_restate(struct alarm_engine *engine)
{
    for (enum alarm_type type = 0; type < ALARM_TYPES; type++)
        for (size_t i = 0; i < subjects_of(engine, type); i++)
            if (engine->slots[type][i].alarm)
                save(engine, engine->slots[type][i].alarm);
    for (size_t i = 0; i < engine->silences.count; i++)
        save_silence(engine, queue_at(&engine->silences, i));
}
