/* The SMPTE ST 352 payload identifier: what a source says that it sends.
 *
 * Ownership: the results point into static tables. Threading: any thread. */
#pragma once

#include "core/model/signal/format.h"
#include "core/model/signal/link.h"

/* What byte 1 stands for. */
struct sdi_payload {
    uint8_t code;
    enum sdi_standard standard; /* unknown for interfaces that are none of SD to 12G */
    enum sdi_level level;
    unsigned lines; /* 576 for either SD raster; 0 where there is no single answer */
    unsigned links;
    bool hd_layout; /* byte 3 has the aspect in bit 5 and the colorimetry in bits 7 and 4 */
    const char *description;
};

/* A NULL or zero member is reserved, or not defined for this payload. */
struct sdi_vpid {
    const struct sdi_payload *payload;
    unsigned version;
    bool progressive_transport;
    bool progressive_picture;
    struct sdi_rate rate;
    const char *transfer;
    const char *aspect;
    bool wide; /* 2048 or 4096 samples a line; 960 in SD */
    const char *colorimetry;
    const char *sampling;
    unsigned channel; /* which link or stream, from 1 */
    bool ictcp;
    unsigned bit_depth;
    bool full_range;
};

/* `raw` has byte 1 highest, as the API prints it. */
struct sdi_vpid sdi_vpid_decode(uint32_t raw);

/* The picture that it describes, or NULL if the format table has none like it. */
const struct sdi_format *sdi_vpid_format(const struct sdi_vpid *vpid);

/* With another code for the transfer characteristic: 0 is SDR, 1 HLG, 2 PQ and 3 unspecified. */
static inline uint32_t sdi_vpid_with_transfer(uint32_t raw, unsigned code)
{
    return (raw & ~(UINT32_C(3) << 20)) | code << 20;
}

/* The VPID of 10-bit 4:2:2 SDR in this format on one such link, or 0 if there is no code for it. */
uint32_t sdi_vpid_encode(const struct sdi_format *format, struct sdi_link link);
