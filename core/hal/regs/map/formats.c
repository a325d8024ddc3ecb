/* A map's [formats]: what the board's own format codes mean. */
#include <inttypes.h>
#include <stdlib.h>
#include <string.h>

#include "core/base/alloc.h"
#include "core/base/text.h"
#include "core/hal/regs/map/sections.h"
#include "core/model/signal/format_parse.h"

static const struct {
    const char *name;
    enum sdi_standard standard;
    enum sdi_level level;
} links[] = {{"SD", SDI_SD, SDI_LEVEL_NONE},  {"HD", SDI_HD, SDI_LEVEL_NONE},
             {"3G", SDI_3G, SDI_LEVEL_NONE},  {"3G-A", SDI_3G, SDI_LEVEL_A},
             {"3G-B", SDI_3G, SDI_LEVEL_B},   {"6G", SDI_6G, SDI_LEVEL_NONE},
             {"12G", SDI_12G, SDI_LEVEL_NONE}};

static enum sdi_standard slowest_standard(const struct sdi_format *format)
{
    unsigned rate = format->rate.whole;
    if (sdi_format_is_sd(format))
        return SDI_SD;
    if (format->height > 1080)
        return rate <= 30 ? SDI_6G : SDI_12G;
    if (format->height < 1080 || rate <= 30)
        return SDI_HD;
    return rate <= 60 ? SDI_3G : SDI_6G;
}

/* "1080p50" or "1080p50 3G-B". */
static bool parse_format(char *text, struct hal_format_code *row)
{
    char *last_word = text + strlen(text);
    while (last_word > text && !strchr(" \t", last_word[-1]))
        last_word--;
    int link = last_word > text ? names_find(NAMES(links), last_word) : -1;
    if (link >= 0)
        *last_word = '\0';
    row->format = sdi_format_parse(text_trim(text));
    if (!row->format)
        return false;
    bool sd = sdi_format_is_sd(row->format);
    row->link = (struct sdi_link){link < 0 ? slowest_standard(row->format) : links[link].standard,
                                  link < 0 ? SDI_LEVEL_NONE : links[link].level,
                                  sdi_answer_of(!sd && row->format->rate.fractional)};
    return sd == (row->link.standard == SDI_SD);
}

static void read_code(struct map_reader *reader, const struct ini_entry *entry, uint64_t limit)
{
    struct hal_map *map = reader->map;
    struct hal_format_code row = {0};
    uint64_t code;
    char *text = alloc_string(entry->value);
    if (!text_to_number(entry->key, &code) || code > limit) {
        findings_error(reader->findings, entry->place,
                       "'%s' is not a code that fits 'format_code', 0 to 0x%" PRIX64
                       ". Write a line such as 0x01 = 1080i50.",
                       entry->key, limit);
    } else if (hal_map_format(map, (uint32_t)code)) {
        findings_error(reader->findings, entry->place, "The code %s is here twice. Remove one.",
                       entry->key);
    } else if (!parse_format(text, &row)) {
        findings_error(reader->findings, entry->place,
                       "'%s' is not a video format. Write it with its rate, like 1080i50, "
                       "720p59.94 or PAL. A link that carries it may follow: HD, 3G, 3G-A, 3G-B, "
                       "6G or 12G.",
                       entry->value);
    } else if (map->format_code_count == HAL_MAX_FORMAT_CODES) {
        findings_error(reader->findings, entry->place, "A map has at most %d codes. Remove some.",
                       HAL_MAX_FORMAT_CODES);
    } else {
        row.code = (uint32_t)code;
        map->format_codes = alloc_append(map->format_codes, map->format_code_count, sizeof row);
        map->format_codes[map->format_code_count++] = row;
    }
    free(text);
}

void map_read_formats(struct map_reader *reader, const struct ini_section *section)
{
    const struct hal_map *map = reader->map;
    int signal = hal_core_signal(map->core, "format_code");
    if (signal < 0) {
        findings_error(
            reader->findings, section->place,
            "The %s driver knows its own codes. Remove [formats], or use core = generic.",
            map->core->name);
        return;
    }
    if (section->count && !reader->mentioned[signal])
        findings_error(reader->findings, section->place,
                       "[formats] lists the values of 'format_code'. Add that to [signals].");
    const struct hal_field *field = &map->fields[signal];
    for (size_t i = 0; i < section->count; i++)
        read_code(reader, &section->entries[i],
                  field->piece_count ? hal_field_limit(field) : UINT32_MAX);
}
