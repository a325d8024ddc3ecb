/* The [pair] sections. */
#include "core/base/alloc.h"
#include "core/base/text.h"
#include "daemon/config/sections.h"

static void read_leg(const struct config_value *value)
{
    struct plant *plant = &value->reader->config->plant;
    const char *id = value->entry->value;
    int found = config_find_channel(value->reader, id);
    struct watched_channel *channel = found >= 0 ? &plant->channels[found] : NULL;
    if (!channel) {
        if (!value->reader->lost_channel)
            config_refuse(value, "There is no [channel %.80s]. Name one channel as '%s'.", id,
                          value->key->name);
    } else if (channel->pair) {
        config_refuse(value, "'%s' is already a leg of [pair %s].", id,
                      plant_pair_of(plant, channel)->id);
    } else if (!(hal_channel_sides(&channel->hardware) & HAL_RX)) {
        config_refuse(value, "'%s' has no receiver, so it cannot be a leg of a pair.", id);
    } else {
        *(size_t *)value->field = (size_t)found;
        channel->pair = plant->pair_count;
    }
}

#define FIELD(member) KEY_FIELD(struct pair_setup, member)

static const struct config_key keys[] = {
    {"main", KEY_OTHER, FIELD(legs[PAIR_MAIN]), .required = "pgm-a", .read = read_leg},
    {"backup", KEY_OTHER, FIELD(legs[PAIR_BACKUP]), .required = "pgm-b", .read = read_leg},
    {"target", KEY_OTHER, FIELD(target), .read = config_read_target},
    {"name", KEY_NAME, FIELD(name), .max = NAME_SIZE - 1},
};

static void read_pair(struct config_reader *reader, const struct ini_section *section)
{
    struct plant *plant = &reader->config->plant;
    plant->pairs = alloc_append(plant->pairs, plant->pair_count, sizeof *plant->pairs);
    struct pair_setup *pair = &plant->pairs[plant->pair_count++];
    TEXT_SET(pair->id, "%s", section->id);
    TEXT_SET(pair->name, "%s", section->id);
    config_read_keys(reader, section, config_pair.keys, pair);
}

const struct section_kind config_pair = {"pair", "programme", 8192, CONFIG_KEYS(keys),
                                         .read = read_pair};
