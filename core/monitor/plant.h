/* The devices and channels that one daemon watches, as configured.
 *
 * Ownership: whoever loaded it. Threading: constant once loaded, so any thread may read it. */
#pragma once

#include "core/hal/regs/bus/bus.h"
#include "core/model/plant/pair.h"
#include "core/model/plant/preset.h"
#include "core/model/plant/schedule.h"
#include "core/monitor/channel_handle.h"

struct device_setup {
    char id[ID_SIZE];
    struct hal_device_spec hardware; /* its `channels` are ignored: see watched_channel */
    int64_t poll_ns;
};

struct watched_channel {
    struct channel_setup setup;
    size_t device; /* which device_setup */
    struct hal_channel_spec hardware;
    size_t link;                            /* which link_setup, if it is a leg of one */
    size_t leg;                             /* from 1; 0 if it is none */
    size_t pair;                            /* which pair_setup, from 1; 0 if it is in none */
    const struct schedule *schedule;        /* one of the plant's, or NULL */
    uint32_t target;                        /* of availability, as in target.h */
    bool alarms_on_black, alarms_on_freeze; /* it can see that, and the alarm is enabled */
};

struct pair_setup {
    char id[ID_SIZE];
    char name[NAME_SIZE];
    size_t legs[PAIR_LEGS]; /* which watched_channel each is */
    uint32_t target;        /* of availability, as in target.h */
};

enum { LINK_MAX_LEGS = 4 };

/* Two or four inputs that carry one picture. */
struct link_setup {
    char id[ID_SIZE];
    char name[NAME_SIZE];
    size_t legs[LINK_MAX_LEGS]; /* which watched_channel each is */
    size_t leg_count;
};

/* Everything that one daemon watches. A place is an index into one of these arrays, and means
 * nothing in another plant. */
struct plant {
    struct device_setup *devices;
    size_t device_count;
    struct watched_channel *channels;
    size_t channel_count;
    struct link_setup *links;
    size_t link_count;
    struct pair_setup *pairs;
    size_t pair_count;
    struct schedule *schedules;
    size_t schedule_count;
    struct preset *presets;
    size_t preset_count;
    const char *site;            /* names this daemon in every message */
    struct handle_table handles; /* once the daemon runs it */
};

/* The spec of a device. Its channels that are not watched are unread, unless `all` is set. The
 * caller frees its `channels`. */
struct hal_device_spec plant_device_spec(const struct plant *plant, size_t device, bool all);

/* NULL for a channel that is in no pair. */
static inline const struct pair_setup *plant_pair_of(const struct plant *plant,
                                                     const struct watched_channel *channel)
{
    return channel->pair ? &plant->pairs[channel->pair - 1] : NULL;
}

static inline enum pair_role pair_role_of(const struct pair_setup *pair, size_t channel)
{
    return pair->legs[PAIR_MAIN] == channel ? PAIR_MAIN : PAIR_BACKUP;
}

/* The place of the pair's other leg. */
static inline size_t pair_partner_of(const struct pair_setup *pair, size_t channel)
{
    return pair->legs[!pair_role_of(pair, channel)];
}

/* The place of the channel with this id in any letter case, or the count of channels. */
size_t plant_find_channel(const struct plant *plant, const char *id);
