#include "daemon/service/poller.h"

#include <stdlib.h>

#include "core/base/alloc.h"
#include "core/base/text.h"
#include "daemon/clock.h"
#include "daemon/service/polled_device.h"
#include "daemon/service/poller_changes.h"
#include "daemon/service/poller_history.h"
#include "daemon/service/poller_records.h"

/* After a crash, up to this much watched time is counted as unobserved. */
enum { CHECKPOINT_MS = 5000 };
/* How long commands get to roll back when the daemon stops. */
#define WIND_DOWN_NS (3 * NS_PER_S)
/* How long clients' changes may keep a poll waiting. */
#define CHANGE_SLICE_NS (500 * NS_PER_US)

static void take_status(void *context, size_t channel, const struct channel_status *status)
{
    struct poller *poller = context;
    alarm_engine_note_channel(poller->alarms.engine, channel, status, poller->now);
    link_watch_note(poller->links, channel, &status->view, poller->now.mono_ns);
}

static void take_verdict(const void *context, size_t channel, const struct channel_status *status,
                         struct channel_verdict verdict, bool news)
{
    const struct poller *poller = context;
    snapshot_set_channel(poller->snapshot, channel, status, verdict);
    if (news)
        api_announce_verdicts(poller->api);
}

static void take_words(void *context, size_t channel, const uint32_t *words, struct moment time)
{
    snapshot_set_words(((struct poller *)context)->snapshot, channel, words, time.wall_ms);
}

static void take_content(void *context, size_t channel, const struct content *content)
{
    snapshot_set_content(((struct poller *)context)->snapshot, channel, content);
}

static void on_checkpoint(uv_timer_t *timer)
{
    struct poller *poller = timer->data;
    /* The poll that is furthest behind, so that a stall is not vouched for. */
    struct moment now = clock_now(), watched = now;
    for (size_t i = 0; i < poller->plant->device_count; i++)
        if (poller->devices[i]->status.last_poll.mono_ns < watched.mono_ns)
            watched = poller->devices[i]->status.last_poll;
    struct record record = record_make(RECORD_STILL_WATCHING, NULL, watched.wall_ms);
    store_append(poller->store, &record, now);
}

struct poller *poller_create(uv_loop_t *loop, const struct plant *plant, struct snapshot *snapshot)
{
    struct poller *poller = alloc_zeroed(1, sizeof *poller);
    *poller = (struct poller){.loop = loop, .plant = plant, .snapshot = snapshot};
    poller->hooks =
        (struct monitor_hooks){{poller_take_record, poller}, take_status, take_words, take_content};
    poller->devices = alloc_zeroed(plant->device_count, sizeof(struct polled_device *));
    poller->sources = alloc_zeroed(plant->channel_count, sizeof *poller->sources);
    poller->links = link_watch_create(plant);
    mailbox_init(&poller->changes, loop, sizeof(struct api_change), poller_take_change, poller);
    poller->changes.slice_ns = CHANGE_SLICE_NS;
    uv_async_init(loop, &poller->store_progress, poller_on_store_progress);
    uv_timer_init(loop, &poller->publish_timer);
    uv_timer_init(loop, &poller->checkpoint_timer);
    poller->store_progress.data = poller->publish_timer.data = poller->checkpoint_timer.data =
        poller;
    return poller;
}

static const struct channel_status *status_of(const void *poller, size_t channel)
{
    return monitor_status(poller_device_of(poller, channel)->monitor, channel);
}

static const char *source_of(const void *poller, size_t channel)
{
    return ((const struct poller *)poller)->sources[channel].text;
}

static const struct device_status *device_status_of(void *poller, size_t device)
{
    return &((struct poller *)poller)->devices[device]->status;
}

static struct moment begin_alarm_tick(void *poller)
{
    return ((struct poller *)poller)->now = clock_now();
}

static void end_alarm_tick(void *poller)
{
    poller_publish(poller);
}

void poller_poll_all(struct poller *poller)
{
    mailbox_drain(&poller->changes);
    for (size_t i = 0; i < poller->plant->device_count; i++)
        polled_device_poll_now(poller->devices[i]);
}

