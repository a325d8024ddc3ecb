/* Gives each of a device's channels a station: at the start, and when the plant changes. */
#include <stdlib.h>
#include <string.h>

#include "core/base/alloc.h"
#include "core/monitor/memory.h"
#include "core/monitor/monitor_state.h"

static void apply_setup(struct monitor *monitor, struct station *station, size_t index,
                        const struct channel_memory *memory)
{
    const struct watched_channel *channel = &monitor->stations.plant->channels[index];
    struct channel_status *status = &station->tracker.status;
    station->index = index;
    station->channel = channel;
    station->tracker.setup = &channel->setup;
    status->protected = memory->protected ? memory->protected == SDI_YES : channel->setup.protected;
    status->watch = memory->has_watch ? memory->watch : channel->setup.watch;
    /* Saving forgets either, if the configuration now says the same. */
    if (memory->protected)
        memory_save_protection(channel, status->protected, monitor->hooks.sink);
    if (memory->has_watch)
        memory_save_watch(channel, status->watch, monitor->hooks.sink);
    if (!channel->leg)
        station->tracker.outside_faults &= ~LEG_FAULTS;
    station->tracker.waiting = true;
    monitor->channels[station - monitor->stations.all].unread = status->watch == WATCH_OFF;
    monitor->unread += status->watch == WATCH_OFF;
    monitor_show(monitor, station);
}

/* `was` gives each station's place among the present ones, or is NULL where there are none. */
static void seat(struct monitor *monitor, const struct plant *plant, size_t device,
                 const size_t *was, const struct channel_memory *memories, struct moment now)
{
    struct stations *stations = &monitor->stations;
    struct station *before = stations->all;
    monitor->setup = &plant->devices[device];
    monitor->spec = plant_device_spec(plant, device, false);
    monitor->channels = (struct hal_channel_spec *)monitor->spec.channels;
    monitor->unread = stations->count = 0;
    stations->plant = plant;
    stations->all = alloc_zeroed(monitor->spec.channel_count, sizeof *stations->all);
    for (size_t i = 0; i < plant->channel_count; i++) {
        if (plant->channels[i].device != device)
            continue;
        size_t place = stations->count++;
        struct station *station = &stations->all[place];
        if (was && was[place] != HAL_NEWCOMER) {
            *station = before[was[place]];
        } else {
            tracker_init(&station->tracker, &plant->channels[i].setup, &memories[i].totals,
                         monitor->hooks.sink);
            station->tracker.status.since_ms = now.wall_ms;
            station->wishes = memories[i].wishes;
            memcpy(station->precision, memories[i].precision, sizeof station->precision);
        }
        apply_setup(monitor, station, i, &memories[i]);
    }
    free(before);
}

struct monitor *monitor_create(const struct plant *plant, size_t device,
                               const struct channel_memory *memories, struct monitor_hooks hooks,
                               struct moment now)
{
    struct monitor *monitor = alloc_zeroed(1, sizeof *monitor);
    monitor->hooks = hooks;
    monitor->stations.sink = hooks.sink;
    monitor->sequencer.stations = &monitor->stations;
    seat(monitor, plant, device, NULL, memories, now);
    monitor->stations.device = hal_device_create(&monitor->spec);
    return monitor;
}

void monitor_destroy(struct monitor *monitor)
{
    hal_device_destroy(monitor->stations.device);
    free(monitor->channels);
    free(monitor->stations.all);
    free(monitor);
}

/* Attributes are known by their place in the map, which may have changed. */
static struct channel_wishes wishes_for(const struct hal_map *map, const struct hal_map *old_map,
                                        const struct channel_wishes *old_wishes)
{
    struct channel_wishes wishes = {.settings = old_wishes->settings};
    for (size_t old = 0; old < old_map->attribute_count; old++) {
        int attribute = hal_map_attribute(map, old_map->attributes[old].name);
        if (attribute >= 0 && old_wishes->attributes >> old & 1) {
            wishes.attributes |= 1U << attribute;
            wishes.attribute_values[attribute] = old_wishes->attribute_values[old];
        }
    }
    return wishes;
}

void monitor_recall(struct monitor *monitor, size_t channel, const struct channel_memory *memory,
                    const struct hal_map *map, struct moment now)
{
    struct station *station = stations_find(&monitor->stations, channel);
    channel_totals_add(&station->tracker.status.totals, &memory->totals);
    station->wishes = wishes_for(station->channel->hardware.map, map, &memory->wishes);
    if (memory->protected)
        monitor_protect(monitor, channel, memory->protected == SDI_YES, HISTORY_ACTOR, now);
    if (memory->has_watch && !station->commands)
        monitor_set_watch(monitor, channel, memory->watch, HISTORY_ACTOR, now);
    station->tracker.waiting = true;
    monitor_show(monitor, station);
}

void monitor_hand_over(struct monitor *monitor, const struct plant_change *change,
                       struct channel_memory *memories, struct moment now)
{
    for (size_t i = 0; i < monitor->stations.count; i++) {
        struct station *station = &monitor->stations.all[i];
        const struct channel_status *status = &station->tracker.status;
        const struct channel_setup *setup = &station->channel->setup;
        size_t index = change->channels.becomes[station->index];
        if (index == PLANT_NOWHERE || !change->channels.unbroken[index])
            tracker_pause(&station->tracker, now);
        if (index == PLANT_NOWHERE)
            continue;
        memories[index] = (struct channel_memory){
            .totals = status->totals,
            .wishes = wishes_for(change->plant->channels[index].hardware.map,
                                 station->channel->hardware.map, &station->wishes),
            .protected = status->protected == setup->protected ? SDI_CANNOT_TELL
                                                               : sdi_answer_of(status->protected),
            .has_watch = status->watch != setup->watch,
            .watch = status->watch};
        memcpy(memories[index].precision, station->precision, sizeof station->precision);
    }
}

void monitor_follow(struct monitor *monitor, const struct plant_change *change, size_t device,
                    const struct channel_memory *memories, struct moment now)
{
    const struct plant *plant = change->plant;
    struct stations *stations = &monitor->stations;
    size_t *place_of = alloc_zeroed(plant->channel_count, sizeof *place_of), count = 0;
    for (size_t place = 0; place < stations->count; place++) {
        size_t index = change->channels.becomes[stations->all[place].index];
        if (index != PLANT_NOWHERE)
            place_of[index] = place;
    }
    size_t *was = alloc_zeroed(plant->channel_count, sizeof *was);
    for (size_t i = 0; i < plant->channel_count; i++)
        if (plant->channels[i].device == device)
            was[count++] = change->channels.unbroken[i] ? place_of[i] : HAL_NEWCOMER;

    struct hal_channel_spec *specs_before = monitor->channels;
    seat(monitor, plant, device, was, memories, now);
    hal_device_rearrange(stations->device, was, now);
    monitor->needs_replan = false;
    free(specs_before);
    free(place_of);
    free(was);
}
