/* Plans an access to an attribute behind the indirect port.
 *
 * Ownership and threading: pure functions. */
#pragma once

#include "core/hal/regs/commands/planning.h"

void plan_attribute(const struct planning *planning);
