/* Plans a change of what a transmitter sends.
 *
 * Ownership and threading: pure functions. */
#pragma once

#include "core/hal/regs/commands/planning.h"

void plan_transmitter(const struct planning *planning);

/* Adds a VPID, and the lines for it, to a step. */
void plan_vpid(const struct planning *planning, uint32_t vpid, struct hal_step *step);
