/* The logic of an equaliser sweep: what to try next, and whether the best is really better.
 *
 * Every setting is tried once, starting with the present one. If another did better, both are tried
 * again, and only that second round counts as evidence: picking the best of many by the same counts
 * that then test it would overstate the confidence.
 *
 * Ownership and threading: plain values and pure functions. */
#pragma once

#include "core/hal/regs/commands/planner.h"
#include "core/model/channel.h"
#include "core/model/sweep_table.h"

enum { SWEEP_SECOND_ROUND = 2 }; /* trials */

struct sweep {
    uint32_t values[HAL_MAX_SWEPT + 1]; /* the present one first */
    size_t count;
    uint32_t dwell_ms;
    uint32_t wanted_confidence;
};

/* Why a channel in this state cannot be swept, or NULL. */
const char *sweep_obstacle(const struct channel_status *status);

/* `steps` is the sweep's procedure, as planned. */
struct sweep sweep_make(const struct hal_request *request, const struct hal_procedure *steps);

/* Returns true with the next value to try, or else false with the value to leave. */
bool sweep_next(const struct sweep *sweep, struct sweep_table *table, uint32_t *value);

/* A first-round trial's place among them, from 1. Equals share a rank. */
unsigned sweep_rank(const struct sweep_table *table, size_t trial);

/* The confidence, in parts of HAL_WHOLE, that `better` takes errors at a lower rate than `worse`:
 * the exact one-sided test for two Poisson counts. */
uint32_t sweep_confidence(const struct sweep_trial *better, const struct sweep_trial *worse);
