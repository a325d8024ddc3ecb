/* A monitor's state, shared by monitor.c and monitor_setup.c alone.
 *
 * Ownership and threading: as for the monitor. */
#pragma once

#include "core/monitor/command/sequencer.h"
#include "core/monitor/monitor.h"

struct monitor {
    const struct device_setup *setup;
    struct hal_device_spec spec;
    const struct input_ops *ops; /* of its kind, which no reload changes */
    struct monitor_hooks hooks;
    struct monitored_set monitored_set;
    struct sequencer sequencer;
    struct hal_channel_spec *channels; /* the spec's */
    size_t unread;
    bool needs_replan;
    bool polled;
    bool sampled;
    bool was_busy; /* one more quick poll ends a command's maintenance */
    struct moment last_poll;
};

static inline void monitor_show(const struct monitor *monitor,
                                const struct monitored_channel *monitored)
{
    monitor->hooks.status_changed(monitor->hooks.sink.context, monitored->index,
                                  &monitored->tracker.status);
}
