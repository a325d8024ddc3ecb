/* Checks a configuration against the devices that are there. */
#include <stdlib.h>

#include "daemon/clock.h"
#include "daemon/config/config.h"

/* Gives up as the daemon would, so that a device that hangs holds up neither a reload nor a stop.
 */
static bool try_open(struct input *input)
{
    while (!input_keep_open(input, clock_now()) && input_is_opening(input))
        clock_sleep(NS_PER_MS / 10);
    return input->state == INPUT_OPEN;
}

void config_check_device(const struct config *config, size_t device, struct findings *findings)
{
    struct hal_device_spec spec = plant_device_spec(&config->plant, device, false);
    struct place place = config->device_places[device];
    const char *id = config->plant.devices[device].id;
    spec.access = HAL_READ_ONLY;
    struct input *input = spec.kind->ops->create(&spec);
    if (spec.channel_count == 0)
        findings_warning(findings, place,
                         "No channel watches [device %s]. Add one with device = %s.", id, id);
    else if (try_open(input))
        input_close(input);
    else if (input->too_small)
        findings_error(findings, place,
                       "[device %s] is %s. Check 'offset', 'size' and each channel's 'base'.", id,
                       input->fault);
    else
        findings_warning(findings, place,
                         "[device %s] would be unreachable: %s. Check the path, and who may "
                         "open it.",
                         id, input->fault);
    spec.kind->ops->destroy(input);
    free((void *)spec.channels);
}
