/* What can be set on a channel, in words that no vendor owns, and how each value is written down.
 *
 * Ownership and threading: plain values, constant tables and pure functions. */
#pragma once

#include "core/base/names.h"
#include "core/model/signal/format.h"
#include "core/model/signal/link.h"

enum hal_setting {
    HAL_RATES,       /* bit 1 << sdi_standard for each rate to search */
    HAL_FORCED_RATE, /* an sdi_standard, HAL_FORCED_12G_FRACTIONAL, or 0 to search */
    HAL_SYNC_SWITCH,
    HAL_EQUALIZER,
    HAL_CABLE_EQUALIZER,
    HAL_STANDARD,
    HAL_LEVEL_3G,
    HAL_FORMAT, /* its place in sdi_formats */
    HAL_FRACTIONAL,
    HAL_SWING,
    HAL_PRE_EMPHASIS,
    HAL_POST_EMPHASIS,
    HAL_PATTERN,
    HAL_INSERT_CRC,
    HAL_INSERT_LINE_NUMBERS,
    HAL_INSERT_EDH,
    HAL_INSERT_VPID,
    HAL_OVERWRITE_VPID,
    HAL_VPID, /* byte 1 highest */
    HAL_LOOPBACK,
    HAL_PASSTHROUGH,
    HAL_LASTING_SETTINGS,
    /* These only steer one command. */
    HAL_VALUE = HAL_LASTING_SETTINGS,
    HAL_FIRST,
    HAL_LAST,
    HAL_DWELL_MS,
    HAL_CONFIDENCE, /* in parts of HAL_WHOLE */
    /* These are only shown. */
    HAL_DUAL_STREAM,          /* level B carries two HD signals, and not one dual link */
    HAL_SD_8_BIT,             /* the transmitter takes only 8 bits of each SD word */
    HAL_FRACTIONAL_REFERENCE, /* the receiver is told that its reference clock is 1/1.001 */
    HAL_SETTINGS
};

_Static_assert(HAL_SETTINGS <= 32, "a set of settings is a 32-bit mask");

enum { HAL_FORCED_12G_FRACTIONAL = SDI_STANDARDS, HAL_WHOLE = 10000 };

enum hal_pattern {
    HAL_PATTERN_OFF,
    HAL_BARS_100,
    HAL_BARS_75,
    HAL_BARS_SMPTE,
    HAL_CHECKFIELD,
    HAL_CHECKFIELD_EQUALIZER,
    HAL_CHECKFIELD_PLL,
    HAL_PATTERNS
};

enum hal_value_type {
    HAL_IS_SWITCH,
    HAL_IS_NUMBER,
    HAL_IS_FRACTION,
    HAL_IS_CHOICE,
    HAL_IS_LIST, /* a bit for each choice */
    HAL_IS_FORMAT,
    HAL_IS_HEX,
    HAL_VALUE_TYPES
};

struct hal_setting_kind {
    const char *name;
    enum hal_value_type type;
    struct names choices;
};

extern const struct hal_setting_kind hal_setting_kinds[HAL_SETTINGS];

/* Some settings with their values. The others are 0. */
struct hal_settings {
    uint32_t known;
    uint32_t of[HAL_SETTINGS];
};

#define HAL_ONE(setting) (UINT32_C(1) << (setting))

static inline bool hal_knows(const struct hal_settings *settings, enum hal_setting setting)
{
    return settings->known & HAL_ONE(setting);
}

static inline void hal_set(struct hal_settings *settings, enum hal_setting setting, uint32_t value)
{
    settings->known |= HAL_ONE(setting);
    settings->of[setting] = value;
}

static inline uint32_t hal_setting_or(const struct hal_settings *settings, enum hal_setting setting,
                                      uint32_t otherwise)
{
    return hal_knows(settings, setting) ? settings->of[setting] : otherwise;
}

/* A bit for each setting that only one of the two has, or that they have differently. */
uint32_t hal_settings_differ(const struct hal_settings *a, const struct hal_settings *b);

struct hal_settings hal_settings_only(const struct hal_settings *settings, uint32_t kept);

struct hal_text {
    char text[640];
};

/* "HD,3G", "true", "1080i50". The value must be one that hal_value_parse() can give. */
struct hal_text hal_value_text(enum hal_setting setting, uint32_t value);
bool hal_value_parse(enum hal_setting setting, const char *text, uint32_t *value);

/* A sentence that says what a setting takes. */
struct names_hint hal_value_advice(enum hal_setting setting, const char *text);

/* "rates=HD,3G equalizer=4". Parsing leaves out what it does not know. */
struct hal_text hal_settings_text(const struct hal_settings *settings);
struct hal_settings hal_settings_parse(const char *text);
