/* A channel's errors in the last minute, its losses of lock in the last five, and their trend.
 *
 * Ownership and threading: a plain value, zeroed to start. */
#pragma once

#include "core/alarm/types/trend.h"
#include "core/model/channel.h"

enum { RATE_SLOTS = 60, LOSS_SLOT_S = 5 };

struct error_rates {
    bool has_baseline;
    uint64_t errors_seen, losses_seen; /* the totals at the last whole second */
    uint64_t seconds;
    unsigned errored_seconds, errors, losses; /* in the slots */
    unsigned trend_seconds;
    bool trend_errored;
    struct trend trend;
    uint16_t errors_in[RATE_SLOTS], losses_in[RATE_SLOTS];
};

/* What the totals have reached so far is no part of any rate. */
void error_rates_set_baseline(struct error_rates *rates, const struct channel_totals *totals);

/* Call once a second. `receiving`: a real signal is locked, so the second counts for the trend.
 * Returns false if every rate is as it was, and no window has just filled. */
bool error_rates_pass_second(struct error_rates *rates, const struct channel_status *status,
                             bool receiving);
