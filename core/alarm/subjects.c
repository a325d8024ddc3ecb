/* Gives each channel and device its alarms: at the start, and when the plant changes. */
#include <stdlib.h>

#include "core/alarm/engine_state.h"
#include "core/base/alloc.h"

static void lay_out(struct alarm_engine *engine, const struct plant *plant,
                    const struct alarm_policy *policy)
{
    engine->plant = plant;
    engine->policy = policy;
    engine->channel_ids = id_index_of_channels(plant);
    engine->device_ids = id_index_of_devices(plant);
    engine->silenced = alloc_zeroed(plant->channel_count, sizeof *engine->silenced);
    engine->causes = causes_create(plant);
    engine->symptoms = alloc_zeroed(plant->channel_count, sizeof *engine->symptoms);
    engine->devices = alloc_zeroed(plant->device_count, sizeof *engine->devices);
    for (size_t i = 0; i < plant->channel_count; i++)
        engine->symptoms[i] = SYMPTOMS_AT_FIRST;
    for (enum alarm_type type = 0; type < ALARM_TYPES; type++) {
        engine->slots[type] = alloc_zeroed(subjects_of(engine, type), sizeof(struct alarm_slot));
        engine->changing[type] = 0;
    }
}

static void apply_rules(struct alarm_engine *engine)
{
    for (size_t i = 0; i < engine->plant->channel_count; i++)
        symptoms_set_thresholds(&engine->symptoms[i], engine->policy,
                                &engine->plant->channels[i].setup);
    for (enum alarm_type type = 0; type < ALARM_TYPES; type++)
        for (size_t i = 0; i < subjects_of(engine, type); i++)
            engine->slots[type][i].enabled = rule_of(engine, type, i).enabled;
}

static void free_layout(struct alarm_engine *engine)
{
    for (enum alarm_type type = 0; type < ALARM_TYPES; type++) {
        for (size_t i = 0; i < subjects_of(engine, type); i++) {
            free(engine->slots[type][i].alarm);
            free(engine->slots[type][i].source);
        }
        free(engine->slots[type]);
    }
    id_index_free(&engine->channel_ids);
    id_index_free(&engine->device_ids);
    free(engine->silenced);
    causes_destroy(engine->causes);
    free(engine->symptoms);
    free(engine->devices);
}

struct alarm_engine *alarm_engine_create(const struct plant *plant,
                                         const struct alarm_policy *policy,
                                         const struct alarm_memory *memory,
                                         struct alarm_hooks hooks, struct moment now)
{
    struct alarm_engine *engine = alloc_zeroed(1, sizeof *engine);
    *engine = (struct alarm_engine){.hooks = hooks,
                                    .silences = QUEUE_OF(struct silence),
                                    .news = QUEUE_OF(struct alarm),
                                    .second_ns = now.mono_ns + NS_PER_S};
    lay_out(engine, plant, policy);
    apply_rules(engine);
    lifecycle_restore(engine, memory, now);
    return engine;
}

void alarm_engine_destroy(struct alarm_engine *engine)
{
    free_layout(engine);
    queue_free(&engine->silences);
    queue_free(&engine->news);
    free(engine);
}

static size_t successor(const struct plant_change *change, enum alarm_type type, size_t subject)
{
    if (type < ALARM_CHANNEL_TYPES)
        return change->channels.becomes[subject];
    return type < ALARM_DEVICE_TYPES ? change->devices.becomes[subject] : subject;
}

static void move_slots(struct alarm_engine *engine, struct alarm_engine *before,
                       const struct plant_change *change, enum alarm_type type, struct moment now)
{
    for (size_t i = 0; i < subjects_of(before, type); i++) {
        struct alarm_slot *slot = &before->slots[type][i];
        size_t subject = successor(change, type, i);
        if (subject == PLANT_NOWHERE) {
            if (slot_is_active(slot))
                lifecycle_clear(engine, slot, ALARM_END_REMOVED, now);
            continue;
        }
        if (slot->changing) { /* the time that it has waited counts towards the new delay */
            struct alarm_rule old = rule_of(before, type, i), rule = rule_of(engine, type, subject);
            slot->due_ns +=
                slot_is_active(slot) ? rule.clear_ns - old.clear_ns : rule.raise_ns - old.raise_ns;
            engine->changing[type]++;
        }
        engine->slots[type][subject] = *slot;
        *slot = (struct alarm_slot){0};
    }
}

void alarm_engine_reconfigure(struct alarm_engine *engine, const struct plant_change *change,
                              const struct alarm_policy *policy, struct moment now)
{
    const struct plant *plant = change->plant;
    struct alarm_engine before = *engine;
    lay_out(engine, plant, policy);
    for (enum alarm_type type = 0; type < ALARM_TYPES; type++)
        move_slots(engine, &before, change, type, now);
    for (size_t i = 0; i < plant->device_count; i++)
        if (change->devices.was[i] != PLANT_NOWHERE) {
            engine->devices[i] = before.devices[change->devices.was[i]];
            engine->devices[i].unreachable = 0;
        }
    for (size_t i = 0; i < plant->channel_count; i++) {
        if (change->channels.was[i] != PLANT_NOWHERE)
            engine->symptoms[i] = before.symptoms[change->channels.was[i]];
        engine->devices[plant->channels[i].device].unreachable += engine->symptoms[i].unreachable;
    }
    for (size_t i = 0; i < plant->device_count; i++) {
        size_t was = change->devices.was[i];
        if (was != PLANT_NOWHERE && before.devices[was].unreachable &&
            !engine->devices[i].unreachable)
            engine->devices[i].reachable_because = ALARM_END_REMOVED;
    }
    apply_rules(engine);
    for (size_t i = 0; i < plant->device_count; i++) /* one may have no channel left to note */
        engine_observe(engine, ALARM_DEVICE_UNREACHABLE, i,
                       sdi_answer_of(engine->devices[i].unreachable), now);
    free_layout(&before);
}
