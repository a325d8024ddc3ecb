/* A monitor at work: its polls, and what it is asked to do. */
#include <inttypes.h>

#include "core/base/text.h"
#include "core/hal/sim/bus_sim.h"
#include "core/monitor/drift.h"
#include "core/monitor/memory.h"
#include "core/monitor/monitor_state.h"

#define BUSY_POLL_NS (10 * NS_PER_MS)
/* A poll this much overdue means that nobody was watching. */
#define STALL_NS NS_PER_S

static void reapply(struct monitor *monitor, struct station *station, struct moment now)
{
    struct hal_request request;
    if (monitor->spec.access != HAL_CONTROL_ACCESS || !drift_remedy(station, now.mono_ns, &request))
        return;
    struct record record = record_make(RECORD_COMMAND, station->channel->setup.id, now.wall_ms);
    record.command.created_ms = now.wall_ms;
    record.command.summary.request = request;
    TEXT_SET(record.command.summary.by, REAPPLYING_ACTOR);
    /* A channel gets at most one of these in a poll. */
    TEXT_SET(record.command.summary.id, "%012" PRIx64 "%04zx",
             (uint64_t)now.wall_ms & 0xFFFFFFFFFFFF, station->index & 0xFFFF);
    sequencer_submit(&monitor->sequencer, station, &record);
}

/* So that a report on the channel, once it is removed, can still tell none from not counted. */
static void remember_precision(const struct monitor *monitor, struct station *station)
{
    bool changed = false;
    for (size_t i = 0; i < HAL_CHARGED; i++) {
        uint8_t now = station->tracker.status.precision[i], *kept = &station->precision[i];
        if (now != HAL_NOT_COUNTED && now != *kept && *kept != HAL_LOWER_BOUND) {
            *kept = now;
            changed = true;
        }
    }
    if (changed)
        memory_save_precision(station->channel, station->precision, monitor->hooks.sink);
}

static void take_reading(void *context, size_t place, const struct hal_reading *reading,
                         struct moment time)
{
    struct monitor *monitor = context;
    struct station *station = &monitor->stations.all[place];
    monitor->sampled = true;
    if (reading->changed || station->tracker.waiting)
        drift_check(station, reading);
    bool news = tracker_step(&station->tracker, reading, time);
    bool read_all = hal_device_read_all(monitor->stations.device);
    if ((news || read_all) && monitor->hooks.words_read && !reading->unreachable)
        monitor->hooks.words_read(monitor->hooks.sink.context, station->index,
                                  hal_device_port(monitor->stations.device, place)->words, time);
    if (news && !reading->unreachable)
        remember_precision(monitor, station);
    if (news)
        monitor_show(monitor, station);
    if (read_all)
        reapply(monitor, station, time);
    if (tracker_is_idle(&station->tracker))
        hal_device_let_rest(monitor->stations.device, place);
}

static void pause_all(struct monitor *monitor, struct moment last_seen)
{
    hal_device_wake(monitor->stations.device);
    for (size_t i = 0; i < monitor->stations.count; i++)
        tracker_pause(&monitor->stations.all[i].tracker, last_seen);
}

/* Spans end here, so that none covers time unwatched, and each one's length is monotonic. */
static bool continuity_broken(const struct monitor *monitor, struct moment now)
{
    int64_t elapsed_ns = now.mono_ns - monitor->last_poll.mono_ns;
    return elapsed_ns > monitor->setup->poll_ns + STALL_NS ||
           moment_clock_stepped(monitor->last_poll, now);
}

static void replan(struct monitor *monitor, struct moment now)
{
    monitor->unread = 0;
    for (size_t i = 0; i < monitor->stations.count; i++) {
        monitor->channels[i].unread = monitor->stations.all[i].tracker.status.watch == WATCH_OFF;
        monitor->unread += monitor->channels[i].unread;
    }
    hal_device_replan(monitor->stations.device, now);
    monitor->needs_replan = false;
}

static void sample(struct monitor *monitor, struct moment now)
{
    struct stations *stations = &monitor->stations;
    if (monitor->polled && continuity_broken(monitor, now))
        pause_all(monitor, monitor->last_poll);
    if (monitor->was_busy)
        hal_device_wake(stations->device);
    /* A replan opens the bus again, so a stream of them would keep it from ever being read. */
    if (monitor->needs_replan && !hal_device_is_opening(stations->device))
        replan(monitor, now);
    if (monitor->unread < stations->count)
        hal_device_poll(stations->device, monitor_is_busy(monitor), now, take_reading, monitor);
    else
        monitor->sampled = true;
    static const struct hal_reading off = {.reason = "watch is off", .disabled = true};
    for (size_t i = 0; i < stations->count && monitor->unread; i++)
        if (monitor->channels[i].unread && tracker_step(&stations->all[i].tracker, &off, now))
            monitor_show(monitor, &stations->all[i]);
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
    return hal_device_awaited(monitor->stations.device);
}

bool monitor_is_busy(const struct monitor *monitor)
{
    return sequencer_is_busy(&monitor->sequencer);
}

