/* The [device] and [channel] sections. */
#include <inttypes.h>
#include <stdlib.h>
#include <string.h>
#include <strings.h>

#include "core/base/alloc.h"
#include "core/base/text.h"
#include "core/hal/input_kinds.h"
#include "core/hal/regs/sim/scenario.h"
#include "core/model/format_parse.h"
#include "daemon/config/sections.h"

#define FORMAT_ADVICE "Write it with its rate, like 1080i50, 720p59.94, 2160p50 or PAL."

/* Each map is read once, however many channels use it. */
static const struct hal_map *load_map(struct config_reader *reader, const struct ini_entry *entry)
{
    struct config *config = reader->config;
    if (input_kind_has_core(entry->value))
        return &hal_no_map;
    for (size_t i = 0; i < config->map_count; i++)
        if (strcmp(config->maps[i].path, entry->value) == 0)
            return config->maps[i].map;
    struct hal_map *map = hal_map_load(entry->value, config_path(config, entry->value),
                                       entry->place, reader->findings);
    config->maps = alloc_append(config->maps, config->map_count, sizeof *config->maps);
    config->maps[config->map_count++] = (struct loaded_map){alloc_string(entry->value), map};
    return map;
}

static void read_bus(struct config_reader *reader, const struct ini_entry *entry,
                     struct hal_device_spec *hardware)
{
    hardware->kind =
        input_kind_parse(entry->value, &hardware->address, entry->place, reader->findings);
    if (hardware->kind && hardware->kind->address_is_path)
        hardware->address = config_path(reader->config, hardware->address);
}

void config_read_device(struct config_reader *reader, const struct ini_section *section)
{
    static const struct ini_key keys[] = {{"bus", INI_REQUIRED, "mmap:/dev/uio0"},
                                          {"map", INI_OPTIONAL, NULL},
                                          {"access", INI_OPTIONAL, NULL},
                                          {"poll", INI_OPTIONAL, NULL},
                                          {"offset", INI_OPTIONAL, NULL},
                                          {"size", INI_OPTIONAL, NULL},
                                          {"batch", INI_OPTIONAL, NULL}};
    struct findings *findings = reader->findings;
    struct config *config = reader->config;
    struct plant *plant = &config->plant;
    ini_check_keys(section, keys, COUNT_OF(keys), findings);

    size_t index = plant->device_count++;
    plant->devices = alloc_append(plant->devices, index, sizeof *plant->devices);
    config->device_places = alloc_append(config->device_places, index, sizeof(struct place));
    reader->devices = alloc_append(reader->devices, index, sizeof *reader->devices);
    struct device_setup *device = &plant->devices[index];
    TEXT_SET(device->id, "%s", section->id);
    device->poll_ns =
        ini_duration(section, "poll", NS_PER_MS, 10 * NS_PER_S, 10 * NS_PER_MS, findings);
    device->hardware.access =
        ini_choice(section, "access", NAMES(hal_access_names), HAL_MONITOR, findings);
    device->hardware.offset = ini_byte_count(section, "offset", HAL_MAX_WINDOW_OFFSET, 0, findings);
    device->hardware.size = ini_byte_count(section, "size", UINT64_C(1) << 32, 0, findings);
    device->hardware.batch = (unsigned)ini_number(section, "batch", 1, HAL_MAX_BATCH, 0, findings);

    const struct ini_entry *bus = ini_find(section, "bus"), *map = ini_find(section, "map");
    if (bus) {
        read_bus(reader, bus, &device->hardware);
        config->device_places[index] = bus->place;
    }
    const struct input_kind *type = device->hardware.kind;
    struct ini_entry own = {.place = section->place, .value = type ? (char *)type->core : NULL};
    const struct ini_entry *used = map || !own.value ? map : &own;
    /* A bus with a mistake may be one that needs no map. */
    reader->devices[index] =
        (struct device_notes){section->id, used || !type, used ? load_map(reader, used) : NULL};
}

static bool find_device(struct config_reader *reader, const struct ini_entry *entry, size_t *device)
{
    size_t count = reader->config->plant.device_count;
    for (*device = 0; *device < count; ++*device)
        if (strcasecmp(reader->devices[*device].id, entry->value) == 0)
            return true;
    findings_error(reader->findings, entry->place, "There is no [device %s]. %s", entry->value,
                   count ? names_suggest(NAMES_N(reader->devices, count), entry->value).text
                         : "Add that section.");
    return false;
}

