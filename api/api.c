/* Runs libmicrohttpd inside a libuv loop, through its epoll descriptor and its timeout. */
#include <stdlib.h>

#include "api/http/client_limits.h"
#include "api/http/fair_queue.h"
#include "api/http/request.h"
#include "api/http/tls.h"
#include "api/routes/stream.h"
#include "api/state/commands.h"
#include "core/alarm/silences.h"
#include "core/base/alloc.h"

enum { KEEPALIVE_MS = 2000, LAST_ROUNDS = 4, EVENTS_BETWEEN_TRIMS = 1024 };

struct published {
    struct record record;
    bool durable;
};

static void on_http_timer(uv_timer_t *timer);

static void run_http(struct api *api)
{
    MHD_run(api->http);
    fair_queue_admit_next(api);
    MHD_UNSIGNED_LONG_LONG timeout_ms;
    if (MHD_get_timeout(api->http, &timeout_ms) != MHD_YES)
        uv_timer_stop(&api->http_timer);
    else if (timeout_ms)
        uv_timer_start(&api->http_timer, on_http_timer, timeout_ms, 0);
    else /* a timer of 0 that restarts itself would starve the rest of the loop */
        uv_async_send(&api->http_again);
}

static void on_http_timer(uv_timer_t *timer)
{
    run_http(timer->loop->data);
}

static void on_http_again(uv_async_t *again)
{
    run_http(again->loop->data);
}

static void on_http_ready(uv_poll_t *poll, int status, int events)
{
    (void)status;
    (void)events;
    run_http(poll->loop->data);
}

void server_resume(struct api *api, struct MHD_Connection *connection)
{
    MHD_resume_connection(connection);
    uv_async_send(&api->http_again);
}

static void run_task(uv_work_t *work)
{
    struct pool_task *task = work->data;
    sqlite3 *db = task->without_history ? NULL : store_borrow_reader(task->api->options.store);
    task->run(task->context, db);
    store_return_reader(task->api->options.store, db);
}

static void end_task(uv_work_t *work, int status)
{
    (void)status;
    struct pool_task *task = work->data;
    task->api->tasks--;
    task->api->stale_tasks -= task->generation != task->api->generation;
    server_resume(task->api, task->connection);
}

void server_defer(struct pool_task *task)
{
    MHD_suspend_connection(task->connection);
    task->api->tasks++;
    task->generation = task->api->generation;
    task->work.data = task;
    uv_queue_work(&task->api->loop, &task->work, run_task, end_task);
}

static void take_event(struct api *api, const struct published *item)
{
    enum event_type type = item->record.event.type;
    if (type == EVENT_CONFIG_RELOADED || type == EVENT_CONFIG_REJECTED)
        api->config_rejected = type == EVENT_CONFIG_REJECTED;
    api->events_since_trim++;
    event_backlog_add(&api->backlog, &item->record, item->durable);
}

static void take_source(struct api *api, const struct record *label)
{
    size_t channel;
    if (channel_cache_find(&api->channels, label->channel, &channel))
        channel_cache_set_source(&api->channels, channel, label->source);
}

static void take_published(void *context, const struct queue *items)
{
    struct api *api = context;
    for (size_t i = 0; i < items->count; i++) {
        const struct published *item = queue_at(items, i);
        if (item->record.kind == RECORD_COMMAND)
            commands_remember(api, &item->record);
        else if (item->record.kind == RECORD_ALARM)
            alarm_list_put(&api->alarms, &item->record.alarm);
        else if (item->record.kind == RECORD_SILENCE)
            silences_put(&api->alarms.silences, &item->record.silence);
        else if (item->record.kind == RECORD_SOURCE)
            take_source(api, &item->record);
        else
            take_event(api, item);
    }
    streams_wake(api, false);
}

static void on_keepalive(uv_timer_t *timer)
{
    struct api *api = timer->loop->data;
    streams_wake(api, true);
    if (api->events_since_trim >= EVENTS_BETWEEN_TRIMS) {
        api->events_since_trim = 0;
        alloc_return_free_pages();
    }
}

static void on_stop(uv_async_t *signal)
{
    struct api *api = signal->loop->data;
    api->stopping = true;
}

static void on_pause(uv_async_t *signal)
{
    struct api *api = signal->loop->data;
    api->options.on_paused(api->options.pauser);
    uv_sem_wait(&api->resumed);
    mailbox_drain(&api->inbox);
    streams_review(api);
}

static void serve(void *context)
{
    struct api *api = context;
    mailbox_drain(&api->inbox); /* so that no client finds the alarms missing */
    while (!api->stopping)
        uv_run(&api->loop, UV_RUN_ONCE);
    /* No connection may still be suspended when the library stops. */
    mailbox_drain(&api->inbox);
    streams_wake(api, false);
    while (fair_queue_admit_next(api))
        ;
    while (api->tasks)
        uv_run(&api->loop, UV_RUN_ONCE);
    for (int round = 0; round < LAST_ROUNDS; round++)
        MHD_run(api->http);
}

