/* Runs slow work on libuv's pool, while its client's connection is suspended. Heavy queries never
 * take all of the pool's threads, so other work does not wait for them.
 *
 * Ownership: a task is its caller's, and lasts until the connection is resumed. Threading: the
 * server's thread, but for a task's `run`; any thread may read `stale`. */
#pragma once

#include "api/http/server.h"
#include "core/store/store.h"

enum task_kind {
    TASK_LIGHT_QUERY,
    TASK_HEAVY_QUERY,
    TASK_WITHOUT_HISTORY /* it gets no read connection, and does not wait for the disk */
};

struct workers {
    struct server *server;
    struct store *store;
    size_t light, heavy;        /* tasks that have not ended */
    struct queue waiting_heavy; /* those that are not yet in the pool */
    uint64_t generation;        /* grows with each change of plant or access rules */
    _Atomic size_t stale;       /* tasks of earlier generations */
};

struct task {
    enum task_kind kind;
    struct MHD_Connection *connection;
    void (*run)(void *context, sqlite3 *db); /* `db` is NULL if the history cannot be opened */
    void *context;

    struct workers *workers;
    uint64_t generation;
    uv_work_t work;
};

void workers_init(struct workers *workers, struct server *server, struct store *store);

/* Whether a further task of this kind is within the limit. */
bool workers_have_room(const struct workers *workers, enum task_kind kind);

/* The caller sets the task's first four members. */
void workers_submit(struct workers *workers, struct task *task);

void workers_begin_generation(struct workers *workers);
