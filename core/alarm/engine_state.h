/* The engine's state, shared by the files of core/alarm alone.
 *
 * Ownership and threading: as for the engine. */
#pragma once

#include "core/alarm/causes.h"
#include "core/alarm/engine.h"
#include "core/alarm/symptoms.h"
#include "core/monitor/id_index.h"

/* One type of alarm on one channel, one device or the daemon. */
struct alarm_slot {
    struct alarm *alarm; /* the latest, while it is active or unacknowledged */
    char *source;        /* the label when it went wrong, if that changed during the delay */
    bool enabled;
    bool changing; /* it is to be raised, or cleared, at `due_ns` */
    int64_t since_ms, due_ns;
};

struct alarm_engine {
    const struct plant *plant;
    const struct alarm_policy *policy;
    struct alarm_hooks hooks;
    struct id_index channel_ids, device_ids;
    struct causes *causes;
    struct symptoms *symptoms;
    struct device_watch {
        size_t unreachable;               /* how many of its channels are */
        enum alarm_end reachable_because; /* of the last that stopped being unreachable */
        bool any_armed,
            all_silenced; /* of its armed channels, as of the last tick with a silence */
        char overrun[DETAIL_SIZE];
    } * devices;
    char daemon_troubles[ALARM_TYPES - ALARM_DEVICE_TYPES][DETAIL_SIZE];
    struct alarm_slot *slots[ALARM_TYPES];
    size_t changing[ALARM_TYPES];
    struct queue silences;
    bool *silenced; /* of each channel, as of the last tick */
    bool any_silenced;
    struct queue news; /* of struct alarm, for the sink */
    int64_t last_id;
    int64_t second_ns;
};

static inline size_t subjects_of(const struct alarm_engine *engine, enum alarm_type type)
{
    if (type < ALARM_CHANNEL_TYPES)
        return engine->plant->channel_count;
    return type < ALARM_DEVICE_TYPES ? engine->plant->device_count : 1;
}

static inline struct alarm_rule rule_of(const struct alarm_engine *engine, enum alarm_type type,
                                        size_t subject)
{
    return alarm_rule_for(engine->policy, type,
                          type < ALARM_CHANNEL_TYPES ? &engine->plant->channels[subject].setup
                                                     : NULL);
}

static inline bool slot_is_active(const struct alarm_slot *slot)
{
    return slot->alarm && alarm_is_active(slot->alarm);
}

/* Starts, or calls off, the delay after which an alarm is raised or cleared. */
void engine_observe(struct alarm_engine *engine, enum alarm_type type, size_t subject,
                    enum sdi_answer wrong, struct moment now);

/* These tell the history at once, and the sink at the next lifecycle_tell(). */
void lifecycle_raise(struct alarm_engine *engine, enum alarm_type type, const size_t *subjects,
                     size_t count, const char *cause, struct moment now);
void lifecycle_clear(struct alarm_engine *engine, struct alarm_slot *slot, enum alarm_end why,
                     struct moment now);
void lifecycle_apply_silences(struct alarm_engine *engine, struct moment now);
void lifecycle_tell(struct alarm_engine *engine);

void lifecycle_restore(struct alarm_engine *engine, const struct alarm_memory *memory,
                       struct moment now);
