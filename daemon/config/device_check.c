/* Checks a configuration against the devices that are there. */
#include <stdlib.h>

#include "core/hal/regs/plan.h"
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

static void warn_if_death_is_unseen(const struct hal_device_spec *spec, const char *id,
                                    struct place place, struct findings *findings)
{
    struct hal_plan plan = hal_plan_build(spec);
    if (hal_plan_can_read_all_ones(&plan, spec))
        findings_warning(findings, place,
                         "The channels of [device %s] fill all of its registers, so a dead board, "
                         "which reads all ones, cannot be told from one that works. Add an "
                         "'identity' or a 'heartbeat' to its map.",
                         id);
    hal_plan_free(&plan);
}

void config_check_device(const struct config *config, size_t device, struct findings *findings)
{
    struct hal_device_spec spec = plant_device_spec(&config->plant, device, false);
    struct place place = config->device_places[device];
    const char *id = config->plant.devices[device].id;
    warn_if_death_is_unseen(&spec, id, place, findings);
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
