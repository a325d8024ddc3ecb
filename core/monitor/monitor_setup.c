/* Sets a monitor and its channels up: at the start, and when the plant changes. */
#include <stdlib.h>
#include <string.h>

#include "core/base/alloc.h"
#include "core/monitor/memory.h"
#include "core/monitor/monitor.h"
#include "core/monitor/monitor_state.h"

static void apply_setup(struct monitor *monitor, struct monitored_channel *monitored, size_t index,
                        const struct channel_memory *memory, struct moment now)
{
    const struct watched_channel *channel = &monitor->channels.plant->channels[index];
    struct channel_status *status = &monitored->tracker.status;
    monitored->index = index;
    monitored->channel = channel;
    monitored->tracker.setup = &channel->setup;
    status->protected = memory->protected ? memory->protected == SDI_YES : channel->setup.protected;
    status->arming = memory_arming(channel, memory);
    status->schedule_phase = monitor_schedule_phase(monitor, channel->schedule, now.wall_ms);
    status->watch = channel_watch_of(status);
    status->expect = memory->has_expect ? memory->expect : channel->setup.expect;
    /* Saving forgets each, if the configuration now says the same. */
    if (memory->has_expect)
        memory_save_expect(channel, &status->expect, monitor->hooks.sink);
    if (memory->protected)
        memory_save_protection(channel, status->protected, monitor->hooks.sink);
    if (memory->has_watch)
        memory_save_watch(channel, status->arming.own, monitor->hooks.sink);
    if (memory->disarmed_by[0])
        memory_save_disarming(channel, status->arming, monitor->hooks.sink);
    if (!channel->leg)
        monitored->tracker.outside_faults &= ~LEG_FAULTS;
    monitor_revisit(monitor, monitored);
    monitor->specs[monitored - monitor->channels.all].unread = status->watch == WATCH_OFF;
    monitor->unread += status->watch == WATCH_OFF;
    monitor_report_status(monitor, monitored);
}

/* `was` gives each monitored channel's place among the present ones, or is NULL where there are
 * none. */
static void set_up_channels(struct monitor *monitor, const struct plant *plant, size_t device,
                            const size_t *was, const struct channel_memory *memories,
                            struct moment now)
{
    struct device_channels *channels = &monitor->channels;
    struct monitored_channel *before = channels->all;
    monitor->setup = &plant->devices[device];
    monitor->spec = plant_device_spec(plant, device, false);
    monitor->specs = (struct hal_channel_spec *)monitor->spec.channels;
    bool stay_in_place = was && monitor->spec.channel_count == channels->count;
    for (size_t i = 0; stay_in_place && i < channels->count; i++)
        stay_in_place = was[i] == i;
    monitor->unread = channels->count = 0;
    channels->plant = plant;
    monitor->schedules = (struct schedule_memo){.due_ms = INT64_MAX};
    if (!stay_in_place)
        channels->all = alloc_zeroed(monitor->spec.channel_count, sizeof *channels->all);
    backlog_reset(&monitor->backlog, monitor->spec.channel_count);
    for (size_t i = 0; i < plant->channel_count; i++) {
        if (plant->channels[i].device != device)
            continue;
        size_t place = channels->count++;
        struct monitored_channel *monitored = &channels->all[place];
        if (was && was[place] != HAL_NEW_CHANNEL) {
            if (!stay_in_place)
                *monitored = before[was[place]];
        } else {
            tracker_init(&monitored->tracker, &plant->channels[i].setup, &memories[i].totals,
                         monitor->hooks.sink);
            monitored->tracker.status.since_ms = now.wall_ms;
            monitored->tracker.waiting = true;
            monitored->commanded = memories[i].commanded;
            memcpy(monitored->precision, memories[i].precision, sizeof monitored->precision);
        }
        apply_setup(monitor, monitored, i, &memories[i], now);
    }
    if (!stay_in_place)
        free(before);
}

struct monitor *monitor_create(const struct plant *plant, size_t device,
                               const struct channel_memory *memories, struct monitor_hooks hooks,
                               struct moment now)
{
    struct monitor *monitor = alloc_zeroed(1, sizeof *monitor);
    monitor->hooks = hooks;
    monitor->channels.sink = hooks.sink;
    monitor->sequencer.channels = &monitor->channels;
    set_up_channels(monitor, plant, device, NULL, memories, now);
    monitor->ops = monitor->spec.kind->ops;
    monitor->channels.input = monitor->ops->create(&monitor->spec);
    return monitor;
}

void monitor_destroy(struct monitor *monitor)
{
    monitor->ops->destroy(monitor->channels.input);
    backlog_free(&monitor->backlog);
    free(monitor->specs);
    free(monitor->channels.all);
    free(monitor);
}