static void read_expect(struct config_reader *reader, const struct ini_entry *entry,
                        struct sdi_format_set *expect)
{
    char *copy = alloc_string(entry->value);
    for (char *quote; (quote = strpbrk(copy, "\"'"));)
        *quote = ' ';
    char *rest = copy;
    for (char *item; (item = sdi_format_list_next(&rest));) {
        item = text_trim(item);
        const struct sdi_format *format = sdi_format_parse(item);
        if (!format && *item)
            findings_error(
                reader->findings, entry->place,
                "'%s' is not a video format. " FORMAT_ADVICE " Split a list with commas.", item);
        sdi_set_add(expect, format);
    }
    free(copy);
}

void config_read_name(struct config_reader *reader, const struct ini_section *section,
                      char name[NAME_SIZE])
{
    const struct ini_entry *entry = ini_find(section, "name");
    const char *text = entry ? entry->prose : section->id;
    if (entry && ini_check_utf8(text, entry->place, reader->findings) && strlen(text) >= NAME_SIZE)
        findings_error(reader->findings, entry->place,
                       "This name is over the limit of %d bytes. Shorten it.", NAME_SIZE - 1);
    if (entry && entry->with_quotes) {
        bool fits = strlen(entry->with_quotes) < NAME_SIZE;
        text = fits ? entry->with_quotes : text;
        findings_warning(reader->findings, entry->place,
                         "The outer quotes are no pair, and this name is read as: %s. Put quotes "
                         "of another kind around all of it.",
                         text);
    }
    snprintf(name, NAME_SIZE, "%s", text);
}

static bool is_tag(char *text)
{
    char *equals = strchr(text, '=');
    if (!equals)
        return false;
    *equals = '\0';
    char *name = text_trim(text), *value = text_trim(equals + 1);
    size_t length = strlen(name);
    bool good = config_is_id(name) && config_is_id(value);
    memmove(name + length + 1, value, strlen(value) + 1);
    name[length] = '=';
    return good;
}

/* A channel's tags are the members of a JSON object, which has room for one value of each. */
static void warn_of_repeated_tag(struct config_reader *reader, struct place place, const char *list,
                                 const char *tag)
{
    int name_length = (int)strcspn(tag, "=");
    for (size_t length; *list; list += length + (list[length] == ',')) {
        length = strcspn(list, ",");
        if (strncmp(list, tag, (size_t)name_length + 1) != 0)
            continue;
        findings_warning(reader->findings, place,
                         "The tag '%.*s' is given as both %.*s and %s. Incidents use both, but the "
                         "API and the dashboard show only the last. Give each a name of its own.",
                         name_length, tag, (int)length, list, tag);
        return;
    }
}

/* Makes a list with commas and no spaces. */
static void read_labels(struct config_reader *reader, const struct ini_entry *entry, bool tags,
                        char list[NAME_SIZE])
{
    char *copy = alloc_string(entry ? entry->value : ""), *rest = copy;
    for (char *quote; (quote = strpbrk(copy, "\"'"));)
        *quote = ' ';
    for (char *item; entry && (item = strsep(&rest, ","));) {
        item = text_trim(item);
        size_t used = strlen(list);
        if (*item && !(tags ? is_tag(item) : config_is_id(item)))
            findings_error(reader->findings, entry->place,
                           "'%.80s' is not a %s. " ID_ADVICE ", and split a list with commas.",
                           item, tags ? "tag such as router=A" : "group");
        else if (used + strlen(item) + 1 >= NAME_SIZE)
            findings_error(reader->findings, entry->place,
                           "This list is over the limit of %d bytes.", NAME_SIZE - 1);
        else if (*item && !text_list_has(list, item)) {
            if (tags)
                warn_of_repeated_tag(reader, entry->place, list, item);
            snprintf(list + used, NAME_SIZE - used, "%s%s", used ? "," : "", item);
        }
    }
    free(copy);
}

