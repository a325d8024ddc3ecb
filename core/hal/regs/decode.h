/* Makes a reading of a channel's signals: all that is the same for every core, around the calls to
 * its driver.
 *
 * Ownership and threading: pure functions. */
#pragma once

#include "core/hal/regs/core.h"

/* Fills in everything of a zeroed reading but its tallies. */
void hal_decode(const struct hal_core *core, enum hal_side sides, const struct hal_values *values,
                struct reading *reading);

/* Makes the reading's tallies out of those of the counter signals. */
void hal_decode_tallies(const struct hal_core *core, const struct hal_values *values,
                        const struct tally *by_signal, struct reading *reading);

struct hal_settings hal_decode_settings(const struct hal_core *core,
                                        const struct hal_values *values);

/* The value of the clock select for one of the two clocks. False if the map does not say. */
bool hal_clock_code(const struct hal_core *core, const struct hal_values *values, bool fractional,
                    uint32_t *code);

/* The name of a reset that is asserted, or NULL. */
const char *hal_asserted_reset(const struct hal_core *core, const struct hal_values *values,
                               enum hal_side side);
