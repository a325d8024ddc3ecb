#include "core/sdi/wire/st2022.h"

#include "core/sdi/kernel/bytes.h"

#define COUNT(array) (sizeof(array) / sizeof((array)[0]))

enum { RTP_VERSION = 2, RTP_PADDED = 0x20, RTP_EXTENDED = 0x10, RTP_MARKER = 0x80, RTP_TYPE = 98 };
enum { HAS_FORMAT = 0x08, FEC_BITS = 0x0E00, CLOCK_BITS = 0x01E0 };
enum { MAP_SHIFT = 28, FRAME_SHIFT = 20, RATE_SHIFT = 12, SAMPLE_SHIFT = 8 };
enum { MAP_DUAL_LINK = 1, MAP_DUAL_STREAM = 2, SAMPLE_422 = 1, SAMPLE_4444 = 3 };
enum { NOTHING_SAID = 0xFF << RATE_SHIFT }; /* a reserved rate */

static const struct {
    uint8_t code;
    unsigned width, height;
    enum sdi_scan scan;
} frames[] = {
    {0x10, 720, 486, SDI_INTERLACED},   {0x11, 720, 576, SDI_INTERLACED},
    {0x20, 1920, 1080, SDI_INTERLACED}, {0x21, 1920, 1080, SDI_PROGRESSIVE},
    {0x22, 1920, 1080, SDI_PSF},        {0x23, 2048, 1080, SDI_PROGRESSIVE},
    {0x24, 2048, 1080, SDI_PSF},        {0x30, 1280, 720, SDI_PROGRESSIVE},
};

/* A code gives the frame rate, or else just the bit rate. */
static const struct {
    uint8_t code;
    struct sdi_rate rate;
    enum sdi_standard standard;
} rates[] = {
    {0x00, {0, false}, SDI_3G}, {0x01, {0, true}, SDI_3G},  {0x02, {0, false}, SDI_HD},
    {0x03, {0, true}, SDI_HD},  {0x04, {0, false}, SDI_SD}, {0x10, {60, false}, 0},
    {0x11, {60, true}, 0},      {0x12, {50, false}, 0},     {0x14, {48, false}, 0},
    {0x15, {48, true}, 0},      {0x16, {30, false}, 0},     {0x17, {30, true}, 0},
    {0x18, {25, false}, 0},     {0x1A, {24, false}, 0},     {0x1B, {24, true}, 0},
};

bool sdi_rtp_parse(const uint8_t *bytes, size_t size, struct sdi_rtp *rtp)
{
    if (size < SDI_RTP_HEADER_BYTES || bytes[0] >> 6 != RTP_VERSION)
        return false;
    size_t header = SDI_RTP_HEADER_BYTES + 4 * (size_t)(bytes[0] & 0xF);
    if (bytes[0] & RTP_EXTENDED) {
        if (header + 4 > size)
            return false;
        header += 4 + 4 * (size_t)load_be16(bytes + header + 2);
    }
    size_t padding = bytes[0] & RTP_PADDED ? bytes[size - 1] : 0;
    if (header + padding > size)
        return false;
    *rtp = (struct sdi_rtp){.marker = bytes[1] & RTP_MARKER,
                            .sequence = load_be16(bytes + 2),
                            .timestamp = load_be32(bytes + 4),
                            .source = load_be32(bytes + 8),
                            .payload = bytes + header,
                            .size = size - header - padding};
    return true;
}

bool sdi_st2022_parse(const uint8_t *bytes, size_t size, struct sdi_packet *packet)
{
    struct sdi_rtp *rtp = &packet->rtp;
    if (!sdi_rtp_parse(bytes, size, rtp) || rtp->size < SDI_ST2022_HEADER_BYTES)
        return false;
    const uint8_t *header = rtp->payload;
    size_t length = SDI_ST2022_HEADER_BYTES + (load_be16(header + 2) & CLOCK_BITS ? 4 : 0) +
                    4 * (size_t)(header[0] >> 4);
    if (rtp->size != length + SDI_MEDIA_BYTES)
        return false;
    packet->frame_count = header[1];
    packet->announces_fec = load_be16(header + 2) & FEC_BITS;
    packet->format_code = header[0] & HAS_FORMAT ? load_be32(header + 4) : NOTHING_SAID;
    rtp->payload += length;
    rtp->size = SDI_MEDIA_BYTES;
    return true;
}

void sdi_st2022_write(const struct sdi_packet *packet, uint8_t *bytes)
{
    bytes[0] = RTP_VERSION << 6;
    bytes[1] = (packet->rtp.marker ? RTP_MARKER : 0) | RTP_TYPE;
    store_be16(bytes + 2, packet->rtp.sequence);
    store_be32(bytes + 4, packet->rtp.timestamp);
    store_be32(bytes + 8, packet->rtp.source);
    store_be32(bytes + 12, (uint32_t)HAS_FORMAT << 24 | (uint32_t)packet->frame_count << 16);
    store_be32(bytes + 16, packet->format_code);
}

struct sdi_claim sdi_st2022_claim(uint32_t format_code)
{
    struct sdi_claim claim = {0};
    struct sdi_rate rate = {0};
    for (size_t i = 0; i < COUNT(rates); i++) {
        if (rates[i].code == (uint8_t)(format_code >> RATE_SHIFT)) {
            rate = rates[i].rate;
            claim.standard = rates[i].standard;
            claim.fractional = sdi_answer_of(rate.fractional);
        }
    }
    for (size_t i = 0; i < COUNT(frames); i++) {
        if (frames[i].code != (uint8_t)(format_code >> FRAME_SHIFT))
            continue;
        if (frames[i].scan != SDI_PROGRESSIVE && rate.whole > 30)
            rate.whole /= 2; /* a field rate */
        claim.format = sdi_format_find(frames[i].width, frames[i].height, frames[i].scan, rate);
    }
    return claim;
}

uint32_t sdi_st2022_format_code(const struct sdi_format *format, struct sdi_link link, bool deep)
{
    uint32_t frame = 0, rate = 0, map = 0;
    for (size_t i = 0; format && i < COUNT(frames); i++)
        if (frames[i].width == format->width && frames[i].height == format->height &&
            frames[i].scan == format->scan)
            frame = frames[i].code;
    struct sdi_rate wanted =
        frame ? format->rate : (struct sdi_rate){0, link.fractional == SDI_YES};
    for (size_t i = 0; i < COUNT(rates); i++)
        if (rates[i].rate.whole == wanted.whole && rates[i].rate.fractional == wanted.fractional &&
            (frame || rates[i].standard == link.standard))
            rate = rates[i].code;
    if (link.level == SDI_LEVEL_B)
        map =
            frame && format->height == 1080 && wanted.whole > 30 ? MAP_DUAL_LINK : MAP_DUAL_STREAM;
    return map << MAP_SHIFT | frame << FRAME_SHIFT | rate << RATE_SHIFT |
           (uint32_t)(deep ? SAMPLE_4444 : SAMPLE_422) << SAMPLE_SHIFT;
}
