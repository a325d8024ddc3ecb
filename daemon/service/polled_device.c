#include "daemon/service/polled_device.h"

#include <stdlib.h>

#include "core/base/alloc.h"
#include "daemon/clock.h"
#include "daemon/log.h"
#include "daemon/service/poller_records.h"

enum { LOG_BURST = 10, ASK_AGAIN_MS = 5 };
#define LOG_PACE_NS (10 * NS_PER_S)

static void take_leg_faults(void *context, size_t channel, bit_set faults)
{
    monitor_set_leg_faults(poller_device_of(context, channel)->monitor, channel, faults);
}

static void log_reachability(struct polled_device *device, const char *id)
{
    const char *fault = monitor_fault(device->monitor);
    if (device->logged_unreachable == (fault != NULL) ||
        !token_bucket_take(&device->log_lines, LOG_BURST, LOG_PACE_NS, device->poller->now.mono_ns))
        return;
    device->logged_unreachable = fault;
    if (fault)
        log_line("device %s is unreachable: %s", id, fault);
    else
        log_line("device %s is back", id);
}

static void on_poll(uv_timer_t *timer);

static void on_poll_due(uv_timer_t *timer)
{
    struct polled_device *device = timer->data;
    on_poll(timer);
    alarm_timer_tick_early(&device->poller->alarms);
}

/* An error on the socket is the bus's to find, so every wake is a poll. */
static void on_answer(uv_poll_t *answer, int status, int events)
{
    (void)status;
    (void)events;
    on_poll(&((struct polled_device *)answer->data)->timer);
}

static void await_answer(struct polled_device *device, int descriptor)
{
    if (!device->answer.data &&
        uv_poll_init(device->poller->loop, &device->answer, descriptor) == 0)
        device->answer.data = device;
    if (device->answer.data)
        uv_poll_start(&device->answer, UV_READABLE, on_answer);
    uv_timer_start(&device->timer, on_poll, ASK_AGAIN_MS, 0);
}

static int64_t polls_missed(const struct polled_device *device)
{
    int64_t late_ns = device->poller->now.mono_ns - device->due_ns;
    return late_ns > 0 ? late_ns / monitor_interval_ns(device->monitor) : 0;
}

static void on_poll(uv_timer_t *timer)
{
    struct polled_device *device = timer->data;
    struct poller *poller = device->poller;
    if (device->answer.data)
        uv_poll_stop(&device->answer);
    poller->now = clock_now();
    if (!device->awaiting) /* a board's slow answer is not the daemon's lateness */
        device->status.overruns += (uint64_t)polls_missed(device);
    monitor_poll(device->monitor, poller->now);
    link_watch_tick(poller->links, poller->now.mono_ns, take_leg_faults, poller);

    int descriptor = monitor_awaited(device->monitor);
    device->awaiting = descriptor >= 0;
    device->status.polls += !device->awaiting;
    device->status.last_poll = poller->now;
    device->status.words_confirmed_ms = monitor_words_confirmed_ms(device->monitor);
    device->status.unreachable = monitor_fault(device->monitor);
    snapshot_set_device(poller->snapshot, device->index, &device->status);
    log_reachability(device, poller->plant->devices[device->index].id);
    poller_publish(poller);
    if (device->awaiting) {
        await_answer(device, descriptor);
        return;
    }
    device->due_ns += (polls_missed(device) + 1) * monitor_interval_ns(device->monitor);
    uv_timer_start(timer, on_poll_due, poller_ms_until(poller, device->due_ns), 0);
}

void polled_device_poll_now(struct polled_device *device)
{
    device->due_ns = clock_now().mono_ns;
    on_poll(&device->timer);
}

void polled_device_hurry(struct polled_device *device)
{
    int64_t due_ns = device->poller->now.mono_ns + monitor_interval_ns(device->monitor);
    if (device->due_ns > due_ns && !device->awaiting) {
        device->due_ns = due_ns;
        uv_timer_start(&device->timer, on_poll, poller_ms_until(device->poller, due_ns), 0);
    }
}

struct polled_device *polled_device_create(struct poller *poller, size_t index,
                                           const struct channel_memory *memories)
{
    struct polled_device *device = alloc_zeroed(1, sizeof *device);
    device->poller = poller;
    device->index = index;
    device->monitor = monitor_create(poller->plant, index, memories, poller->hooks, poller->now);
    uv_timer_init(poller->loop, &device->timer);
    device->timer.data = device;
    return device;
}

static void on_closed(uv_handle_t *handle)
{
    struct polled_device *device = handle->data;
    if (--device->closing == 0)
        free(device);
}

void polled_device_close(struct polled_device *device)
{
    device->closing = device->answer.data ? 2 : 1;
    if (device->answer.data) /* before its descriptor */
        uv_close((uv_handle_t *)&device->answer, on_closed);
    uv_close((uv_handle_t *)&device->timer, on_closed);
    monitor_destroy(device->monitor);
}
