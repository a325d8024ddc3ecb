/* The serial link that carries a picture.
 *
 * Ownership and threading: plain values and constant tables. */
#pragma once

#include <stdbool.h>

enum sdi_standard { SDI_STANDARD_UNKNOWN, SDI_SD, SDI_HD, SDI_3G, SDI_6G, SDI_12G, SDI_STANDARDS };

/* The two ways of mapping a picture onto 3G (ST 425-1). */
enum sdi_level { SDI_LEVEL_NONE, SDI_LEVEL_A, SDI_LEVEL_B, SDI_LEVELS };

/* Doubt is a third answer. */
enum sdi_answer { SDI_CANNOT_TELL, SDI_NO, SDI_YES, SDI_ANSWERS };

struct sdi_link {
    enum sdi_standard standard;
    enum sdi_level level;
    enum sdi_answer fractional; /* whether the bit rate is divided by 1.001 */
};

/* NULL for the unknown value. */
extern const char *const sdi_standard_names[SDI_STANDARDS];
extern const char *const sdi_level_names[SDI_LEVELS];

static inline enum sdi_answer sdi_answer_of(bool yes)
{
    return yes ? SDI_YES : SDI_NO;
}

bool sdi_link_equal(struct sdi_link a, struct sdi_link b);
