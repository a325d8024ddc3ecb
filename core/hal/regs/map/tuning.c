/* A map's [attributes] and [rates]: what its board knows about tuning the transceiver. */
#include <stdlib.h>
#include <string.h>

#include "core/base/alloc.h"
#include "core/base/text.h"
#include "core/hal/regs/map/sections.h"

#define NAME_CHARACTERS "abcdefghijklmnopqrstuvwxyzABCDEFGHIJKLMNOPQRSTUVWXYZ0123456789_-."

static bool has_port(const bool *has)
{
    return has[HAL_SIGNAL_PORT_ADDRESS] && has[HAL_SIGNAL_PORT_DATA] &&
           has[HAL_SIGNAL_PORT_WRITE] && has[HAL_SIGNAL_PORT_ENABLE] != has[HAL_SIGNAL_PORT_READ] &&
           (has[HAL_SIGNAL_PORT_DONE] || has[HAL_SIGNAL_PORT_BUSY]);
}

static const char *attribute_problem(const struct hal_map *map, const struct ini_entry *entry,
                                     struct hal_piece *bits)
{
    const char *name = entry->key;
    if (!*name || name[strspn(name, NAME_CHARACTERS)] || strlen(name) >= HAL_ATTRIBUTE_NAME_SIZE)
        return "Its name may have up to 31 letters, digits, '-', '_' and '.'";
    if (hal_map_attribute(map, name) >= 0)
        return "There is already one of that name";
    if (map->attribute_count == HAL_MAX_ATTRIBUTES)
        return "A map has at most 32";
    const char *problem = hal_port_bits_parse(entry->value, bits);
    if (problem || !has_port(map->mapped))
        return problem;
    if (bits->offset > hal_ones(map->fields[HAL_SIGNAL_PORT_ADDRESS].width))
        return "Its address does not fit into port.address";
    return bits->high < map->fields[HAL_SIGNAL_PORT_DATA].width ? NULL
                                                                : "Its bits lie beyond port.data";
}

void map_read_attributes(struct map_reader *reader, const struct ini_section *section)
{
    struct hal_map *map = reader->map;
    if (section->count && !has_port(reader->mentioned))
        findings_error(reader->findings, section->place,
                       "Attributes need a port. Add to [signals]: port.address, port.data, "
                       "port.write, one of port.enable and port.read, and port.done or port.busy.");
    if (reader->mentioned[HAL_SIGNAL_PORT_REQUEST] && !reader->mentioned[HAL_SIGNAL_PORT_IN_USE])
        findings_error(reader->findings, section->place,
                       "port.request gets its answer from port.in_use. Add that to [signals].");
    for (size_t at = 0; at < section->count; at++) {
        const struct ini_entry *entry = &section->entries[at];
        struct hal_piece bits = {0};
        const char *problem = attribute_problem(map, entry, &bits);
        if (problem) {
            findings_error(reader->findings, entry->place,
                           "'%s = %s' is not an attribute such as 'rx_gain = 0x2D[2:0]'. %s.",
                           entry->key, entry->value, problem);
            continue;
        }
        struct hal_attribute *attribute = &map->attributes[map->attribute_count++];
        TEXT_SET(attribute->name, "%s", entry->key);
        attribute->bits = bits;
    }
}

/* "SD 0, HD 4, 3G 12" */
static bool parse_rates(char *text, uint32_t limit, struct hal_per_rate *row)
{
    for (char *item; (item = strsep(&text, ","));) {
        item = text_trim(item);
        int standard = names_find(NAMES(sdi_standard_names), strsep(&item, " \t:="));
        uint64_t value;
        if (standard < 0 || row->standards >> standard & 1 || !item ||
            !text_to_number(item + strspn(item, " \t:="), &value) || value > limit)
            return false;
        row->standards |= 1U << standard;
        row->values[standard] = (uint32_t)value;
    }
    return true;
}

static const char *rates_problem(const struct hal_map *map, const struct ini_entry *entry,
                                 struct hal_per_rate *row)
{
    const struct hal_signal *signal = &map->core->signals[row->signal];
    if (signal->role != HAL_CONTROL || signal->side != HAL_TX || signal->means < HAL_SWING ||
        !map->mapped[row->signal])
        return "It must be a setting of the transmitter that [signals] places, such as tx.swing";
    for (size_t i = 0; i < map->per_rate_count; i++)
        if (map->per_rate[i].signal == row->signal)
            return "It is here twice";
    if (map->per_rate_count == HAL_MAX_PER_RATE)
        return "At most 6 signals can";
    char *copy = alloc_string(entry->value);
    bool parsed = parse_rates(copy, hal_ones(map->fields[row->signal].width), row);
    free(copy);
    return parsed ? NULL : "Give each rate once, with a value that fits: SD 0, HD 4, 3G 12";
}

void map_read_rates(struct map_reader *reader, const struct ini_section *section)
{
    struct hal_map *map = reader->map;
    for (size_t at = 0; at < section->count; at++) {
        const struct ini_entry *entry = &section->entries[at];
        int signal = map_find_signal(reader, entry);
        if (signal < 0)
            continue;
        struct hal_per_rate row = {.signal = (unsigned)signal};
        const char *problem = rates_problem(map, entry, &row);
        if (problem)
            findings_error(reader->findings, entry->place, "'%s' cannot follow the rate. %s.",
                           entry->key, problem);
        else
            map->per_rate[map->per_rate_count++] = row;
    }
}