int64_t monitor_interval_ns(const struct monitor *monitor)
{
    bool hurry = monitor_is_busy(monitor) || monitor->was_busy || !monitor->sampled ||
                 monitor->needs_replan || hal_device_is_opening(monitor->stations.device);
    return hurry && monitor->setup->poll_ns > BUSY_POLL_NS ? BUSY_POLL_NS : monitor->setup->poll_ns;
}

bool monitor_has_sampled(const struct monitor *monitor)
{
    return monitor->polled && monitor->sampled;
}

const char *monitor_fault(const struct monitor *monitor)
{
    return hal_device_fault(monitor->stations.device);
}

void monitor_submit(struct monitor *monitor, size_t channel, const struct record *queued)
{
    sequencer_submit(&monitor->sequencer, stations_find(&monitor->stations, channel), queued);
}

void monitor_release(struct monitor *monitor, const char *id)
{
    sequencer_release(&monitor->sequencer, id);
}

void monitor_cancel(struct monitor *monitor, const char *id, const char *why)
{
    sequencer_cancel(&monitor->sequencer, id, why);
}

static void audit_change(const struct monitor *monitor, const struct station *station,
                         const char *key, const char *value, const char *by, struct moment now)
{
    struct record audit =
        record_event(EVENT_CHANNEL_CHANGED, station->channel->setup.id, now.wall_ms);
    TEXT_SET(audit.event.command.by, "%s", by);
    TEXT_SET(audit.event.detail, "%s = %s", key, value);
    record_send(monitor->hooks.sink, &audit);
    monitor_show(monitor, station);
}

void monitor_protect(struct monitor *monitor, size_t channel, bool protected, const char *by,
                     struct moment now)
{
    struct station *station = stations_find(&monitor->stations, channel);
    if (station->tracker.status.protected == protected)
        return;
    station->tracker.status.protected = protected;
    for (size_t i = 0; i < monitor->stations.count && !protected; i++)
        monitor->stations.all[i].reapply_failed = false; /* this may be what stood in the way */
    memory_save_protection(station->channel, protected, monitor->hooks.sink);
    audit_change(monitor, station, "protected", protected ? "true" : "false", by, now);
}

void monitor_set_watch(struct monitor *monitor, size_t channel, enum channel_watch watch,
                       const char *by, struct moment now)
{
    struct station *station = stations_find(&monitor->stations, channel);
    bool unread = monitor->channels[station - monitor->stations.all].unread;
    if (station->tracker.status.watch == watch)
        return;
    station->tracker.status.watch = watch;
    station->tracker.waiting = true;
    hal_device_wake(monitor->stations.device);
    monitor->needs_replan |= unread != (watch == WATCH_OFF);
    memory_save_watch(station->channel, watch, monitor->hooks.sink);
    audit_change(monitor, station, "watch", channel_watch_names[watch], by, now);
}

const struct channel_status *monitor_status(const struct monitor *monitor, size_t channel)
{
    return &stations_find(&monitor->stations, channel)->tracker.status;
}

bool monitor_picture(const struct monitor *monitor, struct sdi_thumbnail *thumbnail)
{
    const struct hal_bus_type *bus = monitor->spec.bus;
    return bus->picture && bus->picture(hal_device_bus(monitor->stations.device), thumbnail);
}

void monitor_set_leg_faults(struct monitor *monitor, size_t channel, uint32_t faults)
{
    struct tracker *tracker = &stations_find(&monitor->stations, channel)->tracker;
    tracker->outside_faults &= ~LEG_FAULTS;
    tracker->outside_faults |= faults;
    tracker->waiting = true;
    hal_device_wake(monitor->stations.device);
}

void monitor_inject(struct monitor *monitor, size_t channel, const struct sim_fault *fault,
                    struct moment now)
{
    struct stations *stations = &monitor->stations;
    if (monitor->spec.bus == &hal_sim_bus)
        sim_bus_inject(hal_device_bus(stations->device),
                       (size_t)(stations_find(stations, channel) - stations->all), fault, now);
}

void monitor_restate(struct monitor *monitor)
{
    for (size_t i = 0; i < monitor->stations.count; i++) {
        struct station *station = &monitor->stations.all[i];
        struct record_sink sink = monitor->hooks.sink;
        station->tracker.totals_changed = true;
        memory_save_name(station->channel, sink);
        memory_save_protection(station->channel, station->tracker.status.protected, sink);
        memory_save_watch(station->channel, station->tracker.status.watch, sink);
        memory_save_settings(station->channel, &station->wishes, sink);
        memory_save_precision(station->channel, station->precision, sink);
        for (size_t attribute = 0; attribute < HAL_MOST_ATTRIBUTES; attribute++)
            if (station->wishes.attributes >> attribute & 1)
                memory_save_attribute(station->channel, &station->wishes, attribute, sink);
    }
    pause_all(monitor, monitor->last_poll);
}

void monitor_stop(struct monitor *monitor, struct moment now)
{
    sample(monitor, now); /* for the errors since the last poll */
    sequencer_abandon(&monitor->sequencer, now);
    pause_all(monitor, now);
}
