#include "core/model/signal/format.h"

#include <stdio.h>
#include <string.h>

/* clang-format off */
#define AT(prefix, name, width, height, scan, whole, fractional) \
    {prefix name, width, height, scan, {whole, fractional}}
#define UP_TO_30(prefix, width, height, scan) \
    AT(prefix, "23.98", width, height, scan, 24, true), \
    AT(prefix, "24", width, height, scan, 24, false), \
    AT(prefix, "25", width, height, scan, 25, false), \
    AT(prefix, "29.97", width, height, scan, 30, true), \
    AT(prefix, "30", width, height, scan, 30, false)
#define AT_48(prefix, width, height) \
    AT(prefix, "47.95", width, height, SDI_PROGRESSIVE, 48, true), \
    AT(prefix, "48", width, height, SDI_PROGRESSIVE, 48, false)
#define UP_TO_60(prefix, width, height) \
    UP_TO_30(prefix, width, height, SDI_PROGRESSIVE), \
    AT(prefix, "50", width, height, SDI_PROGRESSIVE, 50, false), \
    AT(prefix, "59.94", width, height, SDI_PROGRESSIVE, 60, true), \
    AT(prefix, "60", width, height, SDI_PROGRESSIVE, 60, false)
#define HIGH_RATES(prefix, width, height) \
    AT(prefix, "95.9", width, height, SDI_PROGRESSIVE, 96, true), \
    AT(prefix, "96", width, height, SDI_PROGRESSIVE, 96, false), \
    AT(prefix, "100", width, height, SDI_PROGRESSIVE, 100, false), \
    AT(prefix, "119.88", width, height, SDI_PROGRESSIVE, 120, true), \
    AT(prefix, "120", width, height, SDI_PROGRESSIVE, 120, false)

/* For each height, the usual width comes first. */
const struct sdi_format sdi_formats[] = {
    {"525i59.94", 720, 486, SDI_INTERLACED, {30, true}},
    {"625i50", 720, 576, SDI_INTERLACED, {25, false}},
    UP_TO_60("720p", 1280, 720),
    {"1035i59.94", 1920, 1035, SDI_INTERLACED, {30, true}},
    {"1035i60", 1920, 1035, SDI_INTERLACED, {30, false}},
    {"1080i50", 1920, 1080, SDI_INTERLACED, {25, false}},
    {"1080i59.94", 1920, 1080, SDI_INTERLACED, {30, true}},
    {"1080i60", 1920, 1080, SDI_INTERLACED, {30, false}},
    UP_TO_30("1080psf", 1920, 1080, SDI_PSF),
    UP_TO_60("1080p", 1920, 1080),
    AT_48("1080p", 1920, 1080),
    HIGH_RATES("1080p", 1920, 1080),
    UP_TO_30("2048x1080psf", 2048, 1080, SDI_PSF),
    UP_TO_60("2048x1080p", 2048, 1080),
    AT_48("2048x1080p", 2048, 1080),
    HIGH_RATES("2048x1080p", 2048, 1080),
    UP_TO_60("2160p", 3840, 2160),
    AT_48("2160p", 3840, 2160),
    UP_TO_60("4096x2160p", 4096, 2160),
    AT_48("4096x2160p", 4096, 2160),
};
/* clang-format on */

const size_t sdi_format_count = sizeof sdi_formats / sizeof sdi_formats[0];
_Static_assert(sizeof sdi_formats / sizeof sdi_formats[0] <= 8 * sizeof(struct sdi_format_set),
               "a set has a bit for every format");

const char *const sdi_scan_names[SDI_SCANS] = {"interlaced", "progressive", "psf"};

const struct sdi_format *sdi_format_find(unsigned width, unsigned height, enum sdi_scan scan,
                                         struct sdi_rate rate)
{
    for (const struct sdi_format *f = sdi_formats; f < sdi_formats + sdi_format_count; f++)
        if ((width == 0 || f->width == width) && f->height == height && f->scan == scan &&
            f->rate.whole == rate.whole && f->rate.fractional == rate.fractional)
            return f;
    return NULL;
}

const struct sdi_format *sdi_format_named(const char *name)
{
    for (size_t i = 0; name && i < sdi_format_count; i++)
        if (strcmp(sdi_formats[i].name, name) == 0)
            return &sdi_formats[i];
    return NULL;
}

const char *sdi_format_name(const struct sdi_format *format)
{
    return format ? format->name : NULL;
}

bool sdi_format_is_sd(const struct sdi_format *format)
{
    return format->height < 720;
}

bool sdi_rate_has_variant(unsigned whole)
{
    return whole % 25 != 0;
}

struct sdi_rate_text sdi_rate_fraction(struct sdi_rate rate)
{
    struct sdi_rate_text fraction;
    snprintf(fraction.text, sizeof fraction.text, "%u%s", rate.whole,
             rate.fractional ? "000/1001" : "/1");
    return fraction;
}

void sdi_set_add(struct sdi_format_set *set, const struct sdi_format *format)
{
    if (!format)
        return;
    size_t index = (size_t)(format - sdi_formats);
    set->bits[index / 64] |= UINT64_C(1) << index % 64;
}

bool sdi_set_has(struct sdi_format_set set, const struct sdi_format *format)
{
    struct sdi_format_set one = {0};
    sdi_set_add(&one, format);
    return sdi_sets_meet(set, one);
}

bool sdi_set_is_empty(struct sdi_format_set set)
{
    return !sdi_sets_meet(set, set);
}

bool sdi_sets_meet(struct sdi_format_set a, struct sdi_format_set b)
{
    return (a.bits[0] & b.bits[0]) || (a.bits[1] & b.bits[1]);
}
