/* Polls one device at its interval.
 *
 * Ownership and threading: as in poller.h. */
#pragma once

#include "daemon/service/poller_state.h"

/* It waits for its first polled_device_poll_now(). */
struct polled_device *polled_device_create(struct poller *poller, size_t index,
                                           const struct channel_memory *memories);
void polled_device_poll_now(struct polled_device *device);

/* Brings the next poll forward, where a command has just shortened a long interval. */
void polled_device_hurry(struct polled_device *device);

/* Also frees it. */
void polled_device_close(struct polled_device *device);
