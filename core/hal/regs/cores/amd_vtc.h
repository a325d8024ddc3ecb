/* The video timing controller (VTC) of AMD's UHD-SDI transmitter subsystem, which must be given
 * each new format's raster. An access to it can stall the bus while its video clock is not stable,
 * so it is never read, and is written only once the transceiver is ready.
 *
 * Ownership and threading: pure functions. */
#pragma once

#include "core/hal/regs/core.h"

enum amd_vtc_register {
    AMD_VTC_CONTROL,
    AMD_VTC_ACTIVE_SIZE,
    AMD_VTC_ENCODING,
    AMD_VTC_POLARITY,
    AMD_VTC_HSIZE,
    AMD_VTC_VSIZE,
    AMD_VTC_HSYNC,
    AMD_VTC_F0_VBLANK_H,
    AMD_VTC_F0_VSYNC,
    AMD_VTC_F0_VSYNC_H,
    AMD_VTC_F1_VBLANK_H,
    AMD_VTC_F1_VSYNC,
    AMD_VTC_F1_VSYNC_H,
    AMD_VTC_F1_ACTIVE_SIZE,
    AMD_VTC_REGISTERS
};

/* Places in the driver's table of signals. */
struct amd_vtc_signals {
    unsigned first_register, pixels_per_clock, transceiver_ready, bridges;
};

/* Adds the steps that program it for `output`, or a note that says why there are none. */
void amd_vtc_plan(const struct amd_vtc_signals *signals, const struct hal_output *output,
                  const struct hal_settings *before, const struct hal_values *values,
                  struct hal_procedure *procedure);
