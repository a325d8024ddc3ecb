/* A bus that a worker opens and closes.
 *
 * Ownership and threading: as in worker.h. */
#pragma once

#include "core/hal/regs/bus/bus.h"
#include "core/hal/worker.h"

struct hal_threaded_bus {
    struct hal_bus bus;
    struct hal_worker worker;
};

/* Takes `connection`, and has it opened. False with the cause in the bus's `fault`. */
bool hal_threaded_bus_open(struct hal_bus *bus, struct hal_connection *connection);

/* These are members of a hal_bus_type. */
struct hal_bus *hal_threaded_bus_create(const struct hal_device_spec *spec);
enum hal_transfer hal_threaded_bus_finish_open(struct hal_bus *bus);
void hal_threaded_bus_close(struct hal_bus *bus);
void hal_threaded_bus_destroy(struct hal_bus *bus);
