/* One channel of a simulated board: a core's model, and the logic that a board puts around any
 * core, such as its equalisers, its loopback and the indirect port.
 *
 * Ownership: a plain struct that borrows its spec. Threading: the bus's thread. */
#pragma once

#include "core/hal/regs/bus/bus.h"
#include "core/hal/regs/sim/own_wires.h"

enum { SIM_FAULT_WIRES = 13 };

struct sim_slot {
    const struct hal_channel_spec *spec;
    const struct sim_model *model;
    struct sim_receiver receiver;
    struct sim_transmitter transmitter;
    uint32_t attributes[HAL_MAX_ATTRIBUTES]; /* a word is at the first that has its address */
    struct sim_own_wires own_wires;
    int64_t wire_until_ns[SIM_FAULT_WIRES];
    unsigned wires_high; /* a bit for each fault wire */
    bool clock_lost;
    bool clock_was_lost; /* since the transceiver was last reset */
    bool needs_drive;
};

/* Sets the controls as after a load of the FPGA. */
void sim_slot_power_up(struct sim_slot *slot, struct sim_wires *wires, uint32_t epoch);

/* Once, after the first power-up. It starts locked. */
void sim_slot_start(struct sim_slot *slot, struct sim_wires *wires, uint32_t seed, int64_t now_ns);

/* Drops every lock, as a reload of the FPGA does. */
void sim_slot_wipe(struct sim_slot *slot, int64_t now_ns);

/* Acts on the control wires. */
void sim_slot_sense(struct sim_slot *slot, struct sim_wires *wires, int64_t now_ns);

/* Brings the status wires up to `now_ns`. */
void sim_slot_drive(struct sim_slot *slot, struct sim_wires *wires, int64_t now_ns);

void sim_slot_inject(struct sim_slot *slot, const struct sim_fault *fault, int64_t now_ns);
