/* The table of alarm types: for each, its condition, scope, severity, delays and wording.
 *
 * Ownership and threading: a constant table and pure functions. */
#pragma once

#include "core/alarm/types/alarm_facts.h"

enum alarm_scope { SCOPE_CHANNEL, SCOPE_DEVICE, SCOPE_DAEMON, ALARM_SCOPES };

/* What must be visible for a channel's condition to be judged. Until it is, the alarm is neither
 * raised nor cleared. */
enum alarm_need {
    NEEDS_DEVICE,
    NEEDS_SIGNAL, /* the real one: no command is at work on it, and there is no loopback */
    NEEDS_INPUT   /* the same; and without a receiver that is switched on, there is no cause */
};

struct alarm_kind {
    const char *name;  /* "signal_lost" */
    const char *title; /* "Signal lost" */
    struct alarm_rule defaults;
    unsigned routed_threshold; /* if set, the default on a routed channel */
    enum alarm_scope scope;

    /* The rest is for channels. The daemon tells the engine of its own and its devices' causes. */
    enum alarm_need needs;
    bool is_of_pair;
    bool is_rate; /* it is judged every second too, and not only when the status changes */
    enum sdi_answer (*condition)(const struct alarm_facts *facts);
    /* The detail is `wording`, then the meanings of the faults that raise it, then what `describe`
     * appends. Both members are optional. */
    const char *wording;
    void (*describe)(const struct alarm_facts *facts, char detail[DETAIL_SIZE]);
    /* Optional: why the condition no longer holds, where that may be no recovery. */
    enum alarm_end (*explain_end)(const struct alarm_facts *facts);
};

extern const struct alarm_kind alarm_kinds[ALARM_TYPES];

/* The history may hold a type that this release does not know, as ALARM_TYPES. Its stored name is
 * then its title too. The result borrows `unknown`. */
struct alarm_kind alarm_kind_of(enum alarm_type type, const struct unknown_name *unknown);

bit_set alarm_types_of_scope(enum alarm_scope scope);