void poller_start(struct poller *poller, struct store *store, struct api *api,
                  const struct run_memory *memory, const struct alarm_policy *policy,
                  struct alarm_sink sink)
{
    poller->store = store;
    poller->api = api;
    api_recall(api, memory->channels);
    poller->now = clock_now();
    for (size_t i = 0; i < poller->plant->channel_count; i++)
        poller->sources[i] = source_label_of(&memory->channels[i], poller->now);
    poller->alarms = (struct alarm_timer){
        .engine = alarm_engine_create(
            poller->plant, policy, &memory->alarms,
            (struct alarm_hooks){
                poller->hooks.sink, sink, {status_of, poller}, source_of, take_verdict},
            poller->now),
        .sink = sink,
        .plant = poller->plant,
        .store = store,
        .device = device_status_of,
        .begin = begin_alarm_tick,
        .end = end_alarm_tick,
        .context = poller};
    alarm_timer_start(&poller->alarms, poller->loop);
    for (size_t i = 0; i < poller->plant->device_count; i++)
        poller->devices[i] = polled_device_create(poller, i, memory->channels);
    poller_poll_all(poller);
    poller_resume_cable_tests(poller, memory);
    uv_timer_start(&poller->checkpoint_timer, on_checkpoint, CHECKPOINT_MS, CHECKPOINT_MS);
}

bool poller_has_sampled(const struct poller *poller)
{
    for (size_t i = 0; i < poller->plant->device_count; i++)
        if (!monitor_has_sampled(poller->devices[i]->monitor))
            return false;
    return true;
}

void poller_announce(struct poller *poller, enum event_type type, const char *detail)
{
    poller->now = clock_now();
    struct record record = record_event(type, NULL, poller->now.wall_ms);
    TEXT_SET(record.event.detail, "%s", detail);
    poller_take_record(poller, &record);
    poller_publish(poller);
}

void poller_post_change(void *poller, const struct api_change *change)
{
    mailbox_post(&((struct poller *)poller)->changes, change);
}

size_t poller_changes_waiting(void *poller)
{
    return mailbox_count(&((struct poller *)poller)->changes);
}

bool poller_picture(void *context, struct channel_handle channel, struct sdi_thumbnail *thumbnail)
{
    const struct poller *poller = context;
    size_t place;
    return handle_table_find(&poller->plant->handles, channel, &place) &&
           monitor_picture(poller_device_of(poller, place)->monitor, thumbnail);
}

void poller_store_progressed(void *poller)
{
    uv_async_send(&((struct poller *)poller)->store_progress);
}

bool poller_is_busy(const struct poller *poller)
{
    for (size_t i = 0; i < poller->plant->device_count; i++)
        if (monitor_is_busy(poller->devices[i]->monitor))
            return true;
    return false;
}

static void wind_down(struct poller *poller)
{
    poller->stopping = true;
    for (size_t i = 0; i < poller->plant->device_count; i++)
        monitor_cancel(poller->devices[i]->monitor, NULL, "the daemon stopped");
    int64_t deadline_ns = clock_now().mono_ns + WIND_DOWN_NS;
    while (poller_is_busy(poller) && clock_now().mono_ns < deadline_ns)
        uv_run(poller->loop, UV_RUN_ONCE);
}

enum store_ending poller_stop(struct poller *poller)
{
    wind_down(poller);
    poller_on_store_progress(&poller->store_progress);
    mailbox_drain(&poller->changes);
    for (size_t i = 0; i < poller->plant->device_count; i++) {
        poller->now = clock_now();
        monitor_stop(poller->devices[i]->monitor, poller->now);
    }
    while (alarm_engine_tick(poller->alarms.engine, poller->now))
        ;
    enum store_ending ending = store_stop(poller->store, clock_now());
    poller_publish(poller);
    return ending;
}

void poller_free(struct poller *poller)
{
    for (size_t i = 0; i < poller->plant->device_count; i++)
        if (poller->devices[i]) {
            monitor_destroy(poller->devices[i]->monitor);
            free(poller->devices[i]);
        }
    if (poller->alarms.engine)
        alarm_engine_destroy(poller->alarms.engine);
    alarm_timer_free(&poller->alarms);
    link_watch_destroy(poller->links);
    mailbox_free(&poller->changes);
    free(poller->sources);
    free(poller->devices);
    free(poller);
}
