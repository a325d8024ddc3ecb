/* Turns a request into register steps.
 *
 * Ownership and threading: pure functions, so any thread may plan a dry run. */
#pragma once

#include "core/hal/regs/commands/support.h"

enum { HAL_MIN_DWELL_MS = 100, HAL_MAX_DWELL_MS = 60000 };

/* Either fills in the procedure's steps, of which there are none if nothing would change, or its
 * refusal. A sweep gets a step for each value that it would try. */
void hal_plan_request(const struct hal_channel_spec *channel, const struct hal_request *request,
                      const struct hal_values *values, struct hal_procedure *procedure);
