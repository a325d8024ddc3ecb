#include "core/alarm/engine.h"

#include <stdlib.h>

#include "core/alarm/announcer.h"
#include "core/alarm/causes.h"
#include "core/alarm/silences.h"
#include "core/alarm/silencing.h"
#include "core/alarm/subjects.h"
#include "core/alarm/types/condition.h"
#include "core/base/alloc.h"
#include "core/base/text.h"

/* A `number` here is that of a subject's slot. */

/* What fails, or recovers, within this time of something else does so together with it. */
#define TOGETHER_NS NS_PER_S

/* A device has this long to open and give its first sample, however short the alarm's delay. */
#define FIRST_SAMPLE_NS NS_PER_S

/* In one tick, so that a poll can come between them. */
enum { MAX_CLEARINGS = 256 };

struct alarm_engine {
    struct alarm_hooks hooks;
    struct announcer announcer;
    struct subjects subjects;
    struct causes *causes;
    struct queue silences;
    bool any_silenced;  /* of the subjects, at the last tick */
    bool has_new_rules; /* since the last whole second */
    int64_t last_id, last_silence_id;
    int64_t second_ns;
    size_t held; /* acknowledgements that wait for the rest, while nothing else is gathered */
};

static const struct channel_status *status_of(const struct alarm_engine *engine, size_t channel)
{
    return engine->hooks.statuses.of(engine->hooks.statuses.context, channel);
}

static const char *source_of(const struct alarm_engine *engine, size_t channel)
{
    return engine->hooks.source_of(engine->hooks.statuses.context, channel);
}

static struct alarm_facts facts_of(const struct alarm_engine *engine,
                                   const struct alarm_subject *subject, size_t number,
                                   const struct channel_status *status)
{
    return (struct alarm_facts){alarm_slot_type(number),
                                &engine->subjects.plant->channels[subject->place],
                                status,
                                &subject->rates,
                                &subject->rules->of[number],
                                slot_is_active(subject_slot(subject, number)),
                                subjects_pair_facts(&engine->subjects, subject)};
}

static void set_changing(struct alarm_engine *engine, struct alarm_subject *subject, size_t number,
                         bool changing)
{
    struct alarm_slot *slot = &subject->slots[number];
    engine->subjects.changing[number] += (size_t)changing - slot->changing;
    slot->changing = changing;
    if (!changing && slot->text) {
        free(slot->text);
        slot->text = NULL;
    }
}

/* Starts, or calls off, the delay after which an alarm is raised or cleared. */
static void observe(struct alarm_engine *engine, struct alarm_subject *subject, size_t number,
                    enum sdi_answer wrong, struct moment now)
{
    const struct alarm_rule *rule = &subject->rules->of[number];
    bool active = slot_is_active(subject_slot(subject, number));
    bool changes = (rule->enabled ? wrong : SDI_NO) == sdi_answer_of(!active);
    if (!changes && !subject_slot(subject, number))
        return;
    struct alarm_slot *slot = subject_need_slot(subject, number);
    if (changes && !slot->changing) {
        slot->since_ms = now.wall_ms;
        slot->due_ns = now.mono_ns + (active ? rule->clear_ns : rule->raise_ns);
    }
    if (changes && (!rule->enabled || (subject->scope == SCOPE_CHANNEL && subject->disarmed)))
        slot->due_ns = time_min(slot->due_ns, now.mono_ns);
    set_changing(engine, subject, number, changes);
}

static void observe_channel(struct alarm_engine *engine, struct alarm_subject *subject,
                            const struct channel_status *status, bool rates_only, struct moment now)
{
    for (size_t number = 0; number < subject->rules->count; number++) {
        const struct alarm_kind *kind = &alarm_kinds[alarm_slot_type(number)];
        if (kind->scope != SCOPE_CHANNEL || (rates_only && !kind->is_rate))
            continue;
        struct alarm_facts facts = facts_of(engine, subject, number, status);
        observe(engine, subject, number, condition_judge(&facts), now);
    }
}

static void observe_device(struct alarm_engine *engine, struct alarm_subject *device,
                           struct moment now)
{
    observe(engine, device, ALARM_DEVICE_UNREACHABLE, sdi_answer_of(device->unreachable), now);
}

/* `noted` is the status that has just come, or NULL where only time or an alarm has moved on. */
static void judge(const struct alarm_engine *engine, struct alarm_subject *subject,
                  const struct channel_status *noted, struct moment now)
{
    if (subject->scope != SCOPE_CHANNEL || !engine->hooks.judged)
        return;
    const struct channel_status *status = noted ? noted : status_of(engine, subject->place);
    struct channel_verdict verdict =
        subject_verdict(&engine->subjects, subject, status, now.wall_ms);
    bool news = !verdict_equal(verdict, subject->verdict);
    subject->verdict = verdict;
    if (noted || news)
        engine->hooks.judged(engine->hooks.statuses.context, subject->place, status, verdict, news);
}

