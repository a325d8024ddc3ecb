/* Which commands and settings a channel's core and map allow.
 *
 * Ownership and threading: pure functions. */
#pragma once

#include "core/hal/regs/bus/bus.h"

/* Why something is not supported, as a clause; empty if it is. */
struct hal_lack {
    char text[120];
};

struct hal_lack hal_command_lack(const struct hal_channel_spec *channel,
                                 enum hal_command_type type);
struct hal_lack hal_setting_lack(const struct hal_channel_spec *channel, enum hal_setting setting);

static inline bool hal_supports(const struct hal_channel_spec *channel, enum hal_command_type type)
{
    return !hal_command_lack(channel, type).text[0];
}

/* The control that holds a setting as it is, or HAL_NO_CONTROL. */
unsigned hal_knob_of(const struct hal_channel_spec *channel, enum hal_setting setting);

/* The reset that a clock switch takes, or HAL_NO_CONTROL. */
unsigned clock_reset_of(const struct hal_core *core, const bool *mapped);
