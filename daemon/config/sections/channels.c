/* The [channel] sections. */
#include <inttypes.h>
#include <stdlib.h>
#include <string.h>

#include "core/base/alloc.h"
#include "core/base/text.h"
#include "core/hal/input_kinds.h"
#include "core/hal/regs/sim/scenario.h"
#include "core/model/signal/format_parse.h"
#include "daemon/config/sections.h"
#include "daemon/config/sections/channel_content.h"

static void read_device_id(const struct config_value *value)
{
    const struct plant *plant = value->reader->plant;
    const char *id = value->entry->value;
    int number = config_claim(value->reader, alloc_printf("device %s", id), 0);
    if (number) {
        *(size_t *)value->field = (size_t)number - 1;
        return;
    }
    const char **ids = alloc_zeroed(plant->device_count, sizeof *ids);
    for (size_t i = 0; i < plant->device_count; i++)
        ids[i] = plant->devices[i].id;
    config_refuse(value, "There is no [device %s]. %s", id,
                  plant->device_count ? names_suggest(NAMES_N(ids, plant->device_count), id).text
                                      : "Add that section.");
    free(ids);
}

static void read_map(const struct config_value *value)
{
    *(const struct hal_map **)value->field =
        config_load_map(value->reader, value->entry->value, value->entry->place);
}

static bool is_format(void *reader, const char *text)
{
    (void)reader;
    return expectation_add(&(struct expectation){0}, text, &(struct expectation_text){0}) !=
           EXPECT_REFUSED;
}

static bool is_id(void *reader, const char *text)
{
    (void)reader;
    return config_is_id(text);
}

