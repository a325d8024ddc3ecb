/* The planners of each kind of request, for planner.c and each other.
 *
 * Ownership and threading: pure functions; a `struct planning` borrows all that it points to. */
#pragma once

#include "core/hal/regs/commands/planner.h"

struct planning {
    const struct hal_channel_spec *channel;
    const struct hal_core *core;
    const struct hal_request *request;
    const struct hal_values *values;
    struct hal_procedure *procedure;
};

void plan_transmitter(const struct planning *planning);
void plan_attribute(const struct planning *planning);

/* Adds a VPID, and the lines for it, to a step. */
void plan_vpid(const struct planning *planning, uint32_t vpid, struct hal_step *step);

/* The reset that a clock switch takes, or HAL_NO_CONTROL. */
unsigned clock_reset_of(const struct hal_core *core, const bool *mapped);

/* Adds a step that holds resets; `signals` ends with HAL_NO_CONTROL. plan_release() ends it. */
const struct hal_step *plan_assert(const struct planning *planning, const unsigned *signals);
void plan_release(const struct planning *planning, const struct hal_step *asserted);
