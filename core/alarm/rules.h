/* What the configuration changes of each alarm type's defaults, and the rules that result.
 *
 * Ownership: a policy borrows its overrides. Threading: constant, so any thread. */
#pragma once

#include "core/alarm/types/alarm_types.h"

enum alarm_rule_part {
    RULE_ENABLED = 1,
    RULE_SEVERITY = 2,
    RULE_RAISE = 4,
    RULE_CLEAR = 8,
    RULE_THRESHOLD = 16,
    RULE_BURST = 32
};

struct alarm_override {
    bit_set types;                 /* of alarm types */
    unsigned parts;                /* those of `rule` that it sets */
    const char *channels, *groups; /* lists split on commas; both empty for every channel */
    struct alarm_rule rule;
    struct alarm_limit limit; /* with a name, it adds a measurement alarm */
};

struct alarm_policy {
    struct alarm_override *overrides;
    size_t count;
};

/* A subject has a slot for each type of alarm, and from ALARM_MEASUREMENT on, one for each limit.
 */
enum { MAX_LIMITS = 32, ALARM_SLOTS = ALARM_MEASUREMENT + MAX_LIMITS };

static inline enum alarm_type alarm_slot_type(size_t slot)
{
    return slot < ALARM_MEASUREMENT ? (enum alarm_type)slot : ALARM_MEASUREMENT;
}

struct rule_set {
    struct alarm_rule of[ALARM_SLOTS];
    size_t count;
    struct alarm_rule limit_defaults;
    bool has_too_many; /* limits: those past MAX_LIMITS are left out */
};

/* The rules of every channel of a plant. Neighbours with the same rules share a set. */
struct rule_table {
    struct rule_set *sets; /* the first is for devices and the daemon */
    size_t *set_of_channel;
};

/* The slot of an alarm with this type and rule, or the set's count. */
size_t rule_set_find(const struct rule_set *set, enum alarm_type type, const char *rule);

/* A channel's own override beats a group's, which beats a general one; among equals, the later. The
 * work grows with the sum of the channels and the overrides, not with their product. */
struct rule_table rule_table_make(const struct alarm_policy *policy, const struct plant *plant);
void rule_table_free(struct rule_table *table);