static void read_setup(struct config_reader *reader, const struct ini_section *section,
                       struct channel_setup *setup)
{
    const struct ini_entry *expect = ini_find(section, "expect"), *quad = ini_find(section, "quad");
    TEXT_SET(setup->id, "%s", section->id);
    config_read_name(reader, section, setup->name);
    read_labels(reader, ini_find(section, "group"), false, setup->groups);
    read_labels(reader, ini_find(section, "tags"), true, setup->tags);
    setup->protected = ini_switch(section, "protected", reader->findings);
    setup->routed = ini_switch(section, "routed", reader->findings);
    setup->reapply = ini_switch(section, "reapply", reader->findings);
    if (quad && !config_is_id(quad->value))
        findings_error(reader->findings, quad->place, "'%.80s' cannot name a quad. " ID_ADVICE ".",
                       quad->value);
    TEXT_SET(setup->quad, "%s", quad ? quad->value : "");
    if (expect)
        read_expect(reader, expect, &setup->expect);
    setup->watch =
        ini_choice(section, "watch", NAMES(channel_watch_names), WATCH_REQUIRED, reader->findings);
}

/* NULL where the channel says nothing to the simulator. */
static struct sim_profile *read_profile(struct config_reader *reader,
                                        const struct ini_section *section)
{
    const struct ini_entry *signal = ini_find(section, "signal");
    if (!signal && !ini_find(section, "scenario"))
        return NULL;
    struct sim_profile *profile = config_own(reader->config, alloc_zeroed(1, sizeof *profile));
    profile->cues = config_own(reader->config, alloc_zeroed(section->count, sizeof *profile->cues));
    if (!sim_signal_parse(signal ? signal->value : SIM_USUAL_SIGNAL, &profile->signal) && signal)
        findings_error(reader->findings, signal->place,
                       "'%s' is not a signal. " FORMAT_ADVICE
                       " It may end with level-b, no-vpid or leg-N, or be none.",
                       signal->value);
    for (size_t at = 0; at < section->count; at++) {
        const struct ini_entry *entry = &section->entries[at];
        if (ini_key_is(entry, "scenario") && *entry->value)
            sim_cue_parse(entry->value, entry->place, &profile->cues[profile->cue_count++],
                          reader->findings);
    }
    return profile;
}

static struct place place_of(const struct ini_section *section, const char *key)
{
    const struct ini_entry *entry = ini_find(section, key);
    return entry ? entry->place : section->place;
}

static void check_direction(struct config_reader *reader, const struct ini_section *section,
                            const struct hal_channel_spec *spec)
{
    for (enum hal_side side = HAL_RX; side <= HAL_TX; side++) {
        const char *lacking = spec->direction & side ? hal_map_lacks(spec->map, side) : NULL;
        if (lacking || spec->direction & side & ~spec->map->sides)
            findings_error(reader->findings, place_of(section, "direction"),
                           "The map %s has no %s%s%s%s. Add it, or change 'direction'.",
                           spec->map->source, side == HAL_RX ? "receiver" : "transmitter",
                           lacking ? " signal '" : "", lacking ? lacking : "", lacking ? "'" : "");
    }
}

/* So that its device is mapped without write permission. */
static void keep_read_only(struct config_reader *reader, const struct ini_section *section,
                           const struct watched_channel *channel)
{
    struct device_setup *device = &reader->config->plant.devices[channel->device];
    if (device->hardware.access == HAL_CONTROL_ACCESS)
        findings_error(reader->findings, section->place,
                       "The %s core is only ever read, and [device %s] has access = control. "
                       "Remove that line.",
                       input_core_name(device->hardware.kind, &channel->hardware), device->id);
    device->hardware.access = HAL_READ_ONLY;
    /* The old recipe for AJA cards, under another name than /dev/ajantv20. */
    if (device->hardware.kind == &hal_mmap_bus.kind && device->hardware.offset == 0x1000 &&
        !config_claim(reader, alloc_printf("aja mapping %s", device->id), 1))
        findings_warning(reader->findings, reader->config->device_places[channel->device],
                         "Mapping an AJA card misses the registers of many models. Write aja:%s, "
                         "with no offset.",
                         device->hardware.address);
}

