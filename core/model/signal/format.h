/* The one table of picture formats, SD to 12G.
 *
 * Ownership: formats are static, so two are the same if their pointers are. Threading: any. */
#pragma once

#include <stdbool.h>
#include <stddef.h>
#include <stdint.h>

enum sdi_scan { SDI_INTERLACED, SDI_PROGRESSIVE, SDI_PSF, SDI_SCANS };

/* Frames (never fields) a second: `whole`, or whole/1.001. A `whole` of 0 is no rate. */
struct sdi_rate {
    unsigned whole;
    bool fractional;
};

struct sdi_format {
    const char *name;
    unsigned width;
    unsigned height;
    enum sdi_scan scan;
    struct sdi_rate rate;
};

struct sdi_format_set {
    uint64_t bits[2];
};

struct sdi_rate_text {
    char text[24];
};

extern const struct sdi_format sdi_formats[];
extern const size_t sdi_format_count;
extern const char *const sdi_scan_names[SDI_SCANS];

/* A `width` of 0 means the usual one for that height. NULL if there is no such format. */
const struct sdi_format *sdi_format_find(unsigned width, unsigned height, enum sdi_scan scan,
                                         struct sdi_rate rate);

/* By its exact name. NULL for NULL, and for any other text. */
const struct sdi_format *sdi_format_named(const char *name);

/* NULL for NULL. */
const char *sdi_format_name(const struct sdi_format *format);

bool sdi_format_is_sd(const struct sdi_format *format);

/* Whether a whole rate has a 1/1.001 variant: 25, 50 and 100 Hz have none. */
bool sdi_rate_has_variant(unsigned whole);

/* "25/1" or "30000/1001". */
struct sdi_rate_text sdi_rate_fraction(struct sdi_rate rate);

/* Adding NULL does nothing, and no set has NULL. */
void sdi_set_add(struct sdi_format_set *set, const struct sdi_format *format);
bool sdi_set_has(struct sdi_format_set set, const struct sdi_format *format);
bool sdi_set_is_empty(struct sdi_format_set set);
bool sdi_sets_meet(struct sdi_format_set a, struct sdi_format_set b);
