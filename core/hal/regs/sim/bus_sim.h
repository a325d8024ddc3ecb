/* The sim bus: a simulated board below the bus interface, so that the real drivers run on it.
 *
 * Ownership and threading: as for any bus. */
#pragma once

#include "core/hal/regs/bus/bus.h"
#include "core/hal/regs/sim/scenario.h"

/* `bus` must be of the type hal_sim_bus. A fault of the board hits all of its channels. */
void sim_bus_inject(struct hal_bus *bus, size_t channel, const struct sim_fault *fault,
                    struct moment now);