/* Attributes are known by their place in the map, which may have changed. */
static struct commanded_settings commanded_for(const struct hal_map *map,
                                               const struct hal_map *old_map,
                                               const struct commanded_settings *old_commanded)
{
    struct commanded_settings commanded = {.settings = old_commanded->settings};
    for (size_t old = 0; old < old_map->attribute_count; old++) {
        int attribute = hal_map_attribute(map, old_map->attributes[old].name);
        if (attribute >= 0 && old_commanded->attributes >> old & 1) {
            commanded.attributes |= 1U << attribute;
            commanded.attribute_values[attribute] = old_commanded->attribute_values[old];
        }
    }
    return commanded;
}

void monitor_recall(struct monitor *monitor, size_t channel, const struct channel_memory *memory,
                    const struct watched_channel *read_for, struct moment now)
{
    struct monitored_channel *monitored = device_channels_find(&monitor->channels, channel);
    struct channel_totals stored = memory->totals;
    channel_totals_rearrange(&stored, channel_extras(&read_for->setup),
                             channel_extras(&monitored->channel->setup));
    channel_totals_add(&monitored->tracker.status.totals, &stored);
    monitored->commanded =
        commanded_for(monitored->channel->hardware.map, read_for->hardware.map, &memory->commanded);
    if (memory->has_expect)
        monitor_set_expect(monitor, channel, &memory->expect, HISTORY_ACTOR, now);
    if (memory->protected)
        monitor_protect(monitor, channel, memory->protected == SDI_YES, HISTORY_ACTOR, now);
    if ((memory->has_watch || memory->disarmed_by[0]) && !monitored->commands)
        monitor_set_arming(monitor, channel, memory_arming(monitored->channel, memory),
                           HISTORY_ACTOR, now);
    monitor_revisit(monitor, monitored);
    monitor_report_status(monitor, monitored);
}

void monitor_hand_over(struct monitor *monitor, const struct plant_change *change,
                       struct channel_memory *memories, struct moment now)
{
    for (size_t i = 0; i < monitor->channels.count; i++) {
        struct monitored_channel *monitored = &monitor->channels.all[i];
        const struct channel_status *status = &monitored->tracker.status;
        const struct channel_setup *setup = &monitored->channel->setup;
        size_t index = change->channels.becomes[monitored->index];
        if (index == PLANT_NOWHERE || !change->channels.unbroken[index])
            tracker_pause(&monitored->tracker, now);
        if (index == PLANT_NOWHERE)
            continue;
        memories[index] = (struct channel_memory){
            .totals = status->totals,
            .commanded = commanded_for(change->plant->channels[index].hardware.map,
                                       monitored->channel->hardware.map, &monitored->commanded),
            .protected = status->protected == setup->protected ? SDI_CANNOT_TELL
                                                               : sdi_answer_of(status->protected),
            .has_expect = !expectation_equal(&status->expect, &setup->expect),
            .expect = status->expect,
            .has_watch = status->arming.own != setup->watch,
            .watch = status->arming.own};
        arming_group_names(setup->groups, status->arming.disarmed_by, memories[index].disarmed_by,
                           NAME_SIZE);
        channel_totals_rearrange(&memories[index].totals, channel_extras(setup),
                                 channel_extras(&change->plant->channels[index].setup));
        memcpy(memories[index].precision, monitored->precision, sizeof monitored->precision);
    }
}

void monitor_reconfigure(struct monitor *monitor, const struct plant_change *change, size_t device,
                         const struct channel_memory *memories, struct moment now)
{
    const struct plant *plant = change->plant;
    struct device_channels *channels = &monitor->channels;
    size_t *place_of = alloc_zeroed(plant->channel_count, sizeof *place_of), count = 0;
    for (size_t place = 0; place < channels->count; place++) {
        size_t index = change->channels.becomes[channels->all[place].index];
        if (index != PLANT_NOWHERE)
            place_of[index] = place;
    }
    size_t *was = alloc_zeroed(plant->channel_count, sizeof *was);
    for (size_t i = 0; i < plant->channel_count; i++)
        if (plant->channels[i].device == device)
            was[count++] = change->channels.unbroken[i] ? place_of[i] : HAL_NEW_CHANNEL;

    struct hal_channel_spec *specs_before = monitor->specs;
    set_up_channels(monitor, plant, device, was, memories, now);
    monitor->ops->rearrange(channels->input, was, now);
    monitor->needs_replan = false;
    free(specs_before);
    free(place_of);
    free(was);
}
