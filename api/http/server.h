/* Runs libmicrohttpd inside a libuv loop, through its epoll descriptor and its timeout.
 *
 * Ownership: it takes the listening socket. Threading: the loop's thread. */
#pragma once

#include <microhttpd.h>
#include <stdbool.h>
#include <uv.h>

#include "core/base/queue.h"

struct server {
    struct MHD_Daemon *http;
    uv_poll_t ready;
    uv_timer_t timer;
    uv_async_t again;
    struct queue fair_queue; /* of suspended connections */
};

/* Returns false if the library refuses. `context` is passed to `handle` and `complete`. */
bool server_open(struct server *server, int listener, bool tls, MHD_AccessHandlerCallback handle,
                 MHD_RequestCompletedCallback complete, void *context);
void server_attach(struct server *server, uv_loop_t *loop);

/* Lets a suspended connection go on. */
void server_resume(struct server *server, struct MHD_Connection *connection);

/* Suspends a connection. Those in the fair queue are resumed one to each round of the server, so
 * however many bulky replies wait there, an event or a small request waits for only one. */
void server_enqueue(struct server *server, struct MHD_Connection *connection);

/* Resumes the first in the fair queue. Returns false if it is empty. */
bool server_admit_next(struct server *server);

/* Sends the replies that are ready, without waiting for the loop. */
void server_flush(struct server *server);

/* After the loop has closed its handles. No connection may still be suspended. */
void server_close(struct server *server);
