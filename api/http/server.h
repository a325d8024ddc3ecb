/* The server's state, shared by the files of api/ alone.
 *
 * Ownership: api.c's. Threading: the server's thread; a worker may read `options`, but
 * for the plant, the snapshot and the access rules. */
#pragma once

#include <microhttpd.h>

#include "api/api.h"
#include "api/auth/throttle.h"
#include "api/state/alarm_list.h"
#include "api/state/channel_cache.h"
#include "api/state/event_backlog.h"
#include "api/state/mailbox.h"

struct stream;

struct api {
    struct api_options options;
    struct MHD_Daemon *http;
    uv_loop_t loop;
    uv_thread_t thread;
    uv_poll_t http_ready;
    uv_timer_t http_timer;
    uv_async_t http_again;
    uv_timer_t keepalive_timer;
    uv_async_t stop_signal;
    uv_async_t pause_signal;
    uv_sem_t resumed;
    struct mailbox inbox;
    bool started;
    bool stopping;
    bool holds_commands;
    bool config_rejected;       /* by the latest reload */
    uint64_t generation;        /* grows with each change of plant or access rules */
    size_t tasks;               /* in the worker pool */
    _Atomic size_t stale_tasks; /* those of earlier generations */

    struct channel_cache channels;
    struct event_backlog backlog;
    size_t events_since_trim;
    struct queue commands; /* the unfinished ones and the latest, as records */
    struct alarm_list alarms;
    struct throttle throttle;
    struct token_bucket host_advice, proxy_advice, throttle_advice; /* lines in the log */
    struct queue fair_queue; /* requests that wait for a turn */
    struct stream **streams;
    size_t stream_count;
};

/* Lets a suspended connection go on. */
void server_resume(struct api *api, struct MHD_Connection *connection);

/* Work for the pool, which gets a read connection (or NULL), while its client's is suspended. */
struct pool_task {
    uv_work_t work;
    struct api *api;
    struct MHD_Connection *connection;
    void (*run)(void *context, sqlite3 *db);
    void *context;
    bool without_history; /* then it gets none, and does not wait for the disk */
    uint64_t generation;
};

void server_defer(struct pool_task *task);
