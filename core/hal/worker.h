/* A thread that opens, works and closes one device, since a filesystem or a driver can make any of
 * those wait for any length of time.
 *
 * Ownership: a connection is one opening of a device. It borrows nothing from the spec, because it
 * can outlive the worker: once closed, it is the thread's, which frees it. The first thread also
 * registers an exit handler, which gives the closes that are under way HAL_CLOSE_TIMEOUT_NS to
 * end. Threading: the hal_worker_ functions are for the polling thread, and never wait. */
#pragma once

#include <stdatomic.h>

#include "core/hal/input.h"

/* A closing connection may still hold a port or a lock, so every open waits this long for it. */
#define HAL_CLOSE_TIMEOUT_NS (500 * NS_PER_MS)

struct hal_connection;

/* These run on the worker's thread, and may block. */
struct hal_connection_type {
    /* False with the cause in the connection's `fault`. */
    bool (*open)(struct hal_connection *connection);
    /* Optional: works while the connection is open, and returns once it is closed, or sooner. */
    void (*run)(struct hal_connection *connection);
    /* Frees it, whether or not it was opened. If open() was never called, on any thread. */
    void (*destroy)(struct hal_connection *connection);
};

/* Each type of connection starts its own struct with this, and fills in `type`. */
struct hal_connection {
    const struct hal_connection_type *type;
    struct worker_thread *thread;
    char *address;
    char fault[FAULT_SIZE]; /* for open() alone to set */
    bool too_small;
    _Atomic enum hal_transfer opened;
    atomic_bool closed;
};

/* For run(): returns whether the connection is still open, and at once when it is closed. */
bool hal_connection_sleep(struct hal_connection *connection, int64_t duration_ns);

/* Zeroed at first. */
struct hal_worker {
    struct worker_thread *thread;      /* from the first open */
    struct hal_connection *connection; /* NULL while it is closed */
};

/* Takes `connection`, and has it opened. False with the cause in `fault`. */
bool hal_worker_open(struct hal_worker *worker, struct hal_connection *connection,
                     const char *address, char fault[FAULT_SIZE]);

/* HAL_FAILED comes with the cause in `fault`. */
enum hal_transfer hal_worker_finish_open(const struct hal_worker *worker, char fault[FAULT_SIZE]);

void hal_worker_close(struct hal_worker *worker);

/* Closes it, and lets the thread end. */
void hal_worker_stop(struct hal_worker *worker);
