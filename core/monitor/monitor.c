/* A monitor at work: its polls, and what it is asked to do. */
#include "core/monitor/monitor.h"

#include <inttypes.h>

#include "core/base/text.h"
#include "core/hal/regs/device.h"
#include "core/monitor/command/drift.h"
#include "core/monitor/memory.h"
#include "core/monitor/monitor_state.h"

#define BUSY_POLL_NS (10 * NS_PER_MS)
/* A poll this much overdue means that nobody was watching. */
#define STALL_NS NS_PER_S
/* A replan takes time for each channel, so the more there are, the more changes wait for one. */
#define REPLAN_GAP_NS_PER_CHANNEL (50 * NS_PER_US)

enum { MAX_BACKLOG_NEWS_PER_POLL = 256 };

static size_t place_of(const struct monitor *monitor, const struct monitored_channel *monitored)
{
    return (size_t)(monitored - monitor->channels.all);
}

static void reapply(struct monitor *monitor, struct monitored_channel *monitored, struct moment now)
{
    struct hal_request request;
    if (monitor->spec.access != HAL_CONTROL_ACCESS ||
        !drift_remedy(monitored, now.mono_ns, &request))
        return;
    struct record record = record_make(RECORD_COMMAND, monitored->channel->setup.id, now.wall_ms);
    record.command.created_ms = now.wall_ms;
    record.command.summary.request = request;
    TEXT_SET(record.command.summary.by, REAPPLYING_ACTOR);
    /* A channel gets at most one of these in a poll. */
    TEXT_SET(record.command.summary.id, "%012" PRIx64 "%04zx",
             (uint64_t)now.wall_ms & 0xFFFFFFFFFFFF, monitored->index & 0xFFFF);
    sequencer_submit(&monitor->sequencer, monitored, &record);
}

/* So that a report on the channel, once it is removed, can still tell none from not counted. */
static void remember_precision(const struct monitor *monitor, struct monitored_channel *monitored)
{
    bool changed = false;
    for (size_t i = 0; i < PER_SECOND_COUNTERS; i++) {
        uint8_t now = monitored->tracker.status.precision[i], *kept = &monitored->precision[i];
        if (now != HAL_NOT_COUNTED && now != *kept && *kept != HAL_LOWER_BOUND) {
            *kept = now;
            changed = true;
        }
    }
    if (changed)
        memory_save_precision(monitored->channel, monitored->precision, monitor->hooks.sink);
}

static bool take_sample(void *context, const struct input_sample *sample)
{
    struct monitor *monitor = context;
    struct monitored_channel *monitored = &monitor->channels.all[sample->channel];
    const struct reading *reading = sample->reading;
    struct moment time = sample->time;
    monitor->sampled = true;
    if (reading->changed || monitored->tracker.waiting)
        drift_check(monitored, reading);
    if (reading->changed && reading->details.not_read_back) {
        struct hal_settings unseen = drift_unseen_settings(monitored, &reading->details);
        hal_device_assume(hal_device_of(monitor->channels.input), sample->channel, &unseen);
    }
    bool news = tracker_step(&monitored->tracker, reading, time);
    if ((news || sample->complete) && monitor->hooks.words_read && !reading->unreachable)
        monitor->hooks.words_read(monitor->hooks.sink.context, monitored->index, sample->words,
                                  time);
    if (news && reading->content && monitor->hooks.content_read)
        monitor->hooks.content_read(monitor->hooks.sink.context, monitored->index,
                                    reading->content);
    if (news && !reading->unreachable)
        remember_precision(monitor, monitored);
    if (news)
        monitor_report_status(monitor, monitored);
    if (sample->complete)
        reapply(monitor, monitored, time);
    bool awaits_remedy = monitored->channel->setup.reapply &&
                         bit_set_has(monitored->tracker.status.faults, FAULT_DRIFT);
    return tracker_is_idle(&monitored->tracker) && !awaits_remedy;
}

