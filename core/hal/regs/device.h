/* A board: reads each register once a poll, decides whether to believe it, and is the only way to
 * write to it.
 *
 * Ownership: it owns its bus and ports, and borrows the spec with its maps.
 * Threading: one thread for each device. */
#pragma once

#include "core/hal/regs/port.h"

struct hal_device;

/* `channel` counts as in the spec. `time` is when the registers were read. */
typedef void hal_reading_handler(void *context, size_t channel, const struct reading *reading,
                                 struct moment time);

/* Never fails: a device that cannot be opened is unreachable, and is tried again. */
struct hal_device *hal_device_create(const struct hal_device_spec *spec);
void hal_device_destroy(struct hal_device *device);

/* Call after changing which of the spec's channels are unread. The others lose nothing. */
void hal_device_replan(struct hal_device *device, struct moment now);

/* Call after replacing the spec's channels. `was` gives each one's place until now, or
 * HAL_NEWCOMER. One that was there must have an equal map and base, and loses nothing. */
void hal_device_rearrange(struct hal_device *device, const size_t *was, struct moment now);

/* Calls `handler` for each channel: once as a rule, not at all while a sample is in doubt or the
 * device opens, and twice when the doubt has passed. Controls are read once a second, or with
 * `all_registers`. */
void hal_device_poll(struct hal_device *device, bool all_registers, struct moment now,
                     hal_reading_handler *handler, void *context);

/* For the handler: it need not be called for this channel until there is news, all registers are
 * read, or the device is woken. */
void hal_device_allow_idle(struct hal_device *device, size_t channel);
void hal_device_wake(struct hal_device *device);

/* The descriptor on which the last poll waits for its answer, or -1. Poll again when it is
 * readable, and every few milliseconds. */
int hal_device_awaited(const struct hal_device *device);

/* Whether its bus is being opened, and that is not yet overdue. Poll again soon. */
bool hal_device_is_opening(const struct hal_device *device);

/* Whether the last poll read every register, and they could be believed. */
bool hal_device_read_all(const struct hal_device *device);

/* Why the whole device is unreachable or lacks a reference clock, or NULL. */
const char *hal_device_fault(const struct hal_device *device);

/* Whether the last poll read all of this channel's registers, and they can be believed. */
bool hal_device_is_current(const struct hal_device *device, size_t channel);

/* Read-modify-write, on the words of the last poll. Refused unless that read all registers, the
 * channel is reachable, and the device has control access. */
bool hal_device_write(struct hal_device *device, size_t channel, const struct hal_step *step,
                      struct moment now);

/* Makes a step's assignments in `words`, a channel's map registers. Fills `order` with those to
 * write, as the step first names them, and returns how many they are. */
size_t hal_step_apply(const struct hal_map *map, const struct hal_step *step, uint32_t *words,
                      uint8_t order[HAL_MAX_REGISTERS]);

const struct hal_port *hal_device_port(const struct hal_device *device, size_t channel);

/* One of a channel's map registers as it last came off the bus, believed or not. Returns false if
 * it has not been read. */
bool hal_device_raw_word(const struct hal_device *device, size_t channel, size_t map_register,
                         uint32_t *word);

struct hal_bus *hal_device_bus(struct hal_device *device);
