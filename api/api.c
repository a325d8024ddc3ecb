#include "api/api.h"

#include <stdlib.h>

#include "api/handler.h"
#include "api/routes/control/acting.h"
#include "api/routes/stream.h"
#include "api/snmp/subagent.h"
#include "api/state/mailbox.h"
#include "core/alarm/silences.h"
#include "core/base/alloc.h"
#include "core/base/text.h"

enum {
    KEEPALIVE_MS = 2000,
    EVENTS_BETWEEN_TRIMS = 1024,
    INBOX_BYTES_PER_CHANNEL = 512, /* an alarm and its event, packed */
    MIN_INBOX_BYTES = 16 * 1024
};

struct api {
    struct api_state state;
    uv_loop_t loop;
    uv_thread_t thread;
    bool started;
    uv_timer_t keepalive_timer;
    uv_async_t wind_down_signal, stop_signal, pause_signal, verdict_signal;
    uv_sem_t resumed;
    _Atomic int64_t stop_by_ns;
    _Atomic bool wound_down;
    struct mailbox inbox;
    size_t events_since_trim;
    bool plant_is_new;
    struct master_address agentx;
    struct channel_cache old_channels; /* for the server's thread to free */
};

struct published {
    struct record record;
    bool durable;
};

static void take_event(struct api *api, const struct published *item)
{
    enum event_type type = item->record.event.type;
    if (type == EVENT_CONFIG_RELOADED || type == EVENT_CONFIG_REJECTED)
        TEXT_SET(api->state.config_rejected, "%s",
                 type == EVENT_CONFIG_REJECTED ? item->record.event.detail : "");
    size_t channel;
    if (channel_cache_find(&api->state.channels, item->record.channel, &channel))
        channel_cache_forget(&api->state.channels, channel);
    api->events_since_trim++;
    event_backlog_add(&api->state.backlog, &item->record, item->durable);
    streams_wake(&api->state, false);
}

static void resume_cable_test(struct api_state *state, const struct cable_test *test)
{
    struct batch_host host = acting_host(state);
    g_ptr_array_add(state->batches.cables, cable_run_resume(test, &host));
    acting_run_batches(state);
}

static void take_published(void *context, const void *item)
{
    struct api_state *state = &((struct api *)context)->state;
    const struct record *record = &((const struct published *)item)->record;
    size_t channel;
    if (record->kind == RECORD_COMMAND)
        command_list_put(&state->commands, record);
    else if (record->kind == RECORD_CABLE_TEST)
        resume_cable_test(state, &record->cable_test);
    else if (record->kind == RECORD_ALARM)
        alarm_list_put(&state->alarms, &record->alarm);
    else if (record->kind == RECORD_SILENCE)
        silences_put(&state->alarms.silences, &record->silence);
    else if (record->kind != RECORD_SOURCE)
        take_event(context, item);
    else if (channel_cache_find(&state->channels, record->channel, &channel))
        channel_cache_set_source(&state->channels, channel, record->source);
    if (record->kind == RECORD_ALARM || record->kind == RECORD_SILENCE) {
        state->alarms_version++;
        streams_wake_live(state);
    }
}

static void on_keepalive(uv_timer_t *timer)
{
    struct api *api = timer->loop->data;
    streams_wake(&api->state, true);
    if (api->events_since_trim >= EVENTS_BETWEEN_TRIMS) {
        api->events_since_trim = 0;
        alloc_return_free_pages();
    }
}

static void on_verdicts(uv_async_t *signal)
{
    streams_wake_live(&((struct api *)signal->loop->data)->state);
}

static void on_wind_down(uv_async_t *signal)
{
    struct api *api = signal->loop->data;
    api->state.batches.stop_by_ns = api->stop_by_ns;
    acting_run_batches(&api->state);
    api->wound_down = true;
}

static void on_stop(uv_async_t *signal)
{
    struct api *api = signal->loop->data;
    api->state.stopping = true;
}

/* The slow part of a change of plant, which the poller does not wait for. */
static void finish_plant(struct api *api)
{
    size_t count = api->state.options.plant->channel_count;
    channel_cache_free(&api->old_channels);
    channel_cache_index(&api->state.channels);
    event_backlog_make_room(&api->state.backlog, count);
    mailbox_reserve(&api->inbox, MIN_INBOX_BYTES + count * INBOX_BYTES_PER_CHANNEL);
    subagent_configure(&api->state, &api->loop, &api->agentx);
    api->plant_is_new = false;
}

static void on_pause(uv_async_t *signal)
{
    struct api *api = signal->loop->data;
    api->state.options.on_paused(api->state.options.pauser);
    uv_sem_wait(&api->resumed);
    if (api->plant_is_new)
        finish_plant(api);
    mailbox_drain(&api->inbox);
    streams_review(&api->state);
}

