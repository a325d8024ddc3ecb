/* A map's [content] section. */
#include "core/base/alloc.h"
#include "core/hal/regs/map/sections.h"

#define PEAK(number)                                                                               \
    {                                                                                              \
        "peak_" #number, 4, 32                                                                     \
    }

/* clang-format off */
static const struct content_key {
    const char *name;
    unsigned min_bits, max_bits;
} keys[HAL_CONTENT_FIELDS] = {
    {"audio_channels", 1, AUDIO_CHANNELS}, {"audio_pairs", 1, AUDIO_PAIRS},
    {"audio_groups", 1, AUDIO_GROUPS}, {"audio_silent", 1, AUDIO_CHANNELS},
    {"audio_data", 1, AUDIO_PAIRS},
    {"timecode", 1, 1}, {"captions", 1, 1}, {"teletext", 1, 1}, {"afd", 1, 1}, {"scte104", 1, 1},
    {"afd_code", 4, 4}, {"afd_wide", 1, 1}, {"timecode_value", 32, 32},
    PEAK(1), PEAK(2), PEAK(3), PEAK(4), PEAK(5), PEAK(6), PEAK(7), PEAK(8),
    PEAK(9), PEAK(10), PEAK(11), PEAK(12), PEAK(13), PEAK(14), PEAK(15), PEAK(16)};
/* clang-format on */

static bool fits(struct map_reader *reader, const struct ini_entry *entry,
                 const struct content_key *key, const struct hal_field *field)
{
    if (field->is_constant || field->has_expected || field->kind != HAL_PLAIN)
        findings_error(reader->findings, entry->place,
                       "'%s' takes plain bits, with no word after them. Write it like 0x40[3].",
                       key->name);
    else if (field->width >= key->min_bits && field->width <= key->max_bits)
        return true;
    else if (key->min_bits == key->max_bits)
        findings_error(reader->findings, entry->place,
                       "'%s' has %u bit%s, not %u. Correct its bit range.", key->name,
                       key->min_bits, key->min_bits == 1 ? "" : "s", field->width);
    else
        findings_error(reader->findings, entry->place,
                       "'%s' has from %u to %u bits, not %u. Correct its bit range.", key->name,
                       key->min_bits, key->max_bits, field->width);
    return false;
}

/* A value means nothing while its service is not there. */
static void check_flag_of_value(struct map_reader *reader, const struct ini_section *section,
                                enum hal_content_field value, enum content_service service)
{
    const struct ini_entry *entry = ini_find(section, keys[value].name);
    const char *flag = keys[HAL_FIRST_SERVICE + service].name;
    if (entry && !ini_find(section, flag))
        findings_error(reader->findings, entry->place,
                       "'%s' needs the bit that says that it is there. Add a line such as %s = "
                       "0x40[0].",
                       keys[value].name, flag);
}

void map_read_content(struct map_reader *reader, const struct ini_section *section)
{
    struct ini_key known[HAL_CONTENT_FIELDS];
    for (size_t i = 0; i < HAL_CONTENT_FIELDS; i++)
        known[i] = (struct ini_key){keys[i].name, INI_OPTIONAL, NULL};
    ini_check_keys(section, known, COUNT_OF(known), reader->findings);
    for (size_t i = 0; i < HAL_CONTENT_FIELDS; i++) {
        const struct ini_entry *entry = ini_find(section, keys[i].name);
        struct hal_parsed_field parsed;
        if (!entry || !map_parse_field(reader, entry, &parsed) ||
            !fits(reader, entry, &keys[i], &parsed.field))
            continue;
        parsed.field.name = keys[i].name;
        parsed.field.purpose = i < HAL_TIMECODE_VALUE ? HAL_FOR_FLAG : HAL_FOR_MEASUREMENT;
        int place = map_add_field(reader, entry, SIZE_MAX, &parsed);
        reader->map->content_fields[i] = place < 0 ? 0 : (uint16_t)place;
        reader->map->has_content = true;
    }
    check_flag_of_value(reader, section, HAL_TIMECODE_VALUE, CONTENT_TIMECODE);
    check_flag_of_value(reader, section, HAL_AFD_CODE, CONTENT_AFD);
    check_flag_of_value(reader, section, HAL_AFD_WIDE, CONTENT_AFD);
}