void alarm_engine_note_channel(struct alarm_engine *engine, size_t channel,
                               const struct channel_status *status, struct moment now)
{
    struct alarm_subject *subject = engine->subjects.of[SCOPE_CHANNEL][channel];
    struct alarm_subject *device = subjects_device_of(&engine->subjects, channel);
    subject->disarmed = status->watch == WATCH_OFF;
    if (subject->unreachable)
        device->reachable_because = subject->disarmed ? ALARM_END_DISARMED : ALARM_END_RECOVERED;
    device->unreachable -= subject->unreachable;
    subject->unreachable = condition_is_unreachable(status);
    device->unreachable += subject->unreachable;
    if (!subject->rates.has_baseline)
        error_rates_set_baseline(&subject->rates, &status->totals);
    struct alarm_subject *partner = subjects_partner_of(&engine->subjects, subject);
    subject->leg = pair_leg_of(status);
    if (partner) /* whose status may not be there to ask for yet */
        subjects_revisit(&engine->subjects, partner);
    observe_channel(engine, subject, status, false, now);
    judge(engine, subject, status, now);
    observe_device(engine, device, now);
    struct alarm_slot *slot = subject_need_slot(device, ALARM_DEVICE_UNREACHABLE);
    if (status->view.state == STATE_UNOBSERVED && subject->unreachable && !slot_is_active(slot))
        slot->due_ns = time_max(slot->due_ns, now.mono_ns + FIRST_SAMPLE_NS);
}

void alarm_engine_keep_source(struct alarm_engine *engine, size_t channel)
{
    const struct alarm_subject *subject = engine->subjects.of[SCOPE_CHANNEL][channel];
    for (size_t number = 0; number < subject->slot_count; number++)
        if (subject->slots[number].changing && !subject->slots[number].text)
            subject->slots[number].text = alloc_string(source_of(engine, channel));
}

void alarm_engine_note_health(struct alarm_engine *engine, enum alarm_type type, size_t device,
                              const char *why, struct moment now)
{
    struct alarm_subject *subject = engine->subjects.of[alarm_kinds[type].scope][device];
    struct alarm_slot *slot = subject_need_slot(subject, type);
    observe(engine, subject, type, sdi_answer_of(*why), now);
    if (slot->changing) {
        free(slot->text);
        slot->text = alloc_string(why);
    }
}

static void describe_unreachable(const struct alarm_engine *engine,
                                 const struct alarm_subject *device, char detail[DETAIL_SIZE])
{
    const struct subjects *subjects = &engine->subjects;
    size_t first = 0, count = device->unreachable;
    while (subjects_device_of(subjects, first) != device ||
           !subjects->of[SCOPE_CHANNEL][first]->unreachable)
        first++;
    const char *reason = status_of(engine, first)->reason;
    text_format(detail, DETAIL_SIZE, "%zu channel%s cannot be watched: %s", count,
                count == 1 ? "" : "s", *reason ? reason : "there has been no sample to believe");
}

/* Fills in what the alarm is about, and what is wrong with that. */
static void describe(const struct alarm_engine *engine, const struct alarm_subject *subject,
                     size_t number, struct alarm *alarm)
{
    const struct plant *plant = engine->subjects.plant;
    const char *kept = subject->slots[number].text;
    if (subject->scope == SCOPE_CHANNEL) {
        struct alarm_facts facts =
            facts_of(engine, subject, number, status_of(engine, subject->place));
        TEXT_SET(alarm->channel, "%s", facts.channel->setup.id);
        TEXT_SET(alarm->device, "%s", plant->devices[facts.channel->device].id);
        TEXT_SET(alarm->source, "%s", kept ? kept : source_of(engine, subject->place));
        TEXT_SET(alarm->rule, "%s", facts.rule->limit ? facts.rule->limit->name : "");
        if (alarm_kinds[alarm->type].is_of_pair)
            TEXT_SET(alarm->pair, "%s", facts.pair.setup->id);
        condition_describe(&facts, alarm->detail);
        return;
    }
    if (subject->scope == SCOPE_DEVICE)
        TEXT_SET(alarm->device, "%s", plant->devices[subject->place].id);
    if (alarm->type == ALARM_DEVICE_UNREACHABLE)
        describe_unreachable(engine, subject, alarm->detail);
    else
        TEXT_SET(alarm->detail, "%s", kept);
}

