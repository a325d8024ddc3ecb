/* The [device] sections. */
#include <string.h>

#include "core/base/text.h"
#include "core/hal/input_kinds.h"
#include "daemon/config/sections.h"

const struct hal_map *config_load_map(struct config_reader *reader, const char *name,
                                      struct place place)
{
    struct config *config = reader->config;
    if (input_kind_has_core(name))
        return &hal_no_map;
    for (size_t i = 0; i < config->map_count; i++)
        if (strcmp(config->maps[i].path, name) == 0)
            return hal_map_in_use(config->maps[i].map);
    struct hal_map *map = hal_map_load(name, config_path(reader, name), place, reader->findings);
    config->maps = alloc_append(config->maps, config->map_count, sizeof *config->maps);
    config->maps[config->map_count++] = (struct loaded_map){alloc_string(name), map};
    return hal_map_in_use(map);
}

static void read_bus(const struct config_value *value)
{
    struct config_reader *reader = value->reader;
    struct hal_device_spec *hardware = value->field;
    hardware->kind = input_kind_parse(value->entry->value, &hardware->address, value->entry->place,
                                      reader->findings);
    if (hardware->kind && hardware->kind->address_is_path)
        hardware->address = config_path(reader, hardware->address);
    reader->config->device_places[reader->plant->device_count - 1] = value->entry->place;
}

#define FIELD(member) KEY_FIELD(struct device_setup, member)

static const struct config_key keys[] = {
    {"bus", KEY_TEXT, FIELD(hardware), .required = "mmap:/dev/uio0", .read = read_bus},
    {"map", .type = KEY_TEXT},
    {"access", KEY_CHOICE, FIELD(hardware.access), .fallback = "monitor",
     KEY_CHOICES(hal_access_names)},
    {"poll", KEY_DURATION, FIELD(poll_ns), .fallback = "10ms", .min = NS_PER_MS,
     .max = 10 * NS_PER_S},
    {"offset", KEY_ADDRESS, FIELD(hardware.offset), .fallback = "0", .max = HAL_MAX_WINDOW_OFFSET},
    {"size", KEY_ADDRESS, FIELD(hardware.size), .max = UINT64_C(1) << 32},
    {"batch", KEY_NUMBER, FIELD(hardware.batch), .min = 1, .max = HAL_MAX_BATCH},
};

static void read_device(struct config_reader *reader, const struct ini_section *section)
{
    struct config *config = reader->config;
    struct plant *plant = &config->plant;
    size_t index = plant->device_count++;
    plant->devices = alloc_append(plant->devices, index, sizeof *plant->devices);
    config->device_places = alloc_append(config->device_places, index, sizeof(struct place));
    reader->device_maps = alloc_append(reader->device_maps, index, sizeof *reader->device_maps);
    struct device_setup *device = &plant->devices[index];
    TEXT_SET(device->id, "%s", section->id);
    config_claim(reader, alloc_printf("device %s", device->id), (int)index + 1);
    config_read_keys(reader, section, config_device.keys, device);

    const struct input_kind *kind = device->hardware.kind;
    if (kind && kind->default_poll_ns && !ini_find(section, "poll"))
        device->poll_ns = kind->default_poll_ns;
    const struct ini_entry *entry = ini_find(section, "map");
    const char *map = kind ? kind->core : NULL;
    if (entry)
        map = entry->value;
    /* A bus with a mistake may be one that needs no map. */
    reader->device_maps[index] = (struct device_map){
        map || !kind,
        map ? config_load_map(reader, map, entry ? entry->place : section->place) : NULL};
}

const struct section_kind config_device = {"device", "rack1", 1024, CONFIG_KEYS(keys),
                                           .read = read_device};
