/* When each type of alarm is raised and cleared: the defaults, and what the configuration changes.
 *
 * Ownership: a policy borrows its overrides. Threading: constant, so any thread. */
#pragma once

#include "core/model/alarm.h"

struct alarm_rule {
    bool enabled;
    enum alarm_severity severity;
    int64_t raise_ns, clear_ns;
    unsigned threshold; /* errored seconds in a minute, or losses of lock in five */
    unsigned burst;     /* errors in a minute */
};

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
};

struct alarm_policy {
    struct alarm_override *overrides;
    size_t count;
};

/* A channel's own override beats a group's, which beats a general one; among equals, the later.
 * `setup` is NULL for an alarm that has no channel. */
struct alarm_rule alarm_rule_for(const struct alarm_policy *policy, enum alarm_type type,
                                 const struct channel_setup *setup);