static void raise_alarm(struct alarm_engine *engine, struct alarm_subject *subject, size_t number,
                        int64_t incident, const char *cause, struct moment now)
{
    struct alarm_slot *slot = &subject->slots[number];
    struct alarm *alarm = slot->alarm = slot->alarm ? slot->alarm : alloc_zeroed(1, sizeof *alarm);
    *alarm = (struct alarm){.id = ++engine->last_id,
                            .incident = incident,
                            .type = alarm_slot_type(number),
                            .severity = subject->rules->of[number].severity,
                            .began_ms = time_min(slot->since_ms, now.wall_ms),
                            .raised_ms = now.wall_ms,
                            .silenced = subjects_is_silenced(&engine->subjects, subject, number)};
    TEXT_SET(alarm->cause, "%s", cause);
    describe(engine, subject, number, alarm);
    announce_alarm(&engine->announcer, alarm, EVENT_ALARM_RAISED, now.wall_ms);
    set_changing(engine, subject, number, false);
    judge(engine, subject, NULL, now);
}

static void clear_alarm(struct alarm_engine *engine, struct alarm *alarm, enum alarm_end why,
                        struct moment now)
{
    alarm->cleared_because = why;
    alarm->cleared_ms = time_max(now.wall_ms, alarm->raised_ms + 1);
    announce_alarm(&engine->announcer, alarm, EVENT_ALARM_CLEARED, now.wall_ms);
}

static void forget_if_done(struct alarm_slot *slot)
{
    if (slot->alarm->cleared_ms && slot->alarm->acknowledged_ms) {
        free(slot->alarm);
        slot->alarm = NULL;
    }
}

static enum alarm_end explain_reachable(const struct subjects *subjects,
                                        const struct alarm_subject *device)
{
    enum alarm_end why = ALARM_END_REMOVED;
    for (size_t i = 0; i < subjects->count[SCOPE_CHANNEL]; i++) {
        if (subjects_device_of(subjects, i) != device)
            continue;
        if (!subjects->of[SCOPE_CHANNEL][i]->disarmed)
            return device->reachable_because ? device->reachable_because : ALARM_END_RECOVERED;
        why = ALARM_END_DISARMED;
    }
    return why;
}

static enum alarm_end explain_end(const struct alarm_engine *engine,
                                  const struct alarm_subject *subject, size_t number)
{
    if (!subject->rules->of[number].enabled)
        return ALARM_END_RULE_DISABLED;
    if (number == ALARM_DEVICE_UNREACHABLE)
        return explain_reachable(&engine->subjects, subject);
    if (subject->scope != SCOPE_CHANNEL)
        return ALARM_END_RECOVERED;
    struct alarm_facts facts = facts_of(engine, subject, number, status_of(engine, subject->place));
    return condition_explain_end(&facts);
}

/* Fills `due` with the places of the subjects whose alarms are to be cleared now, or raised. Those
 * that are due wait for any that are about to be. */
static size_t find_due(const struct alarm_engine *engine, size_t number, bool active,
                       int64_t now_ns, size_t *due)
{
    int64_t first_ns = INT64_MAX, next_ns = INT64_MAX;
    size_t count = 0;
    FOR_EACH_SUBJECT (each, &engine->subjects, alarm_slot_type(number)) {
        const struct alarm_slot *slot = subject_slot(*each, number);
        if (!slot || !slot->changing || slot_is_active(slot) != active)
            continue;
        int64_t *earliest = slot->due_ns <= now_ns ? &first_ns : &next_ns;
        *earliest = time_min(*earliest, slot->due_ns);
        if (slot->due_ns <= now_ns)
            due[count++] = (*each)->place;
    }
    return count && next_ns - first_ns <= TOGETHER_NS ? 0 : count;
}

/* Returns whether any that are due are left. */
static bool change_due(struct alarm_engine *engine, size_t number, struct moment now)
{
    struct alarm_subject **subjects =
        engine->subjects.of[alarm_kinds[alarm_slot_type(number)].scope];
    size_t *due = alloc_zeroed(engine->subjects.changing[number], sizeof *due);
    size_t count = find_due(engine, number, true, now.mono_ns, due);
    bool left = count > MAX_CLEARINGS;
    for (size_t i = 0; i < count && i < MAX_CLEARINGS; i++) {
        struct alarm_subject *subject = subjects[due[i]];
        set_changing(engine, subject, number, false);
        subject->slots[number].alarm->ended_ms = subject->slots[number].since_ms;
        clear_alarm(engine, subject->slots[number].alarm, explain_end(engine, subject, number),
                    now);
        forget_if_done(&subject->slots[number]);
        judge(engine, subject, NULL, now);
    }
    count = find_due(engine, number, false, now.mono_ns, due);
    bool may_share = alarm_kinds[alarm_slot_type(number)].scope == SCOPE_CHANNEL;
    for (size_t done = 0; done < count;) {
        const char *cause = "";
        size_t end =
            done +
            (may_share ? causes_gather(engine->causes, due + done, count - done, &cause) : 1);
        may_share = *cause;
        for (int64_t incident = engine->last_id + 1; done < end; done++)
            raise_alarm(engine, subjects[due[done]], number, incident, cause, now);
    }
    free(due);
    return left;
}

