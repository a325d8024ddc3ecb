/* What the planners of all kinds of request share.
 *
 * Ownership and threading: pure functions; a `struct planning` borrows all that it points to. */
#pragma once

#include "core/hal/regs/commands/support.h"

struct planning {
    const struct hal_channel_spec *channel;
    const struct hal_core *core;
    const struct hal_request *request;
    const struct hal_values *values;
    struct hal_procedure *procedure;
};

/* Adds a step that holds resets; `signals` ends with HAL_NO_CONTROL. plan_release() ends it. */
const struct hal_step *plan_assert(const struct planning *planning, const unsigned *signals);
void plan_release(const struct planning *planning, const struct hal_step *asserted);
