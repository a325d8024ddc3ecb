#include "core/hal/regs/bus/bus.h"

#include <fnmatch.h>
#include <string.h>

#include "core/base/alloc.h"
#include "core/base/text.h"

const char *const hal_access_names[HAL_ACCESSES] = {"read-only", "monitor", "control"};

static const struct hal_bus_type *const types[] = {
    &hal_mmap_bus,      &hal_sim_bus,       &hal_st2022_bus, &hal_file_bus,
    &hal_generator_bus, &hal_etherbone_bus, &hal_aja_bus};

/* Mapping AJA's node gives BAR 0, which on many models is not the registers. */
static const struct hal_bus_type *replace_aja_mapping(const struct hal_bus_type *type,
                                                      const char *address, struct place place,
                                                      struct findings *findings)
{
    if (type != &hal_mmap_bus || fnmatch("/dev/ajantv2[0-9]*", address, 0) != 0)
        return type;
    findings_warning(findings, place,
                     "Mapping an AJA card misses the registers of many models, so it is read "
                     "through its driver instead. Write aja:%s, with no offset.",
                     address);
    return &hal_aja_bus;
}

const struct hal_bus_type *hal_bus_parse(const char *text, const char **address, struct place place,
                                         struct findings *findings)
{
    const char *names[COUNT_OF(types)];
    for (size_t i = 0; i < COUNT_OF(types); i++)
        names[i] = types[i]->name;
    char buffer[80];
    size_t length = strcspn(text, ":");
    TEXT_SET(buffer, "%.*s", (int)length, text);
    const char *name = text_trim(buffer);
    *address = text + length + (text[length] == ':');
    *address += strspn(*address, " \t");

    int index = names_find(NAMES(names), name);
    if (index < 0 && *name == '/')
        findings_error(findings, place, "'%s' names no bus. Did you mean 'mmap:%s'?", text, text);
    else if (index < 0)
        findings_error(findings, place, "There is no bus '%s'. %s", name,
                       names_suggest(NAMES(names), name).text);
    else if (types[index]->address_example && !**address)
        findings_error(findings, place, "The %s bus needs an address. For example: %s:%s",
                       names[index], names[index], types[index]->address_example);
    else if (!types[index]->address_example && **address)
        findings_error(findings, place, "The %s bus takes no address. Write just '%s'.",
                       names[index], names[index]);
    else if (types[index]->check_address && types[index]->check_address(*address))
        findings_error(findings, place, "'%s' is not an address for the %s bus. %s", *address,
                       names[index], types[index]->check_address(*address));
    else
        return replace_aja_mapping(types[index], *address, place, findings);
    return NULL;
}

void hal_channel_signals(const struct hal_channel_spec *spec, bool mapped[HAL_MAX_SIGNALS])
{
    const struct hal_map *map = spec->map;
    for (size_t i = 0; i < HAL_MAX_SIGNALS; i++)
        mapped[i] = map->mapped[i] && map->core->signals[i].side & hal_channel_sides(spec);
}

uint64_t hal_device_extent(const struct hal_device_spec *spec)
{
    uint64_t extent = 0;
    for (size_t i = 0; i < spec->channel_count; i++) {
        uint64_t end = hal_map_extent(spec->channels[i].map, spec->channels[i].base);
        extent = end > extent && !spec->channels[i].unread ? end : extent;
    }
    return extent;
}
