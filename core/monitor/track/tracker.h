/* Turns one channel's readings into its status, its events and its history.
 *
 * Ownership: it borrows the setup; tracker_pause() frees what it holds. Threading: one thread. */
#pragma once

#include "core/monitor/track/error_seconds.h"
#include "core/monitor/track/loss_count.h"
#include "core/monitor/track/storm.h"
#include "core/monitor/track/timeline.h"

struct tracker {
    bool waiting; /* time alone may change something */
    struct storm storm;
    struct error_seconds error_seconds;
    struct timeline timeline;
    struct loss_count losses;
    struct channel_status status;
    const struct channel_setup *setup;
    struct record_sink sink;

    enum hal_lock lock;
    int64_t lock_since_ns;
    bool vpid_doubted;
    int64_t vpid_doubted_since_ns;
    struct channel_view announced; /* the format and VPID that the events last told of */
    bit_set announced_faults;
    bool saturated[COUNTERS];
    int64_t last_error_ns, cut_ns; /* on a routed channel */
    uint32_t cut_errors;
    bool totals_changed;
    int64_t totals_due_ns;

    /* What others tell it. Set `waiting` with either, and the next step takes it in. */
    unsigned maintenance;   /* the sides on which a command is at work */
    bit_set outside_faults; /* those that no reading shows */
};

void tracker_init(struct tracker *tracker, const struct channel_setup *setup,
                  const struct channel_totals *totals, struct record_sink sink);

/* Returns whether `status` may have changed. */
bool tracker_step(struct tracker *tracker, const struct reading *reading, struct moment now);

/* Whether a step with nothing new would do nothing. */
bool tracker_is_idle(const struct tracker *tracker);

/* Sends all that is pending and ends the span at `last_seen`. The time up to the next step is
 * unobserved. */
void tracker_pause(struct tracker *tracker, struct moment last_seen);