static void apply_silences(struct alarm_engine *engine, struct moment now)
{
    if (engine->silences.count == 0 && !engine->any_silenced)
        return;
    silences_drop_ended(&engine->silences, now.wall_ms);
    engine->any_silenced =
        silencing_apply(&engine->subjects, &engine->silences, &engine->announcer, now.wall_ms);
}

/* For the channels whose partner has changed, or whose downtime has begun or ended. */
static void revisit_channels(struct alarm_engine *engine, struct moment now)
{
    FOR_EACH_SUBJECT (each, &engine->subjects, ALARM_SIGNAL_LOST) {
        if (!(*each)->needs_revisit)
            continue;
        (*each)->needs_revisit = false;
        observe_channel(engine, *each, status_of(engine, (*each)->place), false, now);
        judge(engine, *each, NULL, now);
    }
    engine->subjects.any_needs_revisit = false;
}

static void pass_second(struct alarm_engine *engine, struct moment now)
{
    FOR_EACH_SUBJECT (each, &engine->subjects, ALARM_ERROR_RATE) {
        const struct channel_status *status = status_of(engine, (*each)->place);
        bool receiving = status->view.state == STATE_LOCKED && condition_sees_signal(status);
        if (error_rates_pass_second(&(*each)->rates, status, receiving) || engine->has_new_rules)
            observe_channel(engine, *each, status, true, now);
        if ((*each)->verdict.level == LEVEL_WARNING) /* which may only linger */
            judge(engine, *each, NULL, now);
    }
    engine->has_new_rules = false;
}

bool alarm_engine_tick(struct alarm_engine *engine, struct moment now)
{
    if (now.mono_ns >= engine->second_ns) {
        engine->second_ns += ((now.mono_ns - engine->second_ns) / NS_PER_S + 1) * NS_PER_S;
        pass_second(engine, now);
    }
    apply_silences(engine, now);
    if (engine->subjects.any_needs_revisit)
        revisit_channels(engine, now);
    bool left = false;
    for (size_t number = 0; number < ALARM_SLOTS; number++)
        left |= engine->subjects.changing[number] && change_due(engine, number, now);
    /* So that those that end together, or are acknowledged together, are told together. */
    if (!left && engine->announcer.changed.count != engine->held) {
        announcer_flush(&engine->announcer, false);
        engine->held = 0;
    }
    return left;
}

/* NULL if the subject is, or no longer has the alarm's rule. */
static struct alarm_slot *slot_of(struct alarm_subject *subject, const struct alarm *alarm)
{
    if (!subject)
        return NULL;
    size_t number = rule_set_find(subject->rules, alarm->type, alarm->rule);
    return number < subject->rules->count ? subject_need_slot(subject, number) : NULL;
}

static void acknowledge(struct alarm_engine *engine, const struct alarm *alarm)
{
    struct alarm_slot *slot = slot_of(subjects_find(&engine->subjects, alarm), alarm);
    bool current = slot && slot->alarm && slot->alarm->id == alarm->id;
    if (!current && alarm_is_active(alarm))
        return;
    struct alarm earlier = *alarm, *known = current ? slot->alarm : &earlier;
    known->acknowledged_ms = alarm->acknowledged_ms;
    TEXT_SET(known->acknowledged_by, "%s", alarm->acknowledged_by);
    TEXT_SET(known->note, "%s", alarm->note);
    announce_alarm(&engine->announcer, known, EVENT_ALARM_ACKNOWLEDGED, alarm->acknowledged_ms);
    if (current)
        forget_if_done(slot);
}

void alarm_engine_acknowledge(struct alarm_engine *engine, const struct alarm *alarm,
                              bool more_follow)
{
    bool may_hold = more_follow && engine->announcer.changed.count == engine->held;
    acknowledge(engine, alarm);
    engine->held = may_hold ? engine->announcer.changed.count : 0;
}

