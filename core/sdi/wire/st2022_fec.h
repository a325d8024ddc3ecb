/* The packets of SMPTE ST 2022-5: each is the exclusive or of a row or a column of media packets.
 *
 * Ownership: what is parsed points into the caller's bytes. Threading: any thread. */
#pragma once

#include "core/sdi/wire/st2022.h"

/* Columns go to the media's address, so many ports up, and rows likewise. */
enum { SDI_FEC_COLUMN_PORT = 2, SDI_FEC_ROW_PORT = 4 };

struct sdi_fec_packet {
    uint16_t base;        /* the number of the first packet that it covers */
    unsigned step, count; /* from one of them to the next, and how many there are */
    bool marker;          /* this and the next two are sums over them */
    uint32_t timestamp;
    const uint8_t *media; /* SDI_MEDIA_BYTES */
};

/* `bytes` is the payload of a UDP datagram. False unless it is FEC for ST 2022-6. */
bool sdi_fec_parse(const uint8_t *bytes, size_t size, struct sdi_fec_packet *fec);
