/* Turns one channel's readings into its status, its events and its history, in three stages:
 * interpret the reading, compare it with the last, and emit the records. Only the last has any
 * effect.
 *
 * Ownership: it borrows the setup; tracker_pause() frees what it holds. Threading: one thread. */
#pragma once

#include "core/monitor/track/changes.h"
#include "core/monitor/track/error_seconds.h"
#include "core/monitor/track/measurement_minutes.h"
#include "core/monitor/track/storm.h"
#include "core/monitor/track/timeline.h"

struct tracker {
    bool waiting; /* time alone may change something */
    struct storm storm;
    struct error_seconds error_seconds;
    struct timeline timeline;
    struct measurement_minutes measurements;
    struct channel_status status;
    const struct channel_setup *setup;
    struct record_sink sink;

    struct lock_state lock;
    struct compare_state compared;
    struct token_bucket triggers;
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
