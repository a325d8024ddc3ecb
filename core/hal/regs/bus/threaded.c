#include "core/hal/regs/bus/threaded.h"

#include <stdlib.h>

#include "core/base/alloc.h"

static struct hal_worker *worker_of(struct hal_bus *bus)
{
    return &((struct hal_threaded_bus *)bus)->worker;
}

struct hal_bus *hal_threaded_bus_create(const struct hal_device_spec *spec)
{
    struct hal_threaded_bus *self = alloc_zeroed(1, sizeof *self);
    self->bus.spec = spec;
    return &self->bus;
}

bool hal_threaded_bus_open(struct hal_bus *bus, struct hal_connection *connection)
{
    return hal_worker_open(worker_of(bus), connection, bus->spec->address, bus->fault);
}

enum hal_transfer hal_threaded_bus_finish_open(struct hal_bus *bus)
{
    enum hal_transfer opened = hal_worker_finish_open(worker_of(bus), bus->fault);
    bus->too_small = opened == HAL_FAILED && worker_of(bus)->connection->too_small;
    return opened;
}

void hal_threaded_bus_close(struct hal_bus *bus)
{
    hal_worker_close(worker_of(bus));
}

void hal_threaded_bus_destroy(struct hal_bus *bus)
{
    hal_worker_stop(worker_of(bus));
    free(bus);
}
