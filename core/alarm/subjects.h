/* What alarms are about: each channel, each device and the daemon, with the state of its alarms.
 * For the files of core/alarm alone.
 *
 * Ownership: subjects_free() frees all; it borrows the plant. Threading: the engine's. */
#pragma once

#include "core/alarm/rules.h"
#include "core/base/queue.h"
#include "core/model/verdict.h"
#include "core/monitor/id_index.h"
#include "core/monitor/plant_change.h"

/* One type of alarm, or one limit, on one subject. */
struct alarm_slot {
    struct alarm *alarm; /* the latest, while it is active or unacknowledged */
    /* Kept during the delay: for a channel, its label when it went wrong, if that has changed
     * since; for a device or the daemon, what is wrong. */
    char *text;
    bool changing; /* it is to be raised, or cleared, at `due_ns` */
    int64_t since_ms, due_ns;
};

/* It keeps its address through reloads, for as long as its channel or device stays. */
struct alarm_subject {
    enum alarm_scope scope;
    size_t place; /* in the plant */
    const struct rule_set *rules;
    bool silenced;       /* as of the last tick; a device is when all of its armed channels are */
    bool was_silenced;   /* as its active alarms say */
    bool in_downtime;    /* a channel is, as of that tick */
    bool needs_revisit;  /* a channel is to be judged again at the next tick */
    struct pair_leg leg; /* of a channel in a pair */
    bool disarmed;       /* a channel is; a device has no armed channel, as of that tick */
    size_t unreachable;  /* how many of its channels are */
    enum alarm_end reachable_because; /* of a device's last channel that stopped being so */
    /* One for each of its rules, but only up to the last that has been needed. */
    struct alarm_slot *slots;
    size_t slot_count;
    struct channel_verdict verdict; /* of a channel */
    struct error_rates rates;
};

struct subjects {
    const struct plant *plant;
    struct alarm_subject **of[ALARM_SCOPES]; /* in the order of the plant */
    size_t count[ALARM_SCOPES];
    struct id_index channel_ids, device_ids;
    struct rule_table rules;
    size_t changing[ALARM_SLOTS]; /* how many slots are */
    bool any_needs_revisit;
};

struct subjects subjects_create(const struct plant *plant, const struct alarm_policy *policy);

/* Moves those that stay out of `before`, which is left with those that have gone. Active alarms
 * whose limit has gone are added to `unruled`. */
struct subjects subjects_carry_over(struct subjects *before, const struct plant_change *change,
                                    const struct alarm_policy *policy, struct queue *unruled);

void subjects_free(struct subjects *subjects);

/* The one that an alarm names, or NULL if that is not in the plant. */
struct alarm_subject *subjects_find(const struct subjects *subjects, const struct alarm *alarm);

static inline struct alarm_subject *subjects_device_of(const struct subjects *subjects,
                                                       size_t channel)
{
    return subjects->of[SCOPE_DEVICE][subjects->plant->channels[channel].device];
}

static inline void subjects_revisit(struct subjects *subjects, struct alarm_subject *channel)
{
    subjects->any_needs_revisit = channel->needs_revisit = true;
}

/* NULL if it has not needed that slot, or is NULL. */
static inline struct alarm_slot *subject_slot(const struct alarm_subject *subject, size_t slot)
{
    return subject && slot < subject->slot_count ? &subject->slots[slot] : NULL;
}

/* `slot` must be one of its rules'. Its other slots may move. */
struct alarm_slot *subject_need_slot(struct alarm_subject *subject, size_t slot);

/* The other leg of a channel's pair, or NULL. */
struct alarm_subject *subjects_partner_of(const struct subjects *subjects,
                                          const struct alarm_subject *subject);
struct pair_facts subjects_pair_facts(const struct subjects *subjects,
                                      const struct alarm_subject *channel);

/* Whether nobody is to be told of its alarm in this slot. A lost pair needs both legs silenced. */
bool subjects_is_silenced(const struct subjects *subjects, const struct alarm_subject *subject,
                          size_t slot);

struct channel_verdict subject_verdict(const struct subjects *subjects,
                                       const struct alarm_subject *channel,
                                       const struct channel_status *status, int64_t now_ms);

static inline bool slot_is_active(const struct alarm_slot *slot)
{
    return slot && slot->alarm && alarm_is_active(slot->alarm);
}

/* Steps through the subjects that can have a type of alarm, some of which may be NULL in what
 * subjects_carry_over() has left. */
/* NOLINTBEGIN(bugprone-macro-parentheses): `each` is declared here */
#define FOR_EACH_SUBJECT(each, subjects, type)                                                     \
    for (struct alarm_subject **each = (subjects)->of[alarm_kinds[type].scope],                    \
                              **each##_end = each + (subjects)->count[alarm_kinds[type].scope];    \
         each < each##_end; each++)
/* NOLINTEND(bugprone-macro-parentheses) */
