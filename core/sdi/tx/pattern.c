#include "core/sdi/tx/pattern.h"

#include "core/sdi/wire/words.h"

const char *const sdi_pattern_names[SDI_PATTERNS] = {"bars100",   "bars75", "smpte", "checkfield",
                                                     "equaliser", "pll",    "black"};

/* In percent. */
struct colour {
    int red, green, blue;
};

struct sample {
    uint16_t cb, y, cr;
};

static const struct sample equaliser = {0x300, 0x198, 0x300}, pll = {0x200, 0x110, 0x200};

static struct colour grey(int level)
{
    return (struct colour){level, level, level};
}

/* White, yellow, cyan, green, magenta, red, blue, black. */
static struct colour bar(unsigned index, int level)
{
    return (struct colour){index & 2 ? 0 : level, index & 4 ? 0 : level, index & 1 ? 0 : level};
}

/* BT.601 for SD, and BT.709 above. */
static struct sample encode(struct colour colour, bool sd)
{
    double red_share = sd ? 0.299 : 0.2126, blue_share = sd ? 0.114 : 0.0722;
    double y = red_share * colour.red + (1 - red_share - blue_share) * colour.green +
               blue_share * colour.blue;
    return (struct sample){(uint16_t)(512.5 + 4.48 * (colour.blue - y) / (1 - blue_share)),
                           (uint16_t)(64.5 + 8.76 * y),
                           (uint16_t)(512.5 + 4.48 * (colour.red - y) / (1 - red_share))};
}

/* The bottom band of RP 219, in sixths of a bar: black, white, and steps around black. */
static int pluge_level(unsigned sixth)
{
    static const struct {
        unsigned end;
        int level;
    } steps[] = {{9, 0}, {21, 100}, {26, 0}, {28, -2}, {30, 0}, {32, 2}, {34, 0}, {36, 4}, {42, 0}};
    size_t step = 0;
    while (sixth >= steps[step].end)
        step++;
    return steps[step].level;
}

/* Seven bars fill the middle three quarters, between two side panels. */
static struct sample smpte_sample(unsigned band, unsigned x, unsigned width, bool sd)
{
    static const struct colour sides[SDI_MAX_BANDS][2] = {{{40, 40, 40}, {40, 40, 40}},
                                                          {{0, 100, 100}, {0, 0, 100}},
                                                          {{100, 100, 0}, {100, 0, 0}},
                                                          {{15, 15, 15}, {15, 15, 15}}};
    unsigned side = width / 8, middle = width - 2 * side;
    if (x < side || x >= side + middle)
        return encode(sides[band][x >= side], sd);
    x -= side;
    if (band == 2) {
        unsigned start = middle / 7;
        unsigned rise = x < start ? 0 : 876 * (x - start) / (middle - start - 1);
        return (struct sample){SDI_BLANK_C, (uint16_t)(SDI_BLANK_Y + rise), SDI_BLANK_C};
    }
    x &= ~1U; /* two samples share their colour */
    if (band == 3)
        return encode(grey(pluge_level(42 * x / middle)), sd);
    return encode(band == 0 ? bar(7 * x / middle, 75) : grey(75), sd);
}

static struct sample sample_at(enum sdi_pattern pattern, unsigned band, unsigned x,
                               const struct sdi_format *format)
{
    bool sd = sdi_format_is_sd(format);
    unsigned eighth = 8 * x / format->width;
    switch (pattern) {
    case SDI_BARS_100:
        return encode(bar(eighth, 100), sd);
    case SDI_BARS_75:
        return encode(bar(eighth, eighth ? 75 : 100), sd);
    case SDI_BARS_SMPTE:
        return smpte_sample(band, x, format->width, sd);
    case SDI_CHECKFIELD:
        return band ? pll : equaliser;
    case SDI_EQUALISER:
        return equaliser;
    case SDI_PLL:
        return pll;
    default:
        return encode(grey(0), sd);
    }
}

unsigned sdi_pattern_band(enum sdi_pattern pattern, unsigned row, unsigned height)
{
    unsigned twelfth = 12 * row / height;
    if (pattern == SDI_BARS_SMPTE)
        return twelfth < 7 ? 0 : twelfth < 9 ? twelfth - 6 : 3;
    return pattern == SDI_CHECKFIELD && twelfth >= 6;
}

void sdi_pattern_draw(enum sdi_pattern pattern, unsigned band, const struct sdi_format *format,
                      uint16_t *words)
{
    for (unsigned x = 0; x < format->width; x++) {
        struct sample sample = sample_at(pattern, band, x, format);
        words[2 * x] = x % 2 ? sample.cr : sample.cb;
        words[2 * x + 1] = sample.y;
    }
}

uint16_t sdi_pattern_polarity_word(enum sdi_pattern pattern)
{
    return pattern == SDI_CHECKFIELD || pattern == SDI_EQUALISER ? 0x190 : 0;
}