static void pause_all(struct monitor *monitor, struct moment last_seen)
{
    input_wake(monitor->channels.input, INPUT_ALL_CHANNELS);
    for (size_t i = 0; i < monitor->channels.count; i++) {
        tracker_pause(&monitor->channels.all[i].tracker, last_seen);
        if (monitor->specs[i].unread)
            monitor_revisit(monitor, &monitor->channels.all[i]);
    }
}

/* Spans end here, so that none covers time unwatched, and each one's length is monotonic. */
static void check_continuity(struct monitor *monitor, struct moment now)
{
    int64_t elapsed_ns = now.mono_ns - monitor->last_poll.mono_ns;
    bool stalled = elapsed_ns > monitor->setup->poll_ns + STALL_NS;
    if (stalled || moment_clock_stepped(monitor->last_poll, now))
        pause_all(monitor, monitor->last_poll);
    if (stalled) {
        struct record resumed = record_event(EVENT_POLLS_RESUMED, NULL, now.wall_ms);
        resumed.event.first_ms = now.wall_ms - elapsed_ns / NS_PER_MS;
        TEXT_SET(resumed.event.detail, "device %s", monitor->setup->id);
        record_send(monitor->hooks.sink, &resumed);
    }
}

static void replan(struct monitor *monitor, struct moment now)
{
    monitor->unread = 0;
    for (size_t i = 0; i < monitor->channels.count; i++) {
        bool off = monitor->channels.all[i].tracker.status.watch == WATCH_OFF;
        if (off != monitor->specs[i].unread)
            monitor_revisit(monitor, &monitor->channels.all[i]);
        monitor->specs[i].unread = off;
        monitor->unread += off;
    }
    monitor->ops->rearrange(monitor->channels.input, NULL, now);
    monitor->needs_replan = false;
    monitor->replan_due_ns =
        now.mono_ns + (int64_t)monitor->channels.count * REPLAN_GAP_NS_PER_CHANNEL;
}

/* Returns whether there is news. A channel that is not read is stepped here until it is idle. */
static bool catch_up(struct monitor *monitor, size_t place, struct moment now)
{
    static const struct reading off = {.reason = "watch is off", .disabled = true};
    struct monitored_channel *monitored = &monitor->channels.all[place];
    struct tracker *tracker = &monitored->tracker;
    if (monitor->specs[place].unread != (tracker->status.watch == WATCH_OFF))
        return false; /* the replan lists it again */
    if (!monitor->specs[place].unread) {
        tracker->waiting = true;
        input_wake(monitor->channels.input, place);
        return true;
    }
    tracker->waiting |= !monitored->settling;
    bool news = tracker_step(tracker, &off, now);
    if (news)
        monitor_report_status(monitor, monitored);
    monitored->settling = !tracker_is_idle(tracker);
    if (monitored->settling)
        backlog_add(&monitor->backlog, place);
    return news;
}

static void work_off_backlog(struct monitor *monitor, struct moment now)
{
    size_t left = monitor->backlog.count;
    for (size_t news = 0; left && news < MAX_BACKLOG_NEWS_PER_POLL; left--)
        news += catch_up(monitor, backlog_take(&monitor->backlog), now);
    monitor->behind = left;
}

static void sample(struct monitor *monitor, struct moment now)
{
    struct input *input = monitor->channels.input;
    if (monitor->polled)
        check_continuity(monitor, now);
    monitor_follow_schedules(monitor, now);
    if (monitor->was_busy)
        input_wake(input, INPUT_ALL_CHANNELS);
    /* A replan opens the bus again, so a stream of them would keep it from ever being read. */
    if (monitor->needs_replan && now.mono_ns >= monitor->replan_due_ns && !input_is_opening(input))
        replan(monitor, now);
    work_off_backlog(monitor, now);
    if (monitor->unread < monitor->channels.count)
        monitor->ops->poll(input, monitor_is_busy(monitor), now, take_sample, monitor);
    else
        monitor->sampled = true;
    monitor->polled = true;
    monitor->last_poll = now;
}

