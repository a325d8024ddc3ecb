/* Opens and closes a bus on a thread of its own, since a filesystem or a driver can make either
 * wait for any length of time.
 *
 * Ownership: a connection is one opening of a bus. It borrows nothing from the spec, because it can
 * outlive the bus: once closed, it is the thread's, which frees it. The first thread also registers
 * an exit handler, which gives the closes that are under way HAL_CLOSE_PATIENCE_NS to end.
 * Threading: the hal_threaded_bus_ functions are for the polling thread, and never wait. */
#pragma once

#include <stdatomic.h>

#include "core/hal/regs/bus/bus.h"

/* A closing connection may still hold a port or a lock, so every open waits this long for it. */
#define HAL_CLOSE_PATIENCE_NS (500 * NS_PER_MS)

struct hal_connection;

/* These run on the bus's thread, and may block. */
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
    struct hal_bus_thread *thread;
    char *address;
    char fault[FAULT_SIZE]; /* as in hal_bus; for open() alone to set */
    bool misfit;
    _Atomic enum hal_transfer opened;
    atomic_bool closed;
};

/* For run(): returns whether the connection is still open, and at once when it is closed. */
bool hal_connection_sleep(struct hal_connection *connection, int64_t duration_ns);

/* Each type of bus that has connections starts its own struct with this. */
struct hal_threaded_bus {
    struct hal_bus bus;
    struct hal_bus_thread *thread;     /* from the first open */
    struct hal_connection *connection; /* NULL while it is closed */
};

/* Takes `connection`, and has it opened. False with the cause in the bus's `fault`. */
bool hal_threaded_bus_open(struct hal_bus *bus, struct hal_connection *connection);

/* These are members of a hal_bus_type. create() makes a bare hal_threaded_bus. */
struct hal_bus *hal_threaded_bus_create(const struct hal_device_spec *spec);
enum hal_transfer hal_threaded_bus_finish_open(struct hal_bus *bus);
void hal_threaded_bus_close(struct hal_bus *bus);
void hal_threaded_bus_destroy(struct hal_bus *bus);
