/* Test pictures. Each is a stack of bands, and all rows of a band are alike.
 *
 * Ownership and threading: pure functions. */
#pragma once

#include "core/model/signal/format.h"

enum sdi_pattern {
    SDI_BARS_100,
    SDI_BARS_75,
    SDI_BARS_SMPTE, /* RP 219 */
    SDI_CHECKFIELD, /* RP 198: the next two, one above the other */
    SDI_EQUALISER,
    SDI_PLL,
    SDI_BLACK,
    SDI_PATTERNS
};

enum { SDI_MAX_BANDS = 4 };

extern const char *const sdi_pattern_names[SDI_PATTERNS];

unsigned sdi_pattern_band(enum sdi_pattern pattern, unsigned row, unsigned height);

/* One row as Cb Y Cr Y: twice the format's width in words. */
void sdi_pattern_draw(enum sdi_pattern pattern, unsigned band, const struct sdi_format *format,
                      uint16_t *words);

/* The first Y word of every second frame, or 0 if it is as drawn. The equaliser pattern changes it,
 * so that the cable sees its long runs in both polarities. */
uint16_t sdi_pattern_polarity_word(enum sdi_pattern pattern);