void monitor_poll(struct monitor *monitor, struct moment now)
{
    sample(monitor, now);
    monitor->was_busy = monitor_is_busy(monitor);
    sequencer_tick(&monitor->sequencer, now);
}

int monitor_awaited(const struct monitor *monitor)
{
    return input_awaited(monitor->channels.input);
}

bool monitor_is_busy(const struct monitor *monitor)
{
    return sequencer_is_busy(&monitor->sequencer);
}

int64_t monitor_interval_ns(const struct monitor *monitor)
{
    bool hurry = monitor_is_busy(monitor) || monitor->was_busy || !monitor->sampled ||
                 monitor->needs_replan || monitor->behind ||
                 input_is_opening(monitor->channels.input);
    return hurry && monitor->setup->poll_ns > BUSY_POLL_NS ? BUSY_POLL_NS : monitor->setup->poll_ns;
}

bool monitor_has_sampled(const struct monitor *monitor)
{
    return monitor->polled && monitor->sampled && !(monitor->behind && monitor->unread);
}

const char *monitor_fault(const struct monitor *monitor)
{
    return input_fault(monitor->channels.input);
}

int64_t monitor_words_confirmed_ms(const struct monitor *monitor)
{
    return monitor->channels.input->complete_ms;
}

void monitor_submit(struct monitor *monitor, size_t channel, const struct record *queued)
{
    sequencer_submit(&monitor->sequencer, device_channels_find(&monitor->channels, channel),
                     queued);
}

void monitor_release(struct monitor *monitor, const char *id)
{
    sequencer_release(&monitor->sequencer, id);
}

void monitor_cancel(struct monitor *monitor, const char *id, const char *why)
{
    sequencer_cancel(&monitor->sequencer, id, why);
}

static void audit_change(const struct monitor *monitor, const struct monitored_channel *monitored,
                         const char *key, const char *value, const char *by, struct moment now)
{
    struct record audit =
        record_event(EVENT_CHANNEL_CHANGED, monitored->channel->setup.id, now.wall_ms);
    TEXT_SET(audit.event.command.by, "%s", by);
    TEXT_SET(audit.event.detail, "%s = %s", key, value);
    record_send(monitor->hooks.sink, &audit);
    monitor_report_status(monitor, monitored);
}

void monitor_protect(struct monitor *monitor, size_t channel, bool protected, const char *by,
                     struct moment now)
{
    struct monitored_channel *monitored = device_channels_find(&monitor->channels, channel);
    if (monitored->tracker.status.protected == protected)
        return;
    monitored->tracker.status.protected = protected;
    if (!protected && monitor->channels.any_reapply_failed) { /* this may have stood in its way */
        for (size_t i = 0; i < monitor->channels.count; i++)
            monitor->channels.all[i].reapply_failed = false;
        monitor->channels.any_reapply_failed = false;
    }
    memory_save_protection(monitored->channel, protected, monitor->hooks.sink);
    audit_change(monitor, monitored, "protected", protected ? "true" : "false", by, now);
}

void monitor_set_arming(struct monitor *monitor, size_t channel, struct arming arming,
                        const char *by, struct moment now)
{
    struct monitored_channel *monitored = device_channels_find(&monitor->channels, channel);
    struct channel_status *status = &monitored->tracker.status;
    bool chosen = arming_watch(arming) != arming_watch(status->arming);
    if (arming.own != status->arming.own)
        memory_save_watch(monitored->channel, arming.own, monitor->hooks.sink);
    if (arming.disarmed_by != status->arming.disarmed_by)
        memory_save_disarming(monitored->channel, arming, monitor->hooks.sink);
    status->arming = arming;
    if (!monitor_update_watch(monitor, monitored, by, now) && chosen)
        audit_change(monitor, monitored, "watch in its schedule", channel_watch_names[arming.own],
                     by, now);
}

