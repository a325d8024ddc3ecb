/* A device's channels as its monitor and its sequencer share them.
 *
 * Ownership: the monitor's. Threading: the thread that polls the device. */
#pragma once

#include "core/hal/input.h"
#include "core/monitor/plant.h"
#include "core/monitor/track/tracker.h"

#define LEG_FAULTS (BIT(FAULT_LEG_SWAPPED) | BIT(FAULT_LEG_MISMATCHED))

struct monitored_channel {
    size_t index; /* in the plant */
    const struct watched_channel *channel;
    struct tracker tracker;
    bool settling; /* it is off, and in the backlog only until its tracker is idle */
    struct commanded_settings commanded;
    uint8_t precision[PER_SECOND_COUNTERS]; /* as in its memory */
    unsigned commands;                      /* that are queued for it, or at work on it */
    unsigned working_on[2]; /* how many of them disturb its receiver, and its transmitter */
    bool reapply_failed;    /* so it is not tried again until the drift has ended */
    uint32_t lost_settings; /* write-only ones, commanded before the FPGA was last reloaded */
    unsigned remedies_left; /* for the current drift */
    struct token_bucket reapplications;
};

/* `change` is 1 as work on these sides begins, and -1 as it ends. */
static inline void monitored_channel_mark_work(struct monitored_channel *monitored, unsigned sides,
                                               int change)
{
    monitored->working_on[0] += sides & HAL_RX ? (unsigned)change : 0;
    monitored->working_on[1] += sides & HAL_TX ? (unsigned)change : 0;
    monitored->tracker.maintenance =
        (monitored->working_on[0] ? HAL_RX : 0) | (monitored->working_on[1] ? HAL_TX : 0);
    monitored->tracker.waiting = true;
}

struct device_channels {
    const struct plant *plant;
    struct input *input;
    struct record_sink sink;
    struct monitored_channel *all; /* in the device's order, which is the plant's */
    size_t count;
    bool any_reapply_failed;
};

/* `channel` counts as in the plant, and must be one of this device's. */
static inline struct monitored_channel *device_channels_find(const struct device_channels *channels,
                                                             size_t channel)
{
    size_t low = 0, high = channels->count, guess = channel - channels->all[0].index;
    if (guess < high && channels->all[guess].index == channel) /* as a rule they are adjacent */
        return &channels->all[guess];
    while (high - low > 1) {
        size_t middle = (low + high) / 2;
        if (channels->all[middle].index <= channel)
            low = middle;
        else
            high = middle;
    }
    return &channels->all[low];
}
