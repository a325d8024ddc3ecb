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
    size_t found = plant_find_channel(plant, id);
    struct watched_channel *channel = found < plant->channel_count ? &plant->channels[found] : NULL;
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

void config_read_link(struct config_reader *reader, const struct ini_section *section)
{
    static const struct ini_key keys[] = {{"legs", INI_REQUIRED, "in1, in2, in3, in4"},
                                          {"name", INI_OPTIONAL, NULL}};
    ini_check_keys(section, keys, COUNT_OF(keys), reader->findings);
    struct plant *plant = &reader->config->plant;
    plant->links = alloc_append(plant->links, plant->link_count, sizeof *plant->links);
    struct link_setup *link = &plant->links[plant->link_count++];
    *link = (struct link_setup){0};
    TEXT_SET(link->id, "%s", section->id);
    config_read_name(reader, section, link->name);

    const struct ini_entry *legs = ini_find(section, "legs");
    if (!legs)
        return;
    char *copy = alloc_string(legs->value), *rest = copy;
    size_t count = 0;
    for (char *id; (id = strsep(&rest, ", \t\"'"));)
        if (*id && ++count <= LINK_MAX_LEGS)
            add_leg(reader, legs->place, id);
    free(copy);
    if (count != 2 && count != LINK_MAX_LEGS)
        findings_error(reader->findings, legs->place,
                       "A link has 2 or 4 legs, and this names %zu. List them in order.", count);
}
