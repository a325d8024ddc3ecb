#include "api/http/server.h"

#include "api/http/client_limits.h"
#include "api/http/tls.h"

enum { FLUSH_ROUNDS = 4 };

static void on_timer(uv_timer_t *timer);

static void run_round(struct server *server)
{
    MHD_run(server->http);
    server_admit_next(server);
    MHD_UNSIGNED_LONG_LONG timeout_ms;
    if (MHD_get_timeout(server->http, &timeout_ms) != MHD_YES)
        uv_timer_stop(&server->timer);
    else if (timeout_ms)
        uv_timer_start(&server->timer, on_timer, timeout_ms, 0);
    else /* a timer of 0 that restarts itself would starve the rest of the loop */
        uv_async_send(&server->again);
}

static void on_timer(uv_timer_t *timer)
{
    run_round(timer->data);
}

static void on_again(uv_async_t *again)
{
    run_round(again->data);
}

static void on_ready(uv_poll_t *poll, int status, int events)
{
    (void)status;
    (void)events;
    run_round(poll->data);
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

bool server_open(struct server *server, int listener, bool tls, MHD_AccessHandlerCallback handle,
                 MHD_RequestCompletedCallback complete, void *context)
{
    server->fair_queue = QUEUE_OF(struct MHD_Connection *);
    /* A plain server's list of options ends before those of TLS. */
    server->http = MHD_start_daemon(
        MHD_USE_EPOLL | MHD_ALLOW_SUSPEND_RESUME | (tls ? MHD_USE_TLS : 0), 0, NULL, NULL, handle,
        context, MHD_OPTION_LISTEN_SOCKET, listener, MHD_OPTION_CONNECTION_LIMIT,
        (unsigned)MAX_CONNECTIONS, MHD_OPTION_CONNECTION_TIMEOUT, (unsigned)IDLE_TIMEOUT_S,
        MHD_OPTION_CONNECTION_MEMORY_LIMIT, (size_t)MAX_HEADER_BYTES, MHD_OPTION_UNESCAPE_CALLBACK,
        unescape, NULL, MHD_OPTION_NOTIFY_COMPLETED, complete, context,
        tls ? MHD_OPTION_HTTPS_CERT_CALLBACK : MHD_OPTION_END, tls_present,
        MHD_OPTION_HTTPS_PRIORITIES, TLS_PRIORITIES, MHD_OPTION_END);
    return server->http;
}

void server_attach(struct server *server, uv_loop_t *loop)
{
    uv_poll_init(loop, &server->ready,
                 MHD_get_daemon_info(server->http, MHD_DAEMON_INFO_EPOLL_FD)->epoll_fd);
    uv_timer_init(loop, &server->timer);
    uv_async_init(loop, &server->again, on_again);
    server->ready.data = server->timer.data = server->again.data = server;
    uv_poll_start(&server->ready, UV_READABLE, on_ready);
    uv_async_send(&server->again); /* the first round puts the listener into the epoll set */
}

void server_resume(struct server *server, struct MHD_Connection *connection)
{
    MHD_resume_connection(connection);
    uv_async_send(&server->again);
}

void server_enqueue(struct server *server, struct MHD_Connection *connection)
{
    MHD_suspend_connection(connection);
    queue_push(&server->fair_queue, &connection);
}

bool server_admit_next(struct server *server)
{
    if (server->fair_queue.count == 0)
        return false;
    server_resume(server, *(struct MHD_Connection **)queue_at(&server->fair_queue, 0));
    queue_drop(&server->fair_queue, 1);
    return true;
}

void server_flush(struct server *server)
{
    for (int round = 0; round < FLUSH_ROUNDS; round++)
        MHD_run(server->http);
}

void server_close(struct server *server)
{
    MHD_stop_daemon(server->http);
    queue_free(&server->fair_queue);
}
