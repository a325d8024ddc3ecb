/* What the condition of an alarm is judged by: its rule, and all that is known of its channel.
 *
 * Ownership and threading: plain values that borrow what they point to. */
#pragma once

#include "core/alarm/types/error_rates.h"
#include "core/base/moment.h"
#include "core/model/alarm.h"
#include "core/monitor/plant.h"

/* Where a measurement must stay. An alarm ends once it is back inside by `hysteresis`. */
struct alarm_limit {
    const char *name; /* of its [alarm] section; NULL in a rule that has no limit */
    const char *measurement;
    double above, below; /* infinite where there is none */
    double hysteresis;
};

/* What an [alarm] section can change. */
struct alarm_rule {
    bool enabled;
    enum alarm_severity severity;
    int64_t raise_ns, clear_ns;
    unsigned threshold;              /* errored seconds in a minute, or losses of lock in five */
    unsigned burst;                  /* errors in a minute */
    const struct alarm_limit *limit; /* of a measurement alarm */
};

/* A leg's pair. Without one, or with `pair_lost` switched off for its main, `setup` is NULL. */
struct pair_facts {
    const struct pair_setup *setup;
    const struct watched_channel *channels; /* the plant's */
    enum pair_role role;
    const struct pair_leg *own, *other;
};

/* What a channel's condition is judged by. */
struct alarm_facts {
    enum alarm_type type;
    const struct watched_channel *channel;
    const struct channel_status *status;
    const struct error_rates *rates;
    const struct alarm_rule *rule;
    bool active; /* the alarm is */
    struct pair_facts pair;
};