static void read_expect(const struct config_value *value)
{
    char *copy = alloc_string(value->entry->value);
    for (char *quote; (quote = strpbrk(copy, "\"'"));)
        *quote = ' ';
    char *rest = copy;
    for (char *item; (item = sdi_format_list_next(&rest));) {
        item = text_trim(item);
        struct expectation_text why;
        enum expect_outcome outcome =
            *item ? expectation_add(value->field, item, &why) : EXPECT_ADDED;
        if (outcome == EXPECT_REFUSED)
            config_refuse(value, "%s", why.text);
        else if (outcome == EXPECT_FULL)
            findings_warning(value->reader->findings, value->entry->place,
                             "Of '%s', only the format is checked. %s", item, why.text);
    }
    free(copy);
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
static void read_labels(const struct config_value *value)
{
    bool tags = value->key->is_item == config_is_pair;
    char *copy = alloc_string(value->entry->value), *rest = copy, list[NAME_SIZE];
    const char **field = value->field;
    TEXT_SET(list, "%s", *field);
    for (char *quote; (quote = strpbrk(copy, "\"'"));)
        *quote = ' ';
    for (char *item; (item = strsep(&rest, ","));) {
        item = text_trim(item);
        size_t used = strlen(list);
        if (*item && !(tags ? is_tag(item) : config_is_id(item)))
            config_refuse(value,
                          "'%.80s' is not a %s. " ID_ADVICE ", and split a list with commas.", item,
                          tags ? "tag such as router=A" : "group");
        else if (used + strlen(item) + 1 >= NAME_SIZE)
            config_refuse(value, "This list is over the limit of %d bytes.", NAME_SIZE - 1);
        else if (*item && !text_list_has(list, item)) {
            if (tags)
                warn_of_repeated_tag(value->reader, value->entry->place, list, item);
            snprintf(list + used, NAME_SIZE - used, "%s%s", used ? "," : "", item);
        }
    }
    *field = config_own(value->reader, alloc_string(list));
    free(copy);
}

/* Its row comes after that of 'base'. */
static void read_stride(const struct config_value *value)
{
    uint32_t *base = &((struct watched_channel *)value->target)->hardware.base;
    uint64_t stride;
    if (!text_to_number(value->entry->value, &stride) || stride > value->key->max)
        config_refuse(value,
                      "'%.80s' is not a usable 'stride'. Write the bytes from one channel's 'base' "
                      "to the next, such as 0x100.",
                      value->entry->value);
    else if (*base + stride * value->section->ordinal > HAL_MAX_OFFSET)
        config_refuse(value, "This 'stride' takes a channel's 'base' past the limit of 2 GiB.");
    else
        *base += (uint32_t)(stride * value->section->ordinal);
}

static void read_quad(const struct config_value *value)
{
    if (!config_is_id(value->entry->value))
        config_refuse(value, "'%.80s' cannot name a quad. " ID_ADVICE ".", value->entry->value);
    text_format(value->field, value->key->size, "%s", value->entry->value);
}

/* A channel has none unless it says something to the simulator. */
static struct sim_profile *profile_of(const struct config_value *value)
{
    struct sim_profile **profile = value->field;
    if (!*profile) {
        *profile = config_own(value->reader, alloc_zeroed(1, sizeof **profile));
        (*profile)->cues = config_own(
            value->reader, alloc_zeroed(value->section->count, sizeof *(*profile)->cues));
        sim_signal_parse(SIM_USUAL_SIGNAL, &(*profile)->signal);
    }
    return *profile;
}

static void read_cable(const struct config_value *value, const char *id)
{
    int found = config_find_channel(value->reader, id);
    const struct watched_channel *far = found < 0 ? NULL : &value->reader->plant->channels[found];
    if (!far || far->device != ((struct watched_channel *)value->target)->device ||
        !(hal_channel_sides(&far->hardware) & HAL_TX)) {
        config_refuse(
            value, "'%.80s' is no transmitter of this device that comes before this channel.", id);
        return;
    }
    struct sim_profile *profile = profile_of(value);
    profile->signal = (struct sim_signal){0};
    profile->cabled = true;
    profile->cabled_to = far->hardware.base;
}

static void read_signal(const struct config_value *value)
{
    if (strncasecmp(value->entry->value, "from ", strlen("from ")) == 0)
        read_cable(value, text_trim(config_copy(value) + strlen("from ")));
    else if (!sim_signal_parse(value->entry->value, &profile_of(value)->signal))
        config_refuse(value,
                      "'%s' is not a signal. %s It may end with level-b, no-vpid, leg-N, HLG or "
                      "PQ, or be none.",
                      value->entry->value, sdi_format_advice(value->entry->value).text);
}

static void read_scenario(const struct config_value *value)
{
    struct sim_profile *profile = profile_of(value);
    sim_cue_parse(value->entry->value, value->entry->place, &profile->cues[profile->cue_count++],
                  value->reader->findings);
}

#define FIELD(member) KEY_FIELD(struct watched_channel, member)
#define POINTER(member) .offset = offsetof(struct watched_channel, member)

static const struct config_key keys[] = {
    {"device", KEY_OTHER, FIELD(device), .required = "rack1", .read = read_device_id},
    {"base", KEY_NUMBER, FIELD(hardware.base), .fallback = "0", .max = HAL_MAX_OFFSET},
    {"stride", KEY_NUMBER, .fallback = "0", .max = HAL_MAX_OFFSET, .read = read_stride},
    {"index", KEY_NUMBER, FIELD(hardware.index), .fallback = "0", .max = HAL_MAX_INDEX},
    {"name", KEY_NAME, FIELD(setup.name), .max = NAME_SIZE - 1},
    {"expect", KEY_LIST, FIELD(setup.expect), .read = read_expect, .is_item = is_format},
    {"watch", KEY_CHOICE, FIELD(setup.watch), .fallback = "required",
     KEY_CHOICES(channel_watch_names)},
    {"required_during", KEY_OTHER, .read = config_read_required_during},
    {"audio", KEY_LIST, .read = config_read_audio, .is_item = config_is_audio_channel},
    {"silence_below", KEY_OTHER, .fallback = "-60", .read = config_read_silence_level},
    {"silence_after", KEY_DURATION, FIELD(setup.requirement.silence_ns), .fallback = "10s",
     .min = 100 * NS_PER_MS, .max = 3600 * NS_PER_S},
    {"programme", KEY_LIST, .read = config_read_programme, .is_item = config_is_audio_channel},
    {"loudness", KEY_OTHER, .read = config_read_loudness},
    {"loudness_tolerance", KEY_OTHER, .fallback = "3", .read = config_read_loudness_tolerance},
    {"loudness_window", KEY_DURATION, .fallback = "1m", .min = 3 * NS_PER_S, .max = 3600 * NS_PER_S,
     .read = config_read_loudness_window},
    {"true_peak", KEY_OTHER, .read = config_read_true_peak},
    {"require", KEY_LIST, .read = config_read_require, .is_item = config_is_requirable},
    {"empty_after", KEY_DURATION, FIELD(setup.requirement.empty_ns), .fallback = "1m",
     .min = NS_PER_S, .max = 86400 * NS_PER_S},
    {"map", KEY_TEXT, POINTER(hardware.map), .read = read_map},
    {"signal", KEY_OTHER, POINTER(hardware.sim), .read = read_signal},
    {"scenario", KEY_OTHER, POINTER(hardware.sim), .repeats = true, .read = read_scenario},
    {"direction", KEY_CHOICE, FIELD(hardware.direction), KEY_CHOICES(hal_side_names)},
    {"protected", KEY_SWITCH, FIELD(setup.protected), .fallback = "no"},
    {"reapply", KEY_SWITCH, FIELD(setup.reapply), .fallback = "no"},
    {"quad", KEY_OTHER, FIELD(setup.quad), .read = read_quad},
    {"transceiver", KEY_NUMBER, FIELD(hardware.transceiver), .fallback = "0", .max = UINT16_MAX},
    {"group", KEY_LIST, POINTER(setup.groups), .max = NAME_SIZE - 1, .repeats = true,
     .read = read_labels, .is_item = is_id},
    {"tags", KEY_LIST, POINTER(setup.tags), .max = NAME_SIZE - 1, .repeats = true,
     .read = read_labels, .is_item = config_is_pair},
    {"target", KEY_OTHER, FIELD(target), .read = config_read_target},
    {"routed", KEY_SWITCH, FIELD(setup.routed), .fallback = "no"},
};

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

static void refuse_intrusive_field(struct config_reader *reader, const struct device_setup *device,
                                   const struct hal_map *map)
{
    const struct hal_field *field = hal_map_intrusive_field(map);
    if (!field || config_claim(reader, alloc_printf("cleared %s %s", device->id, map->source), 1))
        return;
    const char *why = field->kind == HAL_CLEAR_ON_READ ? "clear-on-read"
                      : field->latch                   ? "its latch is written first"
                                                       : "its page is selected first";
    findings_error(reader->findings, (struct place){map->source, field->line},
                   "Reading '%s' (%s) changes the device, and [device %s] has access = read-only. "
                   "Remove this line, or use access = monitor.",
                   field->name, why, device->id);
}

static void check_register_bits(struct config_reader *reader, const struct ini_section *section,
                                const struct watched_channel *channel)
{
    const struct device_setup *device = &reader->config->plant.devices[channel->device];
    const struct hal_map *map = channel->hardware.map;
    int bits = (int)map->register_bits;
    int others = config_claim(reader, alloc_printf("register bits %s", device->id), bits);
    if (others && others != bits)
        findings_error(reader->findings, place_of(section, "map"),
                       "The map %s has registers of %d bits, and another of [device %s] has %d. "
                       "Give this channel a [device] of its own, on the same bus.",
                       map->source, bits, device->id, others);
    else if (bits != 32 && hal_bus_type_of(&device->hardware)->only_32_bits)
        findings_error(reader->findings, place_of(section, "map"),
                       "The %s bus moves only 32-bit words. Remove 'register_bits' from %s, and "
                       "write a byte of a word like 0x04[7:0].",
                       device->hardware.kind->name, map->source);
    if (channel->hardware.base % (map->register_bits / 8))
        findings_error(reader->findings, place_of(section, "base"),
                       "'0x%" PRIX32
                       "' is not a usable 'base'. Registers are aligned %d-bit words: "
                       "write a multiple of %d, such as 0x1000.",
                       channel->hardware.base, bits, bits / 8);
}

/* Returns false after reporting why the channel has no map. */
static bool apply_index(struct config_reader *reader, const struct ini_section *section,
                        struct hal_channel_spec *spec)
{
    struct place place = place_of(section, "index");
    if (!spec->map->uses_index && ini_find(section, "index"))
        findings_warning(reader->findings, place,
                         "The map %s has no field with [n], so 'index' does nothing. Remove it, or "
                         "write a field such as @0x100[n].",
                         spec->map->source);
    /* The configuration owns its maps, and is still being loaded. */
    spec->map = hal_map_at((struct hal_map *)spec->map, spec->index, place, reader->findings);
    return spec->map;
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
        findings_warning(reader->findings, section->place,
                         "The %s bus has registers, and needs a map of them.", kind->name);
    if (kind && kind->core && (map != &hal_no_map || channel->hardware.base))
        findings_error(reader->findings, section->place,
                       "The %s bus carries one signal, and takes no 'map' or 'base'.",
                       hardware->kind->name);

    if (hardware->access == HAL_READ_ONLY)
        refuse_intrusive_field(reader, device, map);
    if (kind && !kind->core && map != &hal_no_map)
        check_register_bits(reader, section, channel);

    if (channel->hardware.sim && hardware->kind && hardware->kind != &hal_sim_bus.kind)
        findings_warning(
            reader->findings, section->place,
            "'signal' and 'scenario' only drive a device with bus = sim. Remove them.");
    if (channel->setup.reapply && hardware->access != HAL_CONTROL_ACCESS)
        findings_warning(reader->findings, place_of(section, "reapply"),
                         "Nothing can be applied again unless [device %s] has access = control.",
                         device->id);
}

static bool add_channel(struct config_reader *reader, const struct ini_section *section)
{
    struct plant *plant = &reader->config->plant;
    struct watched_channel channel = {NO_GROUPS_OR_TAGS, .device = plant->device_count};
    TEXT_SET(channel.setup.id, "%s", section->id);
    TEXT_SET(channel.setup.name, "%s", section->id);
    config_read_keys(reader, section, config_channel.keys, &channel);
    if (channel.device == plant->device_count)
        return false;
    const struct ini_entry *map = ini_find(section, "map");
    const struct device_map *inherited = &reader->device_maps[channel.device];
    if (!map && !inherited->is_named)
        findings_error(reader->findings, section->place,
                       "Neither [channel %s] nor [device %s] has a 'map'. Name a map file, or a "
                       "built-in map such as amd-uhd-sdi.",
                       section->id, plant->devices[channel.device].id);
    if (!map)
        channel.hardware.map = inherited->map;
    if (!channel.hardware.map || !apply_index(reader, section, &channel.hardware))
        return false;
    check_direction(reader, section, &channel.hardware);
    if (channel.hardware.map->core->read_only)
        keep_read_only(reader, section, &channel);
    check_against_device(reader, section, &channel);
    config_check_content(reader, section, &channel);
    channel.setup.extras =
        input_extras(plant->devices[channel.device].hardware.kind, &channel.hardware);

    plant->channels = alloc_append(plant->channels, plant->channel_count, sizeof channel);
    reader->base_places =
        alloc_append(reader->base_places, plant->channel_count, sizeof(struct place));
    reader->base_places[plant->channel_count] =
        place_of(section, ini_find(section, "index") ? "index" : "base");
    plant->channels[plant->channel_count++] = channel;
    config_index_channel(reader);
    return true;
}

static void read_channel(struct config_reader *reader, const struct ini_section *section)
{
    reader->lost_channel |= !add_channel(reader, section);
}

const struct section_kind config_channel = {"channel", "cam1", 16384, CONFIG_KEYS(keys),
                                            .read = read_channel};
