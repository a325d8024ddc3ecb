#include "core/model/settings.h"

#include <inttypes.h>
#include <stdlib.h>
#include <string.h>

#include "core/base/alloc.h"
#include "core/base/text.h"
#include "core/model/signal/format_parse.h"

#define CHOICES(table)                                                                             \
    {                                                                                              \
        table, COUNT_OF(table), sizeof((table)[0])                                                 \
    }
#define NO_CHOICES                                                                                 \
    {                                                                                              \
        NULL, 0, 0                                                                                 \
    }

static const char *const forced_rates[] = {"none", "SD", "HD", "3G", "6G", "12G", "12G/1.001"};
static const char *const patterns[HAL_PATTERNS] = {
    "off",           "bars_100", "bars_75", "bars_smpte", "checkfield", "checkfield_equalizer",
    "checkfield_pll"};
/* Odd places mean yes. */
static const char *const switches[] = {"false", "true", "off", "on", "no", "yes", "0", "1"};

const struct hal_setting_kind hal_setting_kinds[HAL_SETTINGS] = {
    [HAL_RATES] = {"rates", HAL_IS_LIST, CHOICES(sdi_standard_names)},
    [HAL_FORCED_RATE] = {"forced_rate", HAL_IS_CHOICE, CHOICES(forced_rates)},
    [HAL_SYNC_SWITCH] = {"sync_switch", HAL_IS_SWITCH, NO_CHOICES},
    [HAL_EQUALIZER] = {"equalizer", HAL_IS_NUMBER, NO_CHOICES},
    [HAL_CABLE_EQUALIZER] = {"cable_equalizer", HAL_IS_NUMBER, NO_CHOICES},
    [HAL_STANDARD] = {"standard", HAL_IS_CHOICE, CHOICES(sdi_standard_names)},
    [HAL_LEVEL_3G] = {"level", HAL_IS_CHOICE, CHOICES(sdi_level_names)},
    [HAL_FORMAT] = {"format", HAL_IS_FORMAT, NO_CHOICES},
    [HAL_FRACTIONAL] = {"fractional", HAL_IS_SWITCH, NO_CHOICES},
    [HAL_SWING] = {"swing", HAL_IS_NUMBER, NO_CHOICES},
    [HAL_PRE_EMPHASIS] = {"pre_emphasis", HAL_IS_NUMBER, NO_CHOICES},
    [HAL_POST_EMPHASIS] = {"post_emphasis", HAL_IS_NUMBER, NO_CHOICES},
    [HAL_PATTERN] = {"pattern", HAL_IS_CHOICE, CHOICES(patterns)},
    [HAL_INSERT_CRC] = {"insert_crc", HAL_IS_SWITCH, NO_CHOICES},
    [HAL_INSERT_LINE_NUMBERS] = {"insert_line_numbers", HAL_IS_SWITCH, NO_CHOICES},
    [HAL_INSERT_EDH] = {"insert_edh", HAL_IS_SWITCH, NO_CHOICES},
    [HAL_INSERT_VPID] = {"insert_vpid", HAL_IS_SWITCH, NO_CHOICES},
    [HAL_OVERWRITE_VPID] = {"overwrite_vpid", HAL_IS_SWITCH, NO_CHOICES},
    [HAL_VPID] = {"vpid", HAL_IS_HEX, NO_CHOICES},
    [HAL_LOOPBACK] = {"loopback", HAL_IS_SWITCH, NO_CHOICES},
    [HAL_PASSTHROUGH] = {"passthrough", HAL_IS_SWITCH, NO_CHOICES},
    [HAL_VALUE] = {"value", HAL_IS_NUMBER, NO_CHOICES},
    [HAL_FIRST] = {"first", HAL_IS_NUMBER, NO_CHOICES},
    [HAL_LAST] = {"last", HAL_IS_NUMBER, NO_CHOICES},
    [HAL_DWELL_MS] = {"dwell_ms", HAL_IS_NUMBER, NO_CHOICES},
    [HAL_CONFIDENCE] = {"confidence", HAL_IS_FRACTION, NO_CHOICES},
    [HAL_DUAL_STREAM] = {"dual_stream", HAL_IS_SWITCH, NO_CHOICES},
    [HAL_SD_8_BIT] = {"sd_8_bit", HAL_IS_SWITCH, NO_CHOICES},
    [HAL_FRACTIONAL_REFERENCE] = {"fractional_reference", HAL_IS_SWITCH, NO_CHOICES},
};

uint32_t hal_settings_differ(const struct hal_settings *a, const struct hal_settings *b)
{
    uint32_t differ = a->known ^ b->known;
    for (unsigned setting = 0; setting < HAL_SETTINGS; setting++)
        differ |= a->of[setting] != b->of[setting] ? HAL_ONE(setting) : 0;
    return differ;
}

struct hal_settings hal_settings_only(const struct hal_settings *settings, uint32_t kept)
{
    struct hal_settings only = {0};
    for (unsigned setting = 0; setting < HAL_SETTINGS; setting++)
        if (settings->known & kept & HAL_ONE(setting))
            hal_set(&only, setting, settings->of[setting]);
    return only;
}

