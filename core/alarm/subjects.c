#include "core/alarm/subjects.h"

#include <stdlib.h>

#include "core/base/alloc.h"

static struct subjects lay_out(const struct plant *plant, const struct alarm_policy *policy)
{
    struct subjects subjects = {.plant = plant,
                                .count = {plant->channel_count, plant->device_count, 1},
                                .channel_ids = id_index_of_channels(plant),
                                .device_ids = id_index_of_devices(plant),
                                .rules = rule_table_make(policy, plant)};
    for (enum alarm_scope scope = 0; scope < ALARM_SCOPES; scope++)
        subjects.of[scope] = alloc_zeroed(subjects.count[scope], sizeof(struct alarm_subject *));
    return subjects;
}

static void free_slot(struct alarm_slot *slot)
{
    free(slot->alarm);
    free(slot->text);
}

struct alarm_slot *subject_need_slot(struct alarm_subject *subject, size_t slot)
{
    while (subject->slot_count <= slot)
        subject->slots =
            alloc_append(subject->slots, subject->slot_count++, sizeof *subject->slots);
    return &subject->slots[slot];
}

static void move_slots(struct subjects *subjects, struct alarm_subject *subject,
                       const struct rule_set *rules, struct queue *unruled)
{
    struct alarm_slot *before = subject->slots;
    size_t count = subject->slot_count;
    subject->slots = NULL;
    subject->slot_count = 0;
    for (size_t was = 0; was < count; was++) {
        struct alarm_slot slot = before[was];
        const struct alarm_rule *old = &subject->rules->of[was];
        size_t now = rule_set_find(rules, alarm_slot_type(was), old->limit ? old->limit->name : "");
        if (now == rules->count) {
            if (slot_is_active(&slot))
                queue_push(unruled, slot.alarm);
            free_slot(&slot);
            continue;
        }
        /* The time that it has waited counts towards the new delay. */
        const struct alarm_rule *rule = &rules->of[now];
        slot.due_ns +=
            slot_is_active(&slot) ? rule->clear_ns - old->clear_ns : rule->raise_ns - old->raise_ns;
        subjects->changing[now] += slot.changing;
        *subject_need_slot(subject, now) = slot;
    }
    free(before);
    subject->rules = rules;
}

/* `subject` is NULL for a new one. */
static void place(struct subjects *subjects, enum alarm_scope scope, size_t index,
                  struct alarm_subject *subject, struct queue *unruled)
{
    const struct rule_table *table = &subjects->rules;
    subject = subject ? subject : alloc_zeroed(1, sizeof *subject);
    move_slots(subjects, subject,
               &table->sets[scope == SCOPE_CHANNEL ? table->set_of_channel[index] : 0], unruled);
    subject->scope = scope;
    subject->place = index;
    subjects->of[scope][index] = subject;
}

struct subjects subjects_create(const struct plant *plant, const struct alarm_policy *policy)
{
    struct subjects subjects = lay_out(plant, policy);
    for (enum alarm_scope scope = 0; scope < ALARM_SCOPES; scope++)
        for (size_t i = 0; i < subjects.count[scope]; i++)
            place(&subjects, scope, i, NULL, NULL);
    return subjects;
}

static void count_unreachable(const struct subjects *subjects)
{
    size_t *counts = alloc_zeroed(subjects->count[SCOPE_DEVICE], sizeof *counts);
    for (size_t i = 0; i < subjects->count[SCOPE_CHANNEL]; i++)
        counts[subjects->plant->channels[i].device] += subjects->of[SCOPE_CHANNEL][i]->unreachable;
    for (size_t i = 0; i < subjects->count[SCOPE_DEVICE]; i++) {
        struct alarm_subject *device = subjects->of[SCOPE_DEVICE][i];
        if (device->unreachable && !counts[i])
            device->reachable_because = ALARM_END_REMOVED;
        device->unreachable = counts[i];
    }
    free(counts);
}

