/* A map's [flag], [counter] and [measurement] sections: what its board tells by names of its own.
 */
#include <ctype.h>
#include <math.h>
#include <stdlib.h>
#include <string.h>

#include "core/base/alloc.h"
#include "core/base/text.h"
#include "core/hal/regs/map/sections.h"

#define NAME_CHARACTERS "abcdefghijklmnopqrstuvwxyz0123456789_"
/* So that no value overflows, whatever its field holds. */
#define MAX_FACTOR 1e18

static bool is_taken(const struct extras *extras, const char *name)
{
    bool taken = false;
    for (size_t i = 0; i < extras->flag_count; i++)
        taken |= strcmp(extras->flags[i].name, name) == 0;
    for (size_t i = 0; i < extras->counter_count; i++)
        taken |= strcmp(extras->counters[i].name, name) == 0;
    for (size_t i = 0; i < extras->measurement_count; i++)
        taken |= strcmp(extras->measurements[i].name, name) == 0;
    return taken;
}

/* Returns false after reporting why there can be no such section. */
static bool can_add(struct map_reader *reader, const struct ini_section *section, size_t count,
                    size_t limit)
{
    const char *name = section->id;
    if (!islower((unsigned char)*name) || name[strspn(name, NAME_CHARACTERS)] ||
        strlen(name) >= MEASUREMENT_NAME_SIZE)
        findings_error(reader->findings, section->place,
                       "'%.80s' cannot name a %s. Use up to %d lower-case letters, digits and '_', "
                       "with a letter first, as in [%s fan_2].",
                       name, section->kind, MEASUREMENT_NAME_SIZE - 1, section->kind);
    /* Maps had names such as audio_silent before sdimon did. */
    else if (names_find(NAMES_N(fault_kinds, FIRST_CONTENT_FAULT), name) >= 0 ||
             names_find(NAMES(counter_kinds), name) >= 0)
        findings_error(reader->findings, section->place,
                       "'%s' is one of sdimon's own faults or counters. Choose another name, such "
                       "as board_%s.",
                       name, name);
    else if (is_taken(&reader->map->extras, name))
        findings_error(reader->findings, section->place,
                       "This map already has something called '%s'. Choose another name.", name);
    else if (count == limit)
        findings_error(reader->findings, section->place,
                       "A map has at most %zu of [%s]. Remove some.", limit, section->kind);
    else
        return true;
    return false;
}

static void read_text(struct map_reader *reader, const struct ini_section *section, const char *key,
                      char *text, size_t size)
{
    const struct ini_entry *entry = ini_find(section, key);
    if (entry && strlen(entry->value) >= size)
        findings_error(reader->findings, entry->place, "'%s' has at most %zu bytes. Shorten it.",
                       key, size - 1);
    else if (entry && ini_check_utf8(entry->value, entry->place, reader->findings))
        text_format(text, size, "%s", entry->value);
    text_make_printable(text);
}

static const char *misfit(const struct hal_field *field)
{
    if (field->is_constant || field->has_expected)
        return "takes plain bits, with no 'constant' or 'equals'. Write it like 0x40[3]";
    if (field->purpose == HAL_FOR_MEASUREMENT && field->kind != HAL_PLAIN)
        return "is a measurement, and counts nothing. Remove the word after its bits";
    if (field->purpose == HAL_FOR_FLAG && (field->kind == HAL_WRAP || field->kind == HAL_SATURATE))
        return "is a flag, and counts nothing. Make it a [counter], or remove the word after its "
               "bits";
    return field->kind == HAL_WRAP && field->width == 1
               ? "has one bit, which cannot count. Make it sticky or level"
               : NULL;
}

/* Returns its place among the map's fields, or 0 after reporting why not. */
static uint16_t read_field(struct map_reader *reader, const struct ini_section *section,
                           enum hal_purpose purpose, const char *name)
{
    const struct ini_entry *entry = ini_find(section, "field");
    struct hal_parsed_field parsed;
    if (!entry || !map_parse_field(reader, entry, &parsed))
        return 0;
    parsed.field.name = name;
    parsed.field.purpose = purpose;
    const char *problem = misfit(&parsed.field);
    if (problem)
        findings_error(reader->findings, entry->place, "'%s' %s.", name, problem);
    int place = problem ? -1 : map_add_field(reader, entry, SIZE_MAX, &parsed);
    return place < 0 ? 0 : (uint16_t)place;
}

/* `alarming` is the key that says whether it is a fault. */
static void read_kind(struct map_reader *reader, const struct ini_section *section,
                      const char *alarming, const char *example, struct extra_kind *kind)
{
    const struct ini_key keys[] = {{"field", INI_REQUIRED, example},
                                   {"meaning", INI_OPTIONAL, NULL},
                                   {alarming, INI_OPTIONAL, NULL}};
    ini_check_keys(section, keys, COUNT_OF(keys), reader->findings);
    TEXT_SET(kind->name, "%s", section->id);
    TEXT_SET(kind->meaning, "%s", section->id);
    read_text(reader, section, "meaning", kind->meaning, sizeof kind->meaning);
    kind->is_fault = ini_switch(section, alarming, reader->findings);
}

void map_read_flag(struct map_reader *reader, const struct ini_section *section)
{
    struct extras *extras = &reader->map->extras;
    if (!can_add(reader, section, extras->flag_count, MAX_BOARD_FLAGS))
        return;
    size_t at = extras->flag_count++;
    read_kind(reader, section, "fault", "0x40[3]", &extras->flags[at]);
    reader->map->flag_fields[at] =
        read_field(reader, section, HAL_FOR_FLAG, extras->flags[at].name);
}

