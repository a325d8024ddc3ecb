/* The simulated wires behind a map's own flags, counters and measurements, and its [content].
 *
 * Ownership: a plain struct, zeroed at first. Threading: the bus's thread. */
#pragma once

#include "core/hal/regs/sim/model.h"

struct sim_own_wires {
    int64_t fault_until_ns, out_of_range_until_ns;
    int64_t silent_until_ns, no_audio_until_ns, no_data_until_ns;
};

void sim_own_wires_inject(struct sim_own_wires *own, const struct sim_fault *fault, int64_t now_ns);
void sim_own_wires_drive(const struct sim_own_wires *own, struct sim_wires *wires, int64_t now_ns);