bool monitor_update_watch(struct monitor *monitor, struct monitored_channel *monitored,
                          const char *by, struct moment now)
{
    struct channel_status *status = &monitored->tracker.status;
    enum channel_watch watch = channel_watch_of(status);
    if (status->watch == watch)
        return false;
    status->watch = watch;
    monitor_revisit(monitor, monitored);
    monitor->needs_replan |=
        monitor->specs[place_of(monitor, monitored)].unread != (watch == WATCH_OFF);
    audit_change(monitor, monitored, "watch", channel_watch_names[watch], by, now);
    return true;
}

void monitor_set_under_test(struct monitor *monitor, size_t channel, bool under_test)
{
    struct monitored_channel *monitored = device_channels_find(&monitor->channels, channel);
    monitored_channel_mark_work(monitored, HAL_RX, under_test ? 1 : -1);
    monitor_revisit(monitor, monitored);
}

void monitor_set_expect(struct monitor *monitor, size_t channel, const struct expectation *expect,
                        const char *by, struct moment now)
{
    struct monitored_channel *monitored = device_channels_find(&monitor->channels, channel);
    struct channel_status *status = &monitored->tracker.status;
    if (expectation_equal(&status->expect, expect))
        return;
    status->expect = *expect;
    status->meets_expect = interpret_expectation(status);
    memory_save_expect(monitored->channel, expect, monitor->hooks.sink);
    monitor_revisit(monitor, monitored);
    audit_change(monitor, monitored, "expect", expectation_text(expect, ", ").text, by, now);
}

const struct channel_status *monitor_status(const struct monitor *monitor, size_t channel)
{
    return &device_channels_find(&monitor->channels, channel)->tracker.status;
}

bool monitor_picture(const struct monitor *monitor, struct sdi_thumbnail *thumbnail)
{
    const struct input_ops *ops = monitor->ops;
    return ops->picture && ops->picture(monitor->channels.input, thumbnail);
}

void monitor_set_leg_faults(struct monitor *monitor, size_t channel, bit_set faults)
{
    struct monitored_channel *monitored = device_channels_find(&monitor->channels, channel);
    monitored->tracker.outside_faults &= ~LEG_FAULTS;
    monitored->tracker.outside_faults |= faults;
    monitor_revisit(monitor, monitored);
}

void monitor_inject(struct monitor *monitor, size_t channel, const struct sim_fault *fault,
                    struct moment now)
{
    size_t place = place_of(monitor, device_channels_find(&monitor->channels, channel));
    if (monitor->ops->inject)
        monitor->ops->inject(monitor->channels.input, place, fault, now);
}

void monitor_restate(struct monitor *monitor)
{
    for (size_t i = 0; i < monitor->channels.count; i++) {
        struct monitored_channel *monitored = &monitor->channels.all[i];
        struct record_sink sink = monitor->hooks.sink;
        monitored->tracker.totals_changed = true;
        memory_save_name(monitored->channel, sink);
        memory_save_protection(monitored->channel, monitored->tracker.status.protected, sink);
        memory_save_watch(monitored->channel, monitored->tracker.status.arming.own, sink);
        memory_save_disarming(monitored->channel, monitored->tracker.status.arming, sink);
        memory_save_expect(monitored->channel, &monitored->tracker.status.expect, sink);
        memory_save_settings(monitored->channel, &monitored->commanded, sink);
        memory_save_precision(monitored->channel, monitored->precision, sink);
        for (size_t attribute = 0; attribute < HAL_MAX_ATTRIBUTES; attribute++)
            if (monitored->commanded.attributes >> attribute & 1)
                memory_save_attribute(monitored->channel, &monitored->commanded, attribute, sink);
    }
    pause_all(monitor, monitor->last_poll);
}

void monitor_stop(struct monitor *monitor, struct moment now)
{
    sample(monitor, now); /* for the errors since the last poll */
    sequencer_abandon(&monitor->sequencer, now);
    pause_all(monitor, now);
}
