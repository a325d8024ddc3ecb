/* The packets of SMPTE ST 2022-6: RTP, a header that names the format, and 1,376 bytes of words.
 *
 * Ownership: what is parsed points into the caller's bytes. Threading: any thread. */
#pragma once

#include "core/model/signal/format.h"
#include "core/model/signal/link.h"

enum {
    SDI_RTP_HEADER_BYTES = 12,
    SDI_ST2022_HEADER_BYTES = 8,
    SDI_MEDIA_BYTES = 1376,
    /* As sdi_st2022_write() makes them, with no video timestamp. */
    SDI_PACKET_BYTES = SDI_RTP_HEADER_BYTES + SDI_ST2022_HEADER_BYTES + SDI_MEDIA_BYTES,
    SDI_RTP_CLOCK_HZ = 27000000,
};

struct sdi_rtp {
    bool marker; /* the last packet of a frame */
    uint16_t sequence;
    uint32_t timestamp;
    uint32_t source;
    const uint8_t *payload;
    size_t size;
};

struct sdi_packet {
    struct sdi_rtp rtp; /* its payload is just the media */
    uint8_t frame_count;
    bool announces_fec;
    uint32_t format_code; /* MAP, FRAME, FRATE and SAMPLE */
};

/* What somebody says of a signal. Words alone show no bit rate, so that has to be told. */
struct sdi_claim {
    const struct sdi_format *format; /* NULL: not said */
    enum sdi_standard standard;      /* where only the bit rate is said */
    enum sdi_answer fractional;
};

bool sdi_rtp_parse(const uint8_t *bytes, size_t size, struct sdi_rtp *rtp);

/* `bytes` is the payload of a UDP datagram. False if that is anything else. */
bool sdi_st2022_parse(const uint8_t *bytes, size_t size, struct sdi_packet *packet);

/* Writes the headers, and leaves the media that follow them alone. */
void sdi_st2022_write(const struct sdi_packet *packet, uint8_t *bytes);

struct sdi_claim sdi_st2022_claim(uint32_t format_code);

/* `deep` is 4:4:4:4. `format` is NULL for a raster that has no code. */
uint32_t sdi_st2022_format_code(const struct sdi_format *format, struct sdi_link link, bool deep);
