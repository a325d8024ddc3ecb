/* A monitor's state, shared by its own files alone.
 *
 * Ownership and threading: as for the monitor. */
#pragma once

#include "core/monitor/backlog.h"
#include "core/monitor/command/sequencer.h"
#include "core/monitor/monitor_hooks.h"

struct schedule_memo {
    int64_t due_ms; /* when a channel's phase may next change */
    /* The phase that was last worked out, since neighbours share a schedule as a rule. */
    const struct schedule *last;
    int64_t at_ms;
    enum schedule_phase phase;
};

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
    struct schedule_memo schedules;
};

/* `schedule` may be NULL. The monitor looks again when that phase may end. */
enum schedule_phase monitor_schedule_phase(struct monitor *monitor, const struct schedule *schedule,
                                           int64_t now_ms);
void monitor_follow_schedules(struct monitor *monitor, struct moment now);

/* After a change of a channel's arming or phase. Returns whether that changed its watch. */
bool monitor_update_watch(struct monitor *monitor, struct monitored_channel *monitored,
                          const char *by, struct moment now);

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
