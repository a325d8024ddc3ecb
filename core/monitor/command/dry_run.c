#include "core/monitor/command/dry_run.h"

#include "core/hal/regs/device.h"
#include "core/monitor/command/sweep.h"

void last_read_decode(struct last_read *read, const struct watched_channel *channel,
                      const struct channel_status *status)
{
    read->current = read->time_ms && channel_live_state(status) != STATE_UNREACHABLE;
    hal_channel_signals(&channel->hardware, read->mapped);
    hal_map_extract(channel->hardware.map, read->mapped, read->words, &read->values);
    read->values.unknown_settings = status->details.not_read_back & ~status->details.settings.known;
}

static const struct channel_status *status_in(const void *statuses, size_t channel)
{
    return (const struct channel_status *)statuses + channel;
}

void dry_run_plan(struct dry_run *dry_run, const struct channel_status *statuses)
{
    size_t channel = dry_run->channel;
    hal_plan_request(&dry_run->plant->channels[channel].hardware, dry_run->request,
                     &dry_run->read->values, &dry_run->procedure);
    dry_run->impact = impact_assess(dry_run->plant, channel, &dry_run->procedure,
                                    (struct status_source){status_in, statuses});
    if (hal_command_kinds[dry_run->request->type].action == HAL_SWEEPS)
        dry_run->obstacle = sweep_obstacle(&statuses[channel]);
}

void dry_run_free(struct dry_run *dry_run)
{
    queue_free(&dry_run->impact.affected);
}
