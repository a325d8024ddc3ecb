/* Which channel a notifier shows on which of a multiviewer's displays. */
#include <stdlib.h>
#include <string.h>

#include "core/base/alloc.h"
#include "core/base/text.h"
#include "daemon/config/notify.h"
#include "daemon/notify/umd.h"

struct wall {
    struct display *displays;
    size_t count;
};

static void add(struct wall *wall, size_t channel, uint64_t index)
{
    wall->displays = alloc_append(wall->displays, wall->count, sizeof *wall->displays);
    wall->displays[wall->count++] = (struct display){channel, (uint16_t)index};
}

static void read_display(struct config_reader *reader, const struct notifier_setup *setup,
                         struct place place, char *item, struct wall *wall)
{
    const struct plant *plant = &reader->config->plant;
    char *number = item;
    const char *id = text_trim(strsep(&number, "="));
    uint64_t index;
    if (!number || !text_to_number(text_trim(number), &index) || index > UMD_HIGHEST_INDEX) {
        findings_error(reader->findings, place,
                       "'%.80s' needs a display from 0 to %d. For example: displays = cam1=0, "
                       "cam2=1",
                       id, UMD_HIGHEST_INDEX);
        return;
    }
    size_t channel = plant_find_channel(plant, id);
    int earlier = config_claim(reader, alloc_printf("display %u of %s", (unsigned)index, setup->id),
                               place.line);
    if (channel == plant->channel_count) {
        if (!reader->lost_channel)
            findings_error(reader->findings, place, "There is no [channel %.80s] to display.", id);
    } else if (!notifier_covers(setup, &plant->channels[channel].setup)) {
        findings_error(reader->findings, place,
                       "'%s' is outside this notifier's 'group', so its alarms would not show.",
                       id);
    } else if (earlier) {
        findings_error(reader->findings, place, "Display %u is already used on line %d.",
                       (unsigned)index, earlier);
    } else {
        add(wall, channel, index);
    }
}

void config_read_notifier_displays(struct config_reader *reader, const struct ini_section *section,
                                   struct notifier_setup *setup)
{
    const struct plant *plant = &reader->config->plant;
    struct wall wall = {0};
    bool listed = false;
    for (size_t at = 0; at < section->count; at++) {
        const struct ini_entry *entry = &section->entries[at];
        if (!ini_key_is(entry, "displays") || !*entry->value)
            continue;
        listed = true;
        char *copy = alloc_string(entry->value), *rest = copy;
        for (char *item; (item = strsep(&rest, ","));)
            if (*text_trim(item))
                read_display(reader, setup, entry->place, item, &wall);
        free(copy);
    }
    for (size_t i = 0; !listed && i < plant->channel_count; i++)
        if (notifier_covers(setup, &plant->channels[i].setup))
            add(&wall, i, wall.count);
    setup->displays = config_own(reader->config, wall.displays);
    setup->display_count = wall.count;
}
