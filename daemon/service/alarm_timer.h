/* Keeps the alarm engine ticking, and tells it of the daemon's own health.
 *
 * Ownership: it owns its timer on the loop, and borrows the rest. Threading: the loop's thread. */
#pragma once

#include <uv.h>

#include "api/state/snapshot.h"
#include "core/alarm/engine.h"
#include "core/store/store.h"

struct alarm_timer {
    uv_timer_t timer;
    struct alarm_engine *engine;
    struct alarm_sink sink;
    const struct plant *plant;
    struct store *store;
    const struct device_status *(*device)(void *context, size_t device);
    /* Each tick runs between these two. */
    struct moment (*begin)(void *context);
    void (*end)(void *context);
    void *context;

    struct device_status *last_second; /* of each device */
    int64_t second_ns;
};

/* Fill in the members above `last_second` first. */
void alarm_timer_start(struct alarm_timer *alarms, uv_loop_t *loop);
/* Takes the engine along. */
void alarm_timer_reconfigure(struct alarm_timer *alarms, const struct plant_change *change,
                             const struct alarm_policy *policy, struct moment now);
void alarm_timer_free(struct alarm_timer *alarms);

/* Ticks now if a tick is nearly due. Call it when the loop is awake anyway, since waking costs more
 * than a tick does. */
void alarm_timer_tick_early(struct alarm_timer *alarms);
