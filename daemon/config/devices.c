/* Checks a configuration against the devices that are there. */
#include <stdlib.h>

#include "core/base/text.h"
#include "daemon/clock.h"
#include "daemon/config/config.h"

/* Gives up as the daemon would, so that a device that hangs holds up neither a reload nor a stop.
 */
static bool try_open(struct hal_bus *bus)
{
    const struct hal_bus_type *type = bus->spec->bus;
    struct moment began = clock_now();
    if (!type->open(bus, began))
        return false;
    enum hal_transfer opened = HAL_DONE;
    while (type->finish_open && (opened = type->finish_open(bus)) == HAL_PENDING) {
        if (clock_now().mono_ns - began.mono_ns >= HAL_OPEN_PATIENCE_NS) {
            TEXT_SET(bus->fault, HAL_SLOW_OPEN_FAULT, bus->spec->address);
            break;
        }
        clock_sleep(NS_PER_MS / 10);
    }
    return opened == HAL_DONE;
}

void config_check_device(const struct config *config, size_t device, struct findings *findings)
{
    struct hal_device_spec spec = plant_device_spec(&config->plant, device, false);
    struct place place = config->device_places[device];
    const char *id = config->plant.devices[device].id;
    spec.access = HAL_READ_ONLY;
    struct hal_bus *bus = spec.bus->create(&spec);
    if (spec.channel_count == 0)
        findings_warning(findings, place,
                         "No channel watches [device %s]. Add one with device = %s.", id, id);
    else if (try_open(bus))
        spec.bus->close(bus);
    else if (bus->misfit)
        findings_error(findings, place,
                       "[device %s] is %s. Check 'offset', 'size' and each channel's 'base'.", id,
                       bus->fault);
    else
        findings_warning(findings, place,
                         "[device %s] would be unreachable: %s. Check the path, and who may "
                         "open it.",
                         id, bus->fault);
    spec.bus->destroy(bus);
    free((void *)spec.channels);
}