static void check_against_device(struct config_reader *reader, const struct ini_section *section,
                                 const struct watched_channel *channel)
{
    const struct device_setup *device = &reader->config->plant.devices[channel->device];
    const struct hal_device_spec *hardware = &device->hardware;
    const struct hal_map *map = channel->hardware.map;
    uint64_t extent = hal_map_extent(map, channel->hardware.base);
    if (hardware->size && extent > hardware->size)
        findings_error(reader->findings, place_of(section, "base"),
                       "This channel's registers end at 0x%" PRIX64 ", past the size 0x%" PRIX64
                       " of [device %s]. Lower 'base', or raise 'size'.",
                       extent, hardware->size, device->id);

    const struct input_kind *kind = hardware->kind;
    if (kind && !kind->core && map == &hal_no_map)
        findings_error(reader->findings, section->place,
                       "The %s bus has registers, and needs a map of them.", kind->name);
    if (kind && kind->core && (map != &hal_no_map || channel->hardware.base))
        findings_error(reader->findings, section->place,
                       "The %s bus carries one signal, and takes no 'map' or 'base'.",
                       hardware->kind->name);

    int cleared = hal_map_clear_on_read_signal(map);
    if (hardware->access == HAL_READ_ONLY && cleared >= 0 &&
        !config_claim(reader, alloc_printf("cleared %s %p", device->id, (const void *)map), 1))
        findings_error(
            reader->findings, (struct place){map->source, map->fields[cleared].line},
            "Reading '%s' (clear-on-read) changes the device, and [device %s] has access "
            "= read-only. Remove this line, or use access = monitor.",
            map->core->signals[cleared].name, device->id);

    if (channel->hardware.sim && hardware->kind && hardware->kind != &hal_sim_bus.kind)
        findings_warning(
            reader->findings, section->place,
            "'signal' and 'scenario' only drive a device with bus = sim. Remove them.");
    if (channel->setup.reapply && hardware->access != HAL_CONTROL_ACCESS)
        findings_warning(reader->findings, place_of(section, "reapply"),
                         "Nothing can be applied again unless [device %s] has access = control.",
                         device->id);
}

static bool read_channel(struct config_reader *reader, const struct ini_section *section)
{
    static const struct ini_key keys[] = {
        {"device", INI_REQUIRED, "rack1"},   {"base", INI_OPTIONAL, NULL},
        {"name", INI_OPTIONAL, NULL},        {"expect", INI_OPTIONAL, NULL},
        {"watch", INI_OPTIONAL, NULL},       {"map", INI_OPTIONAL, NULL},
        {"signal", INI_OPTIONAL, NULL},      {"scenario", INI_REPEATED, NULL},
        {"direction", INI_OPTIONAL, NULL},   {"protected", INI_OPTIONAL, NULL},
        {"reapply", INI_OPTIONAL, NULL},     {"quad", INI_OPTIONAL, NULL},
        {"transceiver", INI_OPTIONAL, NULL}, {"group", INI_OPTIONAL, NULL},
        {"tags", INI_OPTIONAL, NULL},        {"routed", INI_OPTIONAL, NULL}};
    ini_check_keys(section, keys, COUNT_OF(keys), reader->findings);
    struct watched_channel channel = {0};
    read_setup(reader, section, &channel.setup);
    channel.hardware.base =
        (uint32_t)ini_byte_count(section, "base", HAL_MAX_OFFSET, 0, reader->findings);
    channel.hardware.direction =
        (unsigned)ini_choice(section, "direction", NAMES(hal_side_names), 0, reader->findings);
    channel.hardware.transceiver =
        (uint32_t)ini_number(section, "transceiver", 0, UINT16_MAX, 0, reader->findings);
    channel.hardware.sim = read_profile(reader, section);

    const struct ini_entry *device = ini_find(section, "device"), *map = ini_find(section, "map");
    channel.hardware.map = map ? load_map(reader, map) : NULL;
    if (!device || !find_device(reader, device, &channel.device))
        return false;
    const struct device_notes *notes = &reader->devices[channel.device];
    if (!map && !notes->has_map)
        findings_error(reader->findings, section->place,
                       "Neither [channel %s] nor [device %s] has a 'map'. Name a map file, or a "
                       "built-in map such as amd-uhd-sdi.",
                       section->id, notes->id);
    if (!map)
        channel.hardware.map = notes->map;
    if (!channel.hardware.map)
        return false;
    check_direction(reader, section, &channel.hardware);
    if (channel.hardware.map->core->read_only)
        keep_read_only(reader, section, &channel);
    check_against_device(reader, section, &channel);

    struct plant *plant = &reader->config->plant;
    plant->channels = alloc_append(plant->channels, plant->channel_count, sizeof channel);
    reader->base_places =
        alloc_append(reader->base_places, plant->channel_count, sizeof(struct place));
    reader->base_places[plant->channel_count] = place_of(section, "base");
    plant->channels[plant->channel_count++] = channel;
    return true;
}

void config_read_channel(struct config_reader *reader, const struct ini_section *section)
{
    reader->lost_channel |= !read_channel(reader, section);
}
