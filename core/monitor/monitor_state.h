/* A monitor's state, shared by monitor.c and monitor_setup.c alone.
 *
 * Ownership and threading: as for the monitor. */
#pragma once

#include "core/monitor/backlog.h"
#include "core/monitor/command/sequencer.h"
#include "core/monitor/monitor_hooks.h"

struct monitor {
    const struct device_setup *setup;
    struct hal_device_spec spec;
    const struct input_ops *ops; /* of its kind, which no reload changes */
    struct monitor_hooks hooks;
    struct device_channels channels;
    struct sequencer sequencer;
    struct hal_channel_spec *specs; /* the spec's channels */
    size_t unread;                  /* how many of them */
    bool needs_replan;              /* a channel was switched on or off */
    int64_t replan_due_ns;
    struct backlog backlog;
    bool behind; /* the last poll left some of the backlog untouched */
    bool polled;
    bool sampled;
    bool was_busy; /* one more quick poll ends a command's maintenance */
    struct moment last_poll;
};

/* Has its tracker look again, at the next poll or, behind many others, soon after. */
static inline void monitor_revisit(struct monitor *monitor, struct monitored_channel *monitored)
{
    monitored->settling = false;
    backlog_add(&monitor->backlog, (size_t)(monitored - monitor->channels.all));
}

static inline void monitor_report_status(const struct monitor *monitor,
                                         const struct monitored_channel *monitored)
{
    monitor->hooks.status_changed(monitor->hooks.sink.context, monitored->index,
                                  &monitored->tracker.status);
}
