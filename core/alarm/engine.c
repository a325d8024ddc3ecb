/* When alarms are raised and cleared. */
#include <stdlib.h>

#include "core/alarm/engine_state.h"
#include "core/base/alloc.h"
#include "core/base/text.h"

/* What fails, or recovers, within this time of something else does so together with it. */
#define TOGETHER_NS NS_PER_S

static void set_changing(struct alarm_engine *engine, enum alarm_type type, struct alarm_slot *slot,
                         bool changing)
{
    engine->changing[type] += (size_t)changing - slot->changing;
    slot->changing = changing;
    if (!changing && slot->source) {
        free(slot->source);
        slot->source = NULL;
    }
}

void engine_observe(struct alarm_engine *engine, enum alarm_type type, size_t subject,
                    enum sdi_answer wrong, struct moment now)
{
    struct alarm_slot *slot = &engine->slots[type][subject];
    bool active = slot_is_active(slot);
    bool changes = (slot->enabled ? wrong : SDI_NO) == sdi_answer_of(!active);
    if (changes && !slot->changing) {
        struct alarm_rule rule = rule_of(engine, type, subject);
        slot->since_ms = now.wall_ms;
        slot->due_ns = now.mono_ns + (active ? rule.clear_ns : rule.raise_ns);
    }
    bool disarmed = type < ALARM_CHANNEL_TYPES && engine->symptoms[subject].disarmed;
    if (changes && (disarmed || !slot->enabled) && slot->due_ns > now.mono_ns)
        slot->due_ns = now.mono_ns;
    set_changing(engine, type, slot, changes);
}

static void observe_channel(struct alarm_engine *engine, size_t channel, struct moment now)
{
    for (enum alarm_type type = 0; type < ALARM_CHANNEL_TYPES; type++)
        engine_observe(engine, type, channel, engine->symptoms[channel].of[type], now);
}

void alarm_engine_note_channel(struct alarm_engine *engine, size_t channel,
                               const struct channel_status *status, struct moment now)
{
    const struct watched_channel *watched = &engine->plant->channels[channel];
    struct symptoms *symptoms = &engine->symptoms[channel];
    struct device_watch *device = &engine->devices[watched->device];
    bool was_unreachable = symptoms->unreachable;
    symptoms_note(symptoms, watched, status);
    device->unreachable += (size_t)symptoms->unreachable - was_unreachable;
    if (was_unreachable)
        device->reachable_because = symptoms->disarmed ? ALARM_END_DISARMED : ALARM_END_RECOVERED;
    observe_channel(engine, channel, now);
    engine_observe(engine, ALARM_DEVICE_UNREACHABLE, watched->device,
                   sdi_answer_of(device->unreachable), now);
}

void alarm_engine_keep_source(struct alarm_engine *engine, size_t channel)
{
    const struct alarm_hooks *hooks = &engine->hooks;
    for (enum alarm_type type = 0; type < ALARM_CHANNEL_TYPES; type++) {
        struct alarm_slot *slot = &engine->slots[type][channel];
        if (slot->changing && !slot->source)
            slot->source = alloc_string(hooks->source_of(hooks->statuses.context, channel));
    }
}

void alarm_engine_note_health(struct alarm_engine *engine, enum alarm_type type, size_t device,
                              const char *why, struct moment now)
{
    text_format(type == ALARM_POLL_OVERRUN ? engine->devices[device].overrun
                                           : engine->daemon_troubles[type - ALARM_DEVICE_TYPES],
                DETAIL_SIZE, "%s", why);
    engine_observe(engine, type, device, sdi_answer_of(*why), now);
}

/* Fills `due` with the subjects whose alarms are to be cleared now, or raised. Those that are due
 * wait for any that are about to be. */
static size_t find_due(const struct alarm_engine *engine, enum alarm_type type, bool active,
                       int64_t now_ns, size_t *due)
{
    int64_t first_ns = INT64_MAX, next_ns = INT64_MAX;
    size_t count = 0;
    for (size_t i = 0; i < subjects_of(engine, type); i++) {
        const struct alarm_slot *slot = &engine->slots[type][i];
        if (!slot->changing || slot_is_active(slot) != active)
            continue;
        int64_t *earliest = slot->due_ns <= now_ns ? &first_ns : &next_ns;
        *earliest = slot->due_ns < *earliest ? slot->due_ns : *earliest;
        if (slot->due_ns <= now_ns)
            due[count++] = i;
    }
    return count && next_ns - first_ns <= TOGETHER_NS ? 0 : count;
}

static enum alarm_end explain_device_end(const struct alarm_engine *engine, size_t device)
{
    const struct plant *plant = engine->plant;
    enum alarm_end why = ALARM_END_REMOVED, last = engine->devices[device].reachable_because;
    for (size_t i = 0; i < plant->channel_count; i++) {
        if (plant->channels[i].device != device)
            continue;
        if (!engine->symptoms[i].disarmed)
            return last ? last : ALARM_END_RECOVERED;
        why = ALARM_END_DISARMED;
    }
    return why;
}

static enum alarm_end explain_end(const struct alarm_engine *engine, enum alarm_type type,
                                  size_t subject)
{
    struct status_source statuses = engine->hooks.statuses;
    if (!engine->slots[type][subject].enabled)
        return ALARM_END_RULE_DISABLED;
    if (type < ALARM_CHANNEL_TYPES)
        return symptoms_explain_end(type, &engine->plant->channels[subject].setup,
                                    statuses.of(statuses.context, subject));
    return type == ALARM_DEVICE_UNREACHABLE ? explain_device_end(engine, subject)
                                            : ALARM_END_RECOVERED;
}

static void change_due(struct alarm_engine *engine, enum alarm_type type, struct moment now)
{
    size_t *due = alloc_zeroed(engine->changing[type], sizeof *due);
    size_t count = find_due(engine, type, true, now.mono_ns, due);
    for (size_t i = 0; i < count; i++) {
        set_changing(engine, type, &engine->slots[type][due[i]], false);
        lifecycle_clear(engine, &engine->slots[type][due[i]], explain_end(engine, type, due[i]),
                        now);
    }
    count = find_due(engine, type, false, now.mono_ns, due);
    bool may_share = type < ALARM_CHANNEL_TYPES;
    for (size_t done = 0, together; done < count; done += together) {
        const char *cause = "";
        together = may_share ? causes_gather(engine->causes, due + done, count - done, &cause) : 1;
        may_share = *cause;
        lifecycle_raise(engine, type, due + done, together, cause, now);
    }
    for (size_t i = 0; i < count; i++)
        set_changing(engine, type, &engine->slots[type][due[i]], false);
    free(due);
}

void alarm_engine_tick(struct alarm_engine *engine, struct moment now)
{
    if (now.mono_ns >= engine->second_ns) {
        engine->second_ns += ((now.mono_ns - engine->second_ns) / NS_PER_S + 1) * NS_PER_S;
        for (size_t i = 0; i < engine->plant->channel_count; i++) {
            symptoms_pass_second(&engine->symptoms[i]);
            observe_channel(engine, i, now);
        }
    }
    lifecycle_apply_silences(engine, now);
    for (enum alarm_type type = 0; type < ALARM_TYPES; type++)
        if (engine->changing[type])
            change_due(engine, type, now);
    lifecycle_tell(engine);
}
