/* Error detection and handling in SD (RP 165): a CRC-16 of each field's active picture, and one of
 * the full field but for the lines around the switching point.
 *
 * Ownership: a plain value; zeroed, it knows nothing. Threading: one thread. */
#pragma once

#include "core/sdi/kernel/kernels.h"
#include "core/sdi/wire/anc.h"
#include "core/sdi/wire/raster.h"

enum { SDI_EDH_BYTES = 16, SDI_EDH_WORDS = SDI_EDH_BYTES + SDI_ANC_EXTRA_WORDS };
enum { SDI_EDH_PICTURE, SDI_EDH_FIELD, SDI_EDH_SUMS };

struct sdi_edh {
    uint16_t crc[SDI_EDH_SUMS];
    bool whole[SDI_EDH_SUMS]; /* it has had every line since the first */
};

struct sdi_edh_verdict {
    bool checked;  /* both ends had a valid CRC of the same words */
    bool mismatch; /* the field changed since the last equipment that wrote EDH */
    bool upstream; /* that equipment, or one before it, flags an error */
};

/* Takes each line in turn, from its EAV on. */
void sdi_edh_add_line(struct sdi_edh *edh, const struct sdi_kernels *kernels,
                      const struct sdi_raster *raster, struct sdi_geometry geometry, unsigned line,
                      const uint16_t *words);

/* The packet that ends just before the SAV of an EDH line. */
void sdi_edh_write(const struct sdi_edh *edh, uint16_t words[SDI_EDH_WORDS]);

/* `packet` has SDI_EDH_BYTES of data, and is on an EDH line. */
struct sdi_edh_verdict sdi_edh_check(const struct sdi_edh *edh,
                                     const struct sdi_anc_packet *packet);