static void append(struct hal_text *out, const char *separator, const char *text)
{
    size_t used = strlen(out->text);
    text_format(out->text + used, sizeof out->text - used, "%s%s", used ? separator : "", text);
}

struct hal_text hal_value_text(enum hal_setting setting, uint32_t value)
{
    const struct hal_setting_kind *kind = &hal_setting_kinds[setting];
    const char *const *choices = kind->choices.rows;
    struct hal_text out = {""};
    switch (kind->type) {
    case HAL_IS_SWITCH:
        TEXT_SET(out.text, "%s", switches[value != 0]);
        break;
    case HAL_IS_FRACTION:
        TEXT_SET(out.text, "0.%04" PRIu32, value);
        break;
    case HAL_IS_CHOICE:
        TEXT_SET(out.text, "%s", choices[value]);
        break;
    case HAL_IS_LIST:
        for (size_t i = 0; i < kind->choices.count; i++)
            if (value >> i & 1)
                append(&out, ",", choices[i]);
        break;
    case HAL_IS_FORMAT:
        TEXT_SET(out.text, "%s", sdi_formats[value].name);
        break;
    default:
        TEXT_SET(out.text, kind->type == HAL_IS_HEX ? "%08" PRIx32 : "%" PRIu32, value);
        break;
    }
    return out;
}

/* Each parser returns -1 for text that is no value. */
static int64_t parse_list(struct names choices, char *text)
{
    int64_t bits = 0;
    for (char *item; (item = strsep(&text, ", "));) {
        int choice = *item ? names_find(choices, item) : 0;
        if (choice < 0)
            return -1;
        bits |= *item ? INT64_C(1) << choice : 0;
    }
    return bits;
}

static int64_t parse_fraction(const char *text)
{
    char *rest;
    double parts = strtod(text, &rest) * HAL_WHOLE + 0.5;
    return *rest || !(parts >= 1 && parts < HAL_WHOLE) ? -1 : (int64_t)parts;
}

static int64_t parse_hex(const char *text)
{
    text += strncasecmp(text, "0x", 2) == 0 ? 2 : 0;
    return strspn(text, "0123456789abcdefABCDEF") == 8 && !text[8] ? strtoll(text, NULL, 16) : -1;
}

static int64_t parse(const struct hal_setting_kind *kind, char *text)
{
    const struct sdi_format *format;
    uint64_t number;
    switch (kind->type) {
    case HAL_IS_SWITCH:
        return names_find(NAMES(switches), text) % 2;
    case HAL_IS_FRACTION:
        return parse_fraction(text);
    case HAL_IS_CHOICE:
        return names_find(kind->choices, text);
    case HAL_IS_LIST:
        return parse_list(kind->choices, text);
    case HAL_IS_FORMAT:
        return (format = sdi_format_parse(text)) ? format - sdi_formats : -1;
    case HAL_IS_HEX:
        return parse_hex(text);
    default:
        return text_to_number(text, &number) && number <= UINT32_MAX ? (int64_t)number : -1;
    }
}

bool hal_value_parse(enum hal_setting setting, const char *text, uint32_t *value)
{
    char *copy = alloc_string(text);
    int64_t parsed = parse(&hal_setting_kinds[setting], text_trim(copy));
    free(copy);
    *value = (uint32_t)parsed;
    return parsed >= 0;
}

struct names_hint hal_value_advice(enum hal_setting setting, const char *text)
{
    static const char *const advice[HAL_VALUE_TYPES] = {
        [HAL_IS_SWITCH] = "Use true or false.",
        [HAL_IS_NUMBER] = "Use a whole number from 0.",
        [HAL_IS_FRACTION] = "Use a number between 0 and 1, such as 0.99.",
        [HAL_IS_HEX] = "Use eight hex digits, byte 1 first, such as \"85052001\"."};
    const struct hal_setting_kind *kind = &hal_setting_kinds[setting];
    if (kind->choices.count)
        return names_suggest(kind->choices, kind->type == HAL_IS_LIST ? "" : text);
    if (kind->type == HAL_IS_FORMAT)
        return sdi_format_advice(text);
    struct names_hint hint;
    TEXT_SET(hint.text, "%s", advice[kind->type]);
    return hint;
}

struct hal_text hal_settings_text(const struct hal_settings *settings)
{
    struct hal_text out = {""};
    for (unsigned setting = 0; setting < HAL_SETTINGS; setting++) {
        if (hal_knows(settings, setting)) {
            append(&out, " ", hal_setting_kinds[setting].name);
            append(&out, "=", hal_value_text(setting, settings->of[setting]).text);
        }
    }
    return out;
}

struct hal_settings hal_settings_parse(const char *text)
{
    struct hal_settings settings = {0};
    char *copy = alloc_string(text), *rest = copy;
    for (char *item; (item = strsep(&rest, " "));) {
        int setting = names_find(NAMES(hal_setting_kinds), strsep(&item, "="));
        uint32_t value;
        if (setting >= 0 && item && hal_value_parse((enum hal_setting)setting, item, &value))
            hal_set(&settings, (enum hal_setting)setting, value);
    }
    free(copy);
    return settings;
}
