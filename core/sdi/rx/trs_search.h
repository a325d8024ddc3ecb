/* Looks for timing references in a buffer of bits. Places count in bits.
 *
 * Ownership and threading: the caller's; nothing here changes the bits. */
#pragma once

#include "core/sdi/kernel/kernels.h"
#include "core/sdi/wire/raster.h"

enum { SDI_FRAMER_BYTES = 256 * 1024 };

struct sdi_bits {
    _Alignas(64) uint8_t bytes[SDI_FRAMER_BYTES + SDI_SLACK];
    size_t size; /* in bytes */
    const struct sdi_kernels *kernels;
    enum sdi_bit_order order;
};

enum { SDI_LONGEST_TRS_BITS = 16 * SDI_WORD_BITS };

struct sdi_trs {
    size_t start, end;
    unsigned channels; /* 0: none was found */
    bool is_eav;
};

/* The first flawless TRS whose mark starts in [from, to). */
struct sdi_trs sdi_find_trs(const struct sdi_bits *bits, size_t from, size_t to);

/* From an EAV and the two references after it. No channels if they make no line. */
struct sdi_geometry sdi_measure_line(const struct sdi_bits *bits, struct sdi_trs eav);

/* Whether an EAV is at `start`, and a SAV in its place unless the bits end before that. */
bool sdi_line_is_framed(const struct sdi_bits *bits, struct sdi_geometry geometry, size_t start);

/* Whether its SAV or the next line bears out this geometry. An EAV could be anyone's. */
bool sdi_line_is_in_step(const struct sdi_bits *bits, struct sdi_geometry geometry, size_t start);

/* Whether another EAV comes before the line's end, as when two lines were measured as one. */
bool sdi_line_hides_an_eav(const struct sdi_bits *bits, struct sdi_geometry geometry, size_t start);

/* The first line of this geometry that starts in [from, to), or SDI_NOT_FOUND. */
size_t sdi_find_line(const struct sdi_bits *bits, struct sdi_geometry geometry, size_t from,
                     size_t to);