struct subjects subjects_carry_over(struct subjects *before, const struct plant_change *change,
                                    const struct alarm_policy *policy, struct queue *unruled)
{
    const size_t *const was[ALARM_SCOPES] = {change->channels.was, change->devices.was,
                                             &(size_t){0}};
    struct subjects subjects = lay_out(change->plant, policy);
    for (enum alarm_scope scope = 0; scope < ALARM_SCOPES; scope++) {
        for (size_t i = 0; i < subjects.count[scope]; i++) {
            bool stays = was[scope][i] != PLANT_NOWHERE;
            place(&subjects, scope, i, stays ? before->of[scope][was[scope][i]] : NULL, unruled);
            if (stays)
                before->of[scope][was[scope][i]] = NULL;
        }
    }
    count_unreachable(&subjects);
    subjects.any_needs_revisit = before->any_needs_revisit;
    return subjects;
}

static void free_subject(struct alarm_subject *subject)
{
    if (!subject)
        return;
    for (size_t slot = 0; slot < subject->slot_count; slot++)
        free_slot(&subject->slots[slot]);
    free(subject->slots);
    free(subject);
}

void subjects_free(struct subjects *subjects)
{
    for (enum alarm_scope scope = 0; scope < ALARM_SCOPES; scope++) {
        for (size_t i = 0; i < subjects->count[scope]; i++)
            free_subject(subjects->of[scope][i]);
        free(subjects->of[scope]);
    }
    id_index_free(&subjects->channel_ids);
    id_index_free(&subjects->device_ids);
    rule_table_free(&subjects->rules);
}

struct alarm_subject *subjects_find(const struct subjects *subjects, const struct alarm *alarm)
{
    enum alarm_scope scope = alarm_kinds[alarm->type].scope;
    size_t index = 0;
    bool found =
        scope == SCOPE_CHANNEL
            ? id_index_find(&subjects->channel_ids, alarm->channel, &index)
            : scope == SCOPE_DAEMON || id_index_find(&subjects->device_ids, alarm->device, &index);
    return found ? subjects->of[scope][index] : NULL;
}

struct alarm_subject *subjects_partner_of(const struct subjects *subjects,
                                          const struct alarm_subject *subject)
{
    const struct plant *plant = subjects->plant;
    const struct pair_setup *pair = subject->scope == SCOPE_CHANNEL
                                        ? plant_pair_of(plant, &plant->channels[subject->place])
                                        : NULL;
    return pair ? subjects->of[SCOPE_CHANNEL][pair_partner_of(pair, subject->place)] : NULL;
}

struct pair_facts subjects_pair_facts(const struct subjects *subjects,
                                      const struct alarm_subject *channel)
{
    const struct plant *plant = subjects->plant;
    const struct pair_setup *pair = plant_pair_of(plant, &plant->channels[channel->place]);
    struct alarm_subject *const *all = subjects->of[SCOPE_CHANNEL];
    /* Without that alarm nobody would hear of the second leg, so each has its own alarms again. */
    if (!pair || !all[pair->legs[PAIR_MAIN]]->rules->of[ALARM_PAIR_LOST].enabled)
        return (struct pair_facts){0};
    return (struct pair_facts){pair, plant->channels, pair_role_of(pair, channel->place),
                               &channel->leg, &all[pair_partner_of(pair, channel->place)]->leg};
}

bool subjects_is_silenced(const struct subjects *subjects, const struct alarm_subject *subject,
                          size_t slot)
{
    const struct alarm_subject *partner =
        slot == ALARM_PAIR_LOST ? subjects_partner_of(subjects, subject) : NULL;
    return subject->silenced && (!partner || partner->silenced);
}

struct channel_verdict subject_verdict(const struct subjects *subjects,
                                       const struct alarm_subject *channel,
                                       const struct channel_status *status, int64_t now_ms)
{
    struct pair_facts pair = subjects_pair_facts(subjects, channel);
    struct verdict_evidence evidence = {.in_downtime = channel->in_downtime,
                                        .partner_is_up = pair.setup && pair.other->health == LEG_UP,
                                        .last_error_ms = (int64_t)status->totals.last_error_ms,
                                        .last_error = status->last_error};
    /* A lost signal's alarm says no more than the state does, and outlasts it by its delay. */
    for (size_t slot = 0; slot < channel->slot_count; slot++)
        if (slot != ALARM_SIGNAL_LOST && slot_is_active(&channel->slots[slot]))
            verdict_weigh_alarm(&evidence, channel->slots[slot].alarm->id,
                                channel->slots[slot].alarm->severity);
    struct channel_view view = status->view;
    view.state = channel_live_state(status);
    return verdict_at(&view, &evidence, now_ms);
}
