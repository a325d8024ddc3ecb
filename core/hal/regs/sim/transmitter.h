/* A transmitter's PLL and cable, as far as all cores are alike.
 *
 * Ownership: a plain struct. Threading: one thread. */
#pragma once

#include "core/hal/regs/sim/scenario.h"

struct sim_tx_controls {
    bool held;
    bool needs_reset; /* its PLL takes up another clock only in a reset */
    bool clock_fixed; /* for now, it does not look at `output.fractional` */
    struct sim_output output;
};

struct sim_transmitter {
    struct sim_tx_controls controls;
    bool clock_changed; /* since the last reset */
    int64_t locks_at_ns, plugged_at_ns;

    /* What the model reads. It takes the count by zeroing it. */
    bool locked, unplugged;
    uint32_t lock_losses;
};

/* It starts locked. */
void sim_transmitter_init(struct sim_transmitter *transmitter, struct sim_tx_controls controls);

/* Returns whether anything happened. */
bool sim_transmitter_advance(struct sim_transmitter *transmitter, int64_t now_ns);
void sim_transmitter_control(struct sim_transmitter *transmitter, struct sim_tx_controls controls,
                             int64_t now_ns);
void sim_transmitter_inject(struct sim_transmitter *transmitter, const struct sim_fault *fault,
                            int64_t now_ns);