void alarm_engine_silence(struct alarm_engine *engine, const struct silence *silence,
                          const char *by, struct moment now)
{
    bool is_new = silence->id > engine->last_silence_id;
    engine->last_silence_id = time_max(engine->last_silence_id, silence->id);
    silences_put(&engine->silences, silence);
    announce_silence(&engine->announcer, silence, is_new, by, now);
}

void alarm_engine_recall(struct alarm_engine *engine, const struct alarm_memory *memory)
{
    engine->last_silence_id = time_max(engine->last_silence_id, memory->last_silence_id);
    for (size_t i = 0; i < memory->silences.count; i++)
        silences_put(&engine->silences, queue_at(&memory->silences, i));
    FOR_EACH_SUBJECT (each, &engine->subjects, ALARM_ERROR_RATE)
        (*each)->rates.has_baseline = false;
}

void alarm_engine_restate(struct alarm_engine *engine)
{
    for (size_t number = 0; number < ALARM_SLOTS; number++)
        FOR_EACH_SUBJECT (each, &engine->subjects, alarm_slot_type(number))
            if (subject_slot(*each, number) && (*each)->slots[number].alarm)
                announcer_save_alarm(&engine->announcer, (*each)->slots[number].alarm);
    for (size_t i = 0; i < engine->silences.count; i++)
        announcer_save_silence(&engine->announcer, queue_at(&engine->silences, i));
}

static void restore(struct alarm_engine *engine, struct alarm alarm, struct moment now)
{
    struct alarm_subject *subject = subjects_find(&engine->subjects, &alarm);
    struct alarm_slot *slot = slot_of(subject, &alarm);
    if (!slot) {
        if (alarm_is_active(&alarm))
            clear_alarm(engine, &alarm, subject ? ALARM_END_RULE_DISABLED : ALARM_END_REMOVED, now);
        return;
    }
    struct alarm **kept = &slot->alarm;
    *kept = *kept ? *kept : alloc_zeroed(1, sizeof alarm);
    alarm.silenced =
        subjects_is_silenced(&engine->subjects, subject, (size_t)(slot - subject->slots));
    **kept = alarm;
    if (alarm_is_active(&alarm))
        announcer_note_change(&engine->announcer, &alarm);
}

struct alarm_engine *alarm_engine_create(const struct plant *plant,
                                         const struct alarm_policy *policy,
                                         const struct alarm_memory *memory,
                                         struct alarm_hooks hooks, struct moment now)
{
    struct alarm_engine *engine = alloc_zeroed(1, sizeof *engine);
    *engine = (struct alarm_engine){.hooks = hooks,
                                    .announcer = announcer_create(hooks.records, hooks.sink),
                                    .subjects = subjects_create(plant, policy),
                                    .causes = causes_create(plant),
                                    .silences = QUEUE_OF(struct silence),
                                    .has_new_rules = true,
                                    .last_id = memory->last_alarm_id,
                                    .second_ns = now.mono_ns + NS_PER_S};
    alarm_engine_recall(engine, memory);
    apply_silences(engine, now);
    for (size_t i = 0; i < memory->alarms.count; i++)
        restore(engine, *(struct alarm *)queue_at(&memory->alarms, i), now);
    announcer_flush(&engine->announcer, true);
    alarm_engine_restate(engine);
    return engine;
}

void alarm_engine_reconfigure(struct alarm_engine *engine, const struct plant_change *change,
                              const struct alarm_policy *policy, struct moment now)
{
    struct subjects gone = engine->subjects;
    struct queue unruled = QUEUE_OF(struct alarm);
    engine->has_new_rules = true;
    engine->subjects = subjects_carry_over(&gone, change, policy, &unruled);
    for (size_t i = 0; i < unruled.count; i++)
        clear_alarm(engine, queue_at(&unruled, i), ALARM_END_RULE_DISABLED, now);
    queue_free(&unruled);
    for (size_t number = 0; number < ALARM_SLOTS; number++)
        FOR_EACH_SUBJECT (each, &gone, alarm_slot_type(number))
            if (slot_is_active(subject_slot(*each, number)))
                clear_alarm(engine, (*each)->slots[number].alarm, ALARM_END_REMOVED, now);
    subjects_free(&gone);
    causes_destroy(engine->causes);
    engine->causes = causes_create(change->plant);
    /* A device may have no channel left to note. */
    FOR_EACH_SUBJECT (device, &engine->subjects, ALARM_DEVICE_UNREACHABLE)
        observe_device(engine, *device, now);
}

void alarm_engine_destroy(struct alarm_engine *engine)
{
    subjects_free(&engine->subjects);
    causes_destroy(engine->causes);
    announcer_free(&engine->announcer);
    queue_free(&engine->silences);
    free(engine);
}
