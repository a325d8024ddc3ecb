/* Takes the poller from one plant to the next. */
#include <stdlib.h>
#include <string.h>

#include "core/base/alloc.h"
#include "core/base/text.h"
#include "core/monitor/memory.h"
#include "daemon/clock.h"
#include "daemon/service/polled_device.h"
#include "daemon/service/poller.h"

static void carry_channels(struct poller *poller, const struct plant_change *change,
                           struct channel_memory *memories)
{
    const struct plant *plant = change->plant;
    struct source_label *sources = alloc_zeroed(plant->channel_count, sizeof *sources);
    for (size_t i = 0; i < plant->channel_count; i++) {
        size_t was = change->channels.was[i];
        bool is_new = was == PLANT_NOWHERE;
        if (is_new ||
            strcmp(poller->plant->channels[was].setup.name, plant->channels[i].setup.name) != 0)
            memory_save_name(&plant->channels[i], poller->hooks.sink);
        sources[i] = is_new ? source_label_of(&memories[i], poller->now) : poller->sources[was];
        TEXT_SET(memories[i].source, "%s", sources[i].text);
    }
    free(poller->sources);
    poller->sources = sources;
}

/* Returns each new device's status so far. Those that do not go on unbroken are closed before any
 * is opened, since a new one may want the same port or lock. */
static struct device_status *carry_devices(struct poller *poller, const struct plant_change *change)
{
    size_t count = change->plant->device_count;
    struct polled_device **devices = alloc_zeroed(count, sizeof(struct polled_device *));
    struct device_status *statuses = alloc_zeroed(count, sizeof *statuses);
    for (size_t i = 0; i < poller->plant->device_count; i++) {
        size_t index = change->devices.becomes[i];
        if (index != PLANT_NOWHERE)
            statuses[index] = poller->devices[i]->status;
        if (index != PLANT_NOWHERE && change->devices.unbroken[index])
            devices[index] = poller->devices[i];
        else
            polled_device_close(poller->devices[i]);
    }
    free(poller->devices);
    poller->devices = devices;
    return statuses;
}

void poller_reconfigure(struct poller *poller, const struct plant_change *change,
                        const struct alarm_policy *policy, struct snapshot *snapshot,
                        struct channel_memory *memories)
{
    const struct plant *plant = change->plant;
    struct moment now = poller->now = clock_now();
    for (size_t i = 0; i < poller->plant->device_count; i++)
        monitor_hand_over(poller->devices[i]->monitor, change, memories, now);
    carry_channels(poller, change, memories);
    struct device_status *statuses = carry_devices(poller, change);

    poller->plant = plant;
    poller->snapshot = snapshot;
    link_watch_destroy(poller->links);
    poller->links = link_watch_create(plant);
    alarm_timer_reconfigure(&poller->alarms, change, policy, now);
    for (size_t i = 0; i < plant->device_count; i++) {
        if (poller->devices[i]) {
            poller->devices[i]->index = i;
            monitor_reconfigure(poller->devices[i]->monitor, change, i, memories, now);
        } else {
            poller->devices[i] = polled_device_create(poller, i, memories);
            poller->devices[i]->status = statuses[i];
        }
        snapshot_set_device(snapshot, i, &statuses[i]);
    }
    free(statuses);
    api_set_plant(poller->api, plant, snapshot);
    api_recall(poller->api, memories);
    alarm_engine_tick(poller->alarms.engine, now);
}