static void serve(void *context)
{
    struct api *api = context;
    struct api_state *state = &api->state;
    if (api->plant_is_new)
        finish_plant(api);
    mailbox_drain(&api->inbox); /* so that no client finds the alarms missing */
    while (!state->stopping)
        uv_run(&api->loop, UV_RUN_ONCE);
    subagent_configure(state, &api->loop, &(struct master_address){0});
    /* No connection may still be suspended when the library stops. */
    mailbox_drain(&api->inbox);
    streams_wake(state, false);
    while (server_admit_next(&state->server))
        ;
    while (state->workers.light || state->workers.heavy)
        uv_run(&api->loop, UV_RUN_ONCE);
    server_flush(&state->server);
}

struct api *api_create(const struct api_options *options)
{
    struct api *api = alloc_zeroed(1, sizeof *api);
    struct api_state *state = &api->state;
    if (!server_open(&state->server, options->listener, options->access->tls_key, handler_answer,
                     handler_complete, state)) {
        free(api);
        return NULL;
    }
    state->options = *options;
    state->run_id = g_uuid_string_random();
    workers_init(&state->workers, &state->server, options->store);
    event_backlog_init(&state->backlog, store_id_before_run(options->store));
    alarm_list_init(&state->alarms, options->last_silence_id);
    state->commands = COMMAND_LIST_EMPTY;
    api_set_plant(api, options->plant, options->snapshot);

    uv_loop_init(&api->loop);
    api->loop.data = api;
    server_attach(&state->server, &api->loop);
    uv_timer_init(&api->loop, &api->keepalive_timer);
    uv_timer_start(&api->keepalive_timer, on_keepalive, KEEPALIVE_MS, KEEPALIVE_MS);
    batches_init(&state->batches, &api->loop);
    uv_async_init(&api->loop, &api->wind_down_signal, on_wind_down);
    uv_async_init(&api->loop, &api->stop_signal, on_stop);
    uv_async_init(&api->loop, &api->pause_signal, on_pause);
    uv_async_init(&api->loop, &api->verdict_signal, on_verdicts);
    uv_sem_init(&api->resumed, 0);
    mailbox_init(&api->inbox, &api->loop, sizeof(struct published), take_published, api);
    return api;
}

void api_recall(struct api *api, const struct channel_memory *memories)
{
    for (size_t i = 0; i < api->state.channels.count; i++)
        if (*memories[i].source)
            channel_cache_set_source(&api->state.channels, i, memories[i].source);
}

void api_set_access(struct api *api, const struct access_rules *access)
{
    api->state.options.access = access;
    workers_begin_generation(&api->state.workers);
}

void api_set_agentx(struct api *api, const struct master_address *master)
{
    api->agentx = *master;
}

void api_announce_verdicts(struct api *api)
{
    uv_async_send(&api->verdict_signal);
}

void api_hold_commands(struct api *api)
{
    api->state.holds_commands = true;
}

void api_set_plant(struct api *api, const struct plant *plant, struct snapshot *snapshot)
{
    struct api_state *state = &api->state;
    state->options.plant = plant;
    state->options.snapshot = snapshot;
    state->holds_commands = false;
    channel_cache_free(&api->old_channels);
    api->old_channels = state->channels;
    api->plant_is_new = true;
    channel_cache_init(&state->channels, plant, snapshot);
    workers_begin_generation(&state->workers);
}

bool api_is_current(const struct api *api)
{
    return api->state.workers.stale == 0;
}

bool api_is_at_work(const struct api *api)
{
    return (api->stop_by_ns && !api->wound_down) || api->state.batches.at_work;
}

void api_wind_down(struct api *api, int64_t by_ns)
{
    api->stop_by_ns = by_ns;
    uv_async_send(&api->wind_down_signal);
}

void api_pause(struct api *api)
{
    uv_async_send(&api->pause_signal);
}

void api_resume(struct api *api)
{
    uv_sem_post(&api->resumed);
}

void api_start(struct api *api)
{
    api->started = uv_thread_create(&api->thread, serve, api) == 0;
    alloc_check(api->started ? api : NULL);
}

void api_publish(struct api *api, const struct record *record, bool durable)
{
    mailbox_post(&api->inbox, &(struct published){*record, durable});
}

void api_stop(struct api *api)
{
    if (api->started) {
        uv_async_send(&api->stop_signal);
        uv_thread_join(&api->thread);
    }
    loop_finish(&api->loop);
    server_close(&api->state.server);
    queue_free(&api->state.workers.waiting_heavy);
    uv_sem_destroy(&api->resumed);
    mailbox_free(&api->inbox);
    channel_cache_free(&api->state.channels);
    event_backlog_free(&api->state.backlog);
    queue_free(&api->state.commands);
    batches_free(&api->state.batches);
    alarm_list_free(&api->state.alarms);
    free(api->state.streams);
    g_free(api->state.run_id);
    g_clear_pointer(&api->state.files, g_hash_table_unref);
    free(api);
}
