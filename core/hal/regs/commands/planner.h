/* Turns a request into register steps, and says which requests a channel can take at all.
 *
 * Ownership and threading: pure functions, so any thread may plan a dry run. */
#pragma once

#include "core/hal/regs/bus/bus.h"

enum { HAL_MIN_DWELL_MS = 100, HAL_MAX_DWELL_MS = 60000 };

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

/* Either fills in the procedure's steps, of which there are none if nothing would change, or its
 * refusal. A sweep gets a step for each value that it would try. */
void hal_plan_request(const struct hal_channel_spec *channel, const struct hal_request *request,
                      const struct hal_values *values, struct hal_procedure *procedure);
