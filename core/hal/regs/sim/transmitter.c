#include "core/hal/regs/sim/transmitter.h"

/* The documents give no figure. */
#define PLL_LOCK_NS (15 * NS_PER_MS)

void sim_transmitter_init(struct sim_transmitter *transmitter, struct sim_tx_controls controls)
{
    *transmitter = (struct sim_transmitter){.controls = controls,
                                            .locks_at_ns = INT64_MIN,
                                            .plugged_at_ns = INT64_MIN,
                                            .locked = !controls.held};
}

bool sim_transmitter_advance(struct sim_transmitter *transmitter, int64_t now_ns)
{
    bool locked = !transmitter->controls.held && !transmitter->clock_changed &&
                  now_ns >= transmitter->locks_at_ns;
    bool unplugged = now_ns < transmitter->plugged_at_ns;
    bool happened = locked != transmitter->locked || unplugged != transmitter->unplugged;
    transmitter->lock_losses += transmitter->locked && !locked;
    transmitter->locked = locked;
    transmitter->unplugged = unplugged;
    return happened;
}

void sim_transmitter_control(struct sim_transmitter *transmitter, struct sim_tx_controls controls,
                             int64_t now_ns)
{
    const struct sim_tx_controls *before = &transmitter->controls;
    if (controls.clock_fixed)
        controls.output.fractional = before->output.fractional;
    bool switched = controls.output.fractional != before->output.fractional;
    bool restarts = switched || before->held || controls.output.standard != before->output.standard;
    if (restarts && transmitter->locks_at_ns < now_ns + PLL_LOCK_NS)
        transmitter->locks_at_ns = now_ns + PLL_LOCK_NS;
    transmitter->clock_changed =
        !controls.held && (transmitter->clock_changed || (switched && controls.needs_reset));
    transmitter->controls = controls;
    sim_transmitter_advance(transmitter, now_ns);
}

void sim_transmitter_inject(struct sim_transmitter *transmitter, const struct sim_fault *fault,
                            int64_t now_ns)
{
    int64_t until_ns = fault->duration_ns ? now_ns + fault->duration_ns : INT64_MAX;
    if (fault->type == SIM_TX_PLL_LOSS)
        transmitter->locks_at_ns = until_ns;
    if (fault->type == SIM_TX_CABLE_PULL)
        transmitter->plugged_at_ns = until_ns;
    if (fault->type == SIM_RESTORE)
        transmitter->locks_at_ns = transmitter->plugged_at_ns = now_ns;
    sim_transmitter_advance(transmitter, now_ns);
}