/* A NUL would cut a path or a value short, and so make it pass for another. */
static size_t unescape(void *context, struct MHD_Connection *connection, char *text)
{
    (void)context;
    (void)connection;
    size_t size = MHD_http_unescape(text);
    for (size_t i = 0; i < size; i++)
        if (!text[i])
            text[i] = '?';
    return size;
}

static struct MHD_Daemon *start_http(struct api *api)
{
    bool tls = api->options.access->tls_key;
    /* A plain server's list of options ends before those of TLS. */
    return MHD_start_daemon(
        MHD_USE_EPOLL | MHD_ALLOW_SUSPEND_RESUME | (tls ? MHD_USE_TLS : 0), 0, NULL, NULL,
        request_handle, api, MHD_OPTION_LISTEN_SOCKET, api->options.listener,
        MHD_OPTION_CONNECTION_LIMIT, (unsigned)MAX_CONNECTIONS, MHD_OPTION_CONNECTION_TIMEOUT,
        (unsigned)IDLE_TIMEOUT_S, MHD_OPTION_CONNECTION_MEMORY_LIMIT, (size_t)MAX_HEADER_BYTES,
        MHD_OPTION_UNESCAPE_CALLBACK, unescape, NULL, MHD_OPTION_NOTIFY_COMPLETED, request_complete,
        api, tls ? MHD_OPTION_HTTPS_CERT_CALLBACK : MHD_OPTION_END, tls_present,
        MHD_OPTION_HTTPS_PRIORITIES, TLS_PRIORITIES, MHD_OPTION_END);
}

struct api *api_create(const struct api_options *options)
{
    struct api *api = alloc_zeroed(1, sizeof *api);
    api->options = *options;
    api->http = start_http(api);
    if (!api->http) {
        free(api);
        return NULL;
    }
    channel_cache_init(&api->channels, options->plant, options->snapshot);
    event_backlog_init(&api->backlog, store_id_before_run(options->store));
    event_backlog_make_room(&api->backlog, options->plant->channel_count);
    alarm_list_init(&api->alarms, options->last_silence_id);
    api->commands = QUEUE_OF(struct record);
    api->fair_queue = QUEUE_OF(struct request *);

    uv_loop_init(&api->loop);
    api->loop.data = api;
    int ready = MHD_get_daemon_info(api->http, MHD_DAEMON_INFO_EPOLL_FD)->epoll_fd;
    uv_poll_init(&api->loop, &api->http_ready, ready);
    uv_poll_start(&api->http_ready, UV_READABLE, on_http_ready);
    uv_timer_init(&api->loop, &api->http_timer);
    uv_async_init(&api->loop, &api->http_again, on_http_again);
    uv_async_send(&api->http_again); /* the first run puts the listener into the epoll set */
    uv_timer_init(&api->loop, &api->keepalive_timer);
    uv_timer_start(&api->keepalive_timer, on_keepalive, KEEPALIVE_MS, KEEPALIVE_MS);
    uv_async_init(&api->loop, &api->stop_signal, on_stop);
    uv_async_init(&api->loop, &api->pause_signal, on_pause);
    uv_sem_init(&api->resumed, 0);
    mailbox_init(&api->inbox, &api->loop, sizeof(struct published), take_published, api);
    return api;
}

void api_recall(struct api *api, const struct channel_memory *memories)
{
    for (size_t i = 0; i < api->options.plant->channel_count; i++)
        channel_cache_set_source(&api->channels, i, memories[i].source);
}

static void begin_generation(struct api *api)
{
    api->generation++;
    api->stale_tasks = api->tasks;
}

void api_set_access(struct api *api, const struct access_rules *access)
{
    api->options.access = access;
    begin_generation(api);
}

void api_hold_commands(struct api *api)
{
    api->holds_commands = true;
}

void api_set_plant(struct api *api, const struct plant *plant, struct snapshot *snapshot)
{
    api->options.plant = plant;
    api->options.snapshot = snapshot;
    api->holds_commands = false;
    channel_cache_free(&api->channels);
    channel_cache_init(&api->channels, plant, snapshot);
    event_backlog_make_room(&api->backlog, plant->channel_count);
    begin_generation(api);
}

bool api_is_current(const struct api *api)
{
    return api->stale_tasks == 0;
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
    MHD_stop_daemon(api->http);
    uv_sem_destroy(&api->resumed);
    mailbox_free(&api->inbox);
    channel_cache_free(&api->channels);
    event_backlog_free(&api->backlog);
    queue_free(&api->commands);
    alarm_list_free(&api->alarms);
    free(api->streams);
    free(api);
}
