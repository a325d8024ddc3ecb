/* The input of a board with registers: reads each register once a poll, decides whether to believe
 * it, and is the only way to write to it. Controls are read only for a complete sample.
 *
 * Ownership: it owns its bus and ports, and borrows the spec with its maps.
 * Threading: one thread for each device. */
#pragma once

#include "core/hal/regs/access/step_writes.h"
#include "core/hal/regs/port.h"

struct hal_device;

/* NULL for an input without registers. */
struct hal_device *hal_device_of(struct input *input);

/* Whether the last poll read all of this channel's registers, and they can be believed. */
bool hal_device_is_current(const struct hal_device *device, size_t channel);

/* Read-modify-write, on the words of the last poll. Refused unless that read all registers, the
 * channel is reachable, and the device has control access. */
bool hal_device_write(struct hal_device *device, size_t channel, const struct hal_step *step,
                      struct moment now);

/* Takes it that a channel's write-only controls hold these settings, where nothing has written
 * them since the device was created, so that a write beside them keeps them. */
void hal_device_assume(struct hal_device *device, size_t channel,
                       const struct hal_settings *settings);

const struct hal_port *hal_device_port(const struct hal_device *device, size_t channel);

/* One of a channel's map registers as it last came off the bus, believed or not. Returns false if
 * it has not been read. */
bool hal_device_raw_word(const struct hal_device *device, size_t channel, size_t map_register,
                         uint32_t *word);
