/* The [link] sections. */
#include <stdlib.h>
#include <string.h>

#include "core/base/alloc.h"
#include "core/base/text.h"
#include "daemon/config/sections.h"

static void add_leg(struct config_reader *reader, struct place place, const char *id)
{
    struct plant *plant = &reader->config->plant;
    struct link_setup *link = &plant->links[plant->link_count - 1];
    int found = config_find_channel(reader, id);
    struct watched_channel *channel = found >= 0 ? &plant->channels[found] : NULL;
    if (!channel) {
        if (!reader->lost_channel)
            findings_error(reader->findings, place, "There is no [channel %.80s] for this link.",
                           id);
    } else if (channel->leg) {
        findings_error(reader->findings, place, "'%s' is already leg %zu of [link %s].", id,
                       channel->leg, plant->links[channel->link].id);
    } else if (!(hal_channel_sides(&channel->hardware) & HAL_RX)) {
        findings_error(reader->findings, place, "'%s' has no receiver, so it cannot be a leg.", id);
    } else if (link->leg_count < LINK_MAX_LEGS) {
        link->legs[link->leg_count++] = (size_t)(channel - plant->channels);
        channel->link = plant->link_count - 1;
        channel->leg = link->leg_count;
    }
}

static void read_legs(const struct config_value *value)
{
    size_t count = 0;
    for (char *rest = config_copy(value), *id; (id = config_next_word(&rest));)
        if (++count <= LINK_MAX_LEGS)
            add_leg(value->reader, value->entry->place, id);
    if (count != 2 && count != LINK_MAX_LEGS)
        config_refuse(value, "A link has 2 or 4 legs, and this names %zu. List them in order.",
                      count);
}

static const struct config_key keys[] = {
    {"legs", KEY_LIST, .required = "in1, in2, in3, in4", .read = read_legs,
     .is_item = config_is_channel},
    {"name", KEY_NAME, KEY_FIELD(struct link_setup, name), .max = NAME_SIZE - 1},
};

static void read_link(struct config_reader *reader, const struct ini_section *section)
{
    struct plant *plant = &reader->config->plant;
    plant->links = alloc_append(plant->links, plant->link_count, sizeof *plant->links);
    struct link_setup *link = &plant->links[plant->link_count++];
    TEXT_SET(link->id, "%s", section->id);
    TEXT_SET(link->name, "%s", section->id);
    config_read_keys(reader, section, config_link.keys, link);
}

const struct section_kind config_link = {"link", "uhd1", 8192, CONFIG_KEYS(keys),
                                         .read = read_link};
