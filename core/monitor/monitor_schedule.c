/* Makes a monitor's channels follow their schedules. */
#include "core/monitor/monitor_state.h"

/* So that a window which opens for thousands of channels delays no poll. */
enum { MAX_CHANGES_PER_POLL = 256 };

enum schedule_phase monitor_schedule_phase(struct monitor *monitor, const struct schedule *schedule,
                                           int64_t now_ms)
{
    struct schedule_memo *memo = &monitor->schedules;
    if (!schedule)
        return SCHEDULE_OPEN;
    if (schedule != memo->last || now_ms != memo->at_ms) {
        int64_t until_ms;
        memo->phase = schedule_phase_at(schedule, now_ms, &until_ms);
        memo->last = schedule;
        memo->at_ms = now_ms;
        memo->due_ms = time_min(memo->due_ms, until_ms);
    }
    return memo->phase;
}

void monitor_follow_schedules(struct monitor *monitor, struct moment now)
{
    struct schedule_memo *memo = &monitor->schedules;
    bool clock_was_set_back = now.wall_ms < memo->at_ms;
    if (now.wall_ms < memo->due_ms && !clock_was_set_back)
        return;
    *memo = (struct schedule_memo){.due_ms = INT64_MAX};
    for (size_t i = 0, changes = 0; i < monitor->channels.count; i++) {
        struct monitored_channel *monitored = &monitor->channels.all[i];
        struct channel_status *status = &monitored->tracker.status;
        enum schedule_phase phase =
            monitor_schedule_phase(monitor, monitored->channel->schedule, now.wall_ms);
        if (phase == status->schedule_phase)
            continue;
        if (++changes > MAX_CHANGES_PER_POLL) {
            memo->due_ms = now.wall_ms;
            return;
        }
        status->schedule_phase = phase;
        if (!monitor_update_watch(monitor, monitored, SCHEDULE_ACTOR, now))
            monitor_report_status(monitor, monitored);
    }
}
