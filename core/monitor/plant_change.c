#include "core/monitor/plant_change.h"

#include <stdlib.h>
#include <string.h>

#include "core/base/alloc.h"
#include "core/hal/regs/sim/scenario.h"
#include "core/monitor/id_index.h"

/* Frees both indexes. */
static struct succession match(struct id_index before, struct id_index after)
{
    struct succession found = {.was = alloc_zeroed(after.count, sizeof(size_t)),
                               .becomes = alloc_zeroed(before.count, sizeof(size_t)),
                               .unbroken = alloc_zeroed(after.count, sizeof(bool))};
    for (size_t i = 0; i < before.count; i++)
        found.becomes[i] = PLANT_NOWHERE;
    for (const struct id_entry *entry = after.entries; entry < after.entries + after.count;
         entry++) {
        size_t *was = &found.was[entry->place];
        *was = PLANT_NOWHERE;
        if (id_index_find(&before, entry->id, was))
            found.becomes[*was] = entry->place;
        else
            found.added++;
    }
    found.removed = before.count - (after.count - found.added);
    id_index_free(&before);
    id_index_free(&after);
    return found;
}

static bool same_bus(const struct hal_device_spec *a, const struct hal_device_spec *b)
{
    return a->kind == b->kind &&
           (!a->kind->address_example || strcmp(a->address, b->address) == 0) &&
           a->offset == b->offset && a->size == b->size && a->access == b->access &&
           a->batch == b->batch;
}

static bool same_wiring(const struct hal_channel_spec *a, const struct hal_channel_spec *b)
{
    return a->base == b->base && a->direction == b->direction && a->transceiver == b->transceiver &&
           sim_profile_equal(a->sim, b->sim) && hal_map_equal(a->map, b->map);
}

struct plant_change plant_change_find(const struct plant *before, const struct plant *after)
{
    struct succession devices = match(id_index_of_devices(before), id_index_of_devices(after));
    struct succession channels = match(id_index_of_channels(before), id_index_of_channels(after));
    for (size_t i = 0; i < after->device_count; i++) {
        if (devices.was[i] == PLANT_NOWHERE)
            continue;
        devices.unbroken[i] =
            same_bus(&before->devices[devices.was[i]].hardware, &after->devices[i].hardware);
        devices.rewired += !devices.unbroken[i];
    }
    for (size_t i = 0; i < after->channel_count; i++) {
        if (channels.was[i] == PLANT_NOWHERE)
            continue;
        const struct watched_channel *old = &before->channels[channels.was[i]];
        const struct watched_channel *channel = &after->channels[i];
        channels.unbroken[i] = devices.unbroken[channel->device] &&
                               devices.was[channel->device] == old->device &&
                               same_wiring(&old->hardware, &channel->hardware);
        channels.rewired += !channels.unbroken[i];
    }
    return (struct plant_change){after, devices, channels};
}

static void succession_free(struct succession *succession)
{
    free(succession->was);
    free(succession->becomes);
    free(succession->unbroken);
}

void plant_change_free(struct plant_change *change)
{
    succession_free(&change->devices);
    succession_free(&change->channels);
    *change = (struct plant_change){0};
}