void map_read_counter(struct map_reader *reader, const struct ini_section *section)
{
    struct extras *extras = &reader->map->extras;
    if (!can_add(reader, section, extras->counter_count, MAX_BOARD_COUNTERS))
        return;
    size_t at = extras->counter_count++;
    read_kind(reader, section, "errors", "0x44[15:0] wrap", &extras->counters[at]);
    reader->map->counter_fields[at] =
        read_field(reader, section, HAL_FOR_COUNTER, extras->counters[at].name);
}

/* "-273.15", "1e-3" or "1/256". */
static bool take_real(const char **cursor, double *number)
{
    char *end;
    *number = strtod(*cursor, &end);
    bool found = end != *cursor;
    end += strspn(end, " \t");
    if (*end == '/')
        *number /= strtod(end + 1, &end);
    *cursor = end + strspn(end, " \t");
    return found && fabs(*number) <= MAX_FACTOR;
}

static double read_real(struct map_reader *reader, const struct ini_section *section,
                        const char *key, double fallback)
{
    const struct ini_entry *entry = ini_find(section, key);
    const char *rest = entry ? entry->value : NULL;
    double number = fallback;
    /* A scale of 0 would make every value the offset. */
    if (entry && (!take_real(&rest, &number) || *rest || (number == 0 && fallback != 0)))
        findings_error(reader->findings, entry->place,
                       "'%s' is not a usable '%s'. Write a number such as 0.0625, -40 or 1/256.",
                       entry->value, key);
    return number;
}

static void read_simulated(struct map_reader *reader, const struct ini_entry *entry,
                           double range[2])
{
    const char *rest = entry->value;
    bool good = take_real(&rest, &range[0]) && strncasecmp(rest, "to", 2) == 0;
    rest += good ? 2 : 0;
    if (!good || !take_real(&rest, &range[1]) || *rest || range[0] >= range[1])
        findings_error(reader->findings, entry->place,
                       "'%s' is not a range. Write the lower value first, such as 38 to 46.",
                       entry->value);
}

/* A relative path starts at the map's folder. */
static char *read_file(struct map_reader *reader, const struct ini_entry *entry)
{
    const char *path = entry->value, *source = reader->map->source, *slash = strrchr(source, '/');
    for (const char *brace = path; (brace = strchr(brace, '{')); brace++) {
        reader->map->uses_index = true;
        if (strncasecmp(brace, "{n}", 3) != 0)
            findings_error(reader->findings, entry->place,
                           "Only {n}, the channel's index, can be in braces. Correct the path.");
    }
    return alloc_printf("%.*s%s", slash && *path != '/' ? (int)(slash + 1 - source) : 0, source,
                        path);
}

/* Returns a bit for each flag that it names. */
static uint16_t read_flag_list(struct map_reader *reader, const struct ini_entry *entry)
{
    const struct extras *extras = &reader->map->extras;
    const char *names[MAX_BOARD_FLAGS];
    for (size_t i = 0; i < extras->flag_count; i++)
        names[i] = extras->flags[i].name;
    struct names flags = NAMES_N(names, extras->flag_count);
    uint16_t bits = 0;
    char *list = alloc_string(entry->value);
    for (char *rest = list, *name; (name = strsep(&rest, ","));) {
        name = text_trim(name);
        int flag = names_find(flags, name);
        if (flag < 0)
            findings_error(reader->findings, entry->place, "This map has no [flag %.80s]. %s", name,
                           flags.count ? names_suggest(flags, name).text : "Add one.");
        else
            bits |= (uint16_t)(1U << flag);
    }
    free(list);
    return bits;
}

void map_read_measurement(struct map_reader *reader, const struct ini_section *section)
{
    static const struct ini_key keys[] = {
        {"field", INI_OPTIONAL, NULL},     {"file", INI_OPTIONAL, NULL},
        {"signed", INI_OPTIONAL, NULL},    {"scale", INI_OPTIONAL, NULL},
        {"offset", INI_OPTIONAL, NULL},    {"unit", INI_OPTIONAL, NULL},
        {"simulated", INI_OPTIONAL, NULL}, {"unless", INI_OPTIONAL, NULL}};
    struct extras *extras = &reader->map->extras;
    if (!can_add(reader, section, extras->measurement_count, MAX_MEASUREMENTS))
        return;
    struct hal_measurement *measurement = &reader->map->measurements[extras->measurement_count];
    struct measurement_kind *kind = &extras->measurements[extras->measurement_count++];
    ini_check_keys(section, keys, COUNT_OF(keys), reader->findings);
    TEXT_SET(kind->name, "%s", section->id);
    read_text(reader, section, "unit", kind->unit, sizeof kind->unit);
    measurement->is_signed = ini_switch(section, "signed", reader->findings);
    measurement->scale = read_real(reader, section, "scale", 1);
    measurement->offset = read_real(reader, section, "offset", 0);
    const struct ini_entry *simulated = ini_find(section, "simulated");
    if (simulated)
        read_simulated(reader, simulated, measurement->simulated);
    const struct ini_entry *unless = ini_find(section, "unless");
    if (unless)
        measurement->unless = read_flag_list(reader, unless);
    const struct ini_entry *file = ini_find(section, "file");
    if (!file == !ini_find(section, "field"))
        findings_error(reader->findings, file ? file->place : section->place,
                       "A measurement has either a 'field', such as 0x08[11:0], or a 'file', such "
                       "as /sys/class/hwmon/hwmon*/temp1_input. Give one of them.");
    else if (file)
        measurement->file = read_file(reader, file);
    else
        measurement->field = read_field(reader, section, HAL_FOR_MEASUREMENT, kind->name);
}
