/* Whether each of a channel's alarms has cause right now: yes, no, or cannot tell.
 *
 * Ownership and threading: a plain value. */
#pragma once

#include "core/alarm/rules.h"
#include "core/alarm/trend.h"
#include "core/monitor/plant.h"

enum { SYMPTOM_SLOTS = 60 };

struct symptoms {
    uint8_t of[ALARM_CHANNEL_TYPES]; /* each an enum sdi_answer */
    bool unreachable, disarmed;

    unsigned max_seconds, max_errors, max_losses;
    bool held, receiving, optional, primed;
    uint64_t errors, losses;           /* the totals at the latest status */
    uint64_t errors_seen, losses_seen; /* and at the last whole second */
    uint64_t seconds;
    uint16_t errors_in[SYMPTOM_SLOTS], losses_in[SYMPTOM_SLOTS];
    unsigned recent_seconds, recent_errors, recent_losses;
    unsigned trend_seconds;
    bool trend_errored;
    struct trend trend;
};

/* They start as this, and then get their thresholds. */
#define SYMPTOMS_AT_FIRST ((struct symptoms){.held = true})

void symptoms_set_thresholds(struct symptoms *symptoms, const struct alarm_policy *policy,
                             const struct channel_setup *setup);

void symptoms_note(struct symptoms *symptoms, const struct watched_channel *channel,
                   const struct channel_status *status);

/* Call once a second, for those that are rates. */
void symptoms_pass_second(struct symptoms *symptoms);

/* Why this type of alarm no longer has cause. */
enum alarm_end symptoms_explain_end(enum alarm_type type, const struct channel_setup *setup,
                                    const struct channel_status *status);

/* Says in a sentence what is wrong. */
void symptoms_describe(const struct symptoms *symptoms, enum alarm_type type,
                       const struct channel_setup *setup, const struct channel_status *status,
                       char detail[DETAIL_SIZE]);
