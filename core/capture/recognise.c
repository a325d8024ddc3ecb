#include "core/capture/recognise.h"

#include "core/base/alloc.h"
#include "core/base/text.h"
#include "core/sdi/kernel/bytes.h"
#include "core/sdi/wire/st2022_fec.h"
#include "core/sdi/wire/st2110_40.h"

enum { TS_BYTES = 188, TS_SYNC = 0x47, PTP_EVENT_PORT = 319, PTP_GENERAL_PORT = 320 };

const char *const traffic_names[TRAFFICS] = {
    [TRAFFIC_UNKNOWN] = "unknown",
    [TRAFFIC_RTP] = "RTP of another kind",
    [TRAFFIC_INCOMPLETE] = "datagrams cut short by the snapshot length, or split by IP",
    [TRAFFIC_PTP] = "PTP",
    [TRAFFIC_TRANSPORT_STREAM] = "an MPEG transport stream",
    [TRAFFIC_TRANSPORT_FEC] = "ST 2022-1 FEC",
    [TRAFFIC_ST2110_AUDIO] = "RTP sized like ST 2110-30 or AES67 audio",
    [TRAFFIC_ST2110_ANCILLARY] = "ST 2110-40 ancillary data",
    [TRAFFIC_ST2110_VIDEO] = "ST 2110-20 video",
    [TRAFFIC_FEC] = "ST 2022-5 FEC",
    [TRAFFIC_ST2022_6] = "ST 2022-6",
};

static bool syncs_every(const uint8_t *bytes, size_t size, size_t spacing)
{
    for (size_t at = 0; at < size; at += spacing)
        if (bytes[at] != TS_SYNC)
            return false;
    return size > 0;
}

static bool is_transport_stream(const uint8_t *bytes, size_t size)
{
    return size % TS_BYTES == 0 && syncs_every(bytes, size, TS_BYTES);
}

/* RFC 4175: two bytes of sequence number, then row headers whose lengths account for the rest. */
static bool is_raw_video(const struct sdi_rtp *rtp)
{
    size_t samples = 0;
    for (size_t at = 2; at + 6 <= rtp->size; at += 6) {
        samples += load_be16(rtp->payload + at);
        if (!(rtp->payload[at + 4] & 0x80))
            return samples && at + 6 + samples == rtp->size;
    }
    return false;
}

/* ST 2022-1: a header with its extension bit, no mask and the type XOR, then whole TS packets. */
static bool is_transport_fec(const struct sdi_rtp *rtp)
{
    const uint8_t *header = rtp->payload;
    return rtp->size > 16 && (rtp->size - 16) % TS_BYTES == 0 &&
           (load_be32(header + 4) & 0x80FFFFFF) == 0x80000000 && !(header[12] & 0xBF) &&
           header[13] && header[14];
}

/* The clock moves on by the packet's samples, of two or three bytes in up to 64 channels. They last
 * 125 us to 4 ms. */
static bool is_audio(const struct sdi_rtp *rtp, uint32_t samples)
{
    if (samples < 6 || samples > 384 || (samples % 6 && samples % 16) || rtp->size % samples)
        return false;
    size_t bytes = rtp->size / samples;
    return bytes && ((bytes % 2 == 0 && bytes <= 2 * 64) || (bytes % 3 == 0 && bytes <= 3 * 64));
}

static bool is_ptp(const struct datagram *datagram)
{
    uint16_t port = datagram->flow.to.port;
    unsigned version = datagram->size > 1 ? datagram->bytes[1] & 0xFU : 0;
    return (port == PTP_EVENT_PORT || port == PTP_GENERAL_PORT) && (version == 1 || version == 2);
}

/* A quarter of all datagrams start as RTP does. So a payload that proves little counts only if its
 * number follows that of the one before. */
enum traffic recognise_traffic(const struct datagram *datagram, struct flow_memory *memory)
{
    struct sdi_rtp rtp;
    struct sdi_packet packet;
    struct sdi_fec_packet fec;
    struct sdi_st2110_reader ancillary;
    struct flow_memory before = *memory;
    if (is_ptp(datagram))
        return TRAFFIC_PTP;
    if (datagram->incomplete)
        return TRAFFIC_INCOMPLETE;
    if (!sdi_rtp_parse(datagram->bytes, datagram->size, &rtp))
        return is_transport_stream(datagram->bytes, datagram->size) ? TRAFFIC_TRANSPORT_STREAM
                                                                    : TRAFFIC_UNKNOWN;
    *memory = (struct flow_memory){true, rtp.sequence, rtp.timestamp, rtp.source};
    bool follows = before.was_rtp && rtp.source == before.source &&
                   rtp.sequence == (uint16_t)(before.sequence + 1);
    if (sdi_st2110_open(&rtp, &ancillary))
        return TRAFFIC_ST2110_ANCILLARY;
    if (is_raw_video(&rtp))
        return follows ? TRAFFIC_ST2110_VIDEO : TRAFFIC_UNKNOWN;
    if (sdi_st2022_parse(datagram->bytes, datagram->size, &packet))
        return TRAFFIC_ST2022_6;
    if (sdi_fec_parse(datagram->bytes, datagram->size, &fec))
        return TRAFFIC_FEC;
    if (is_transport_stream(rtp.payload, rtp.size))
        return TRAFFIC_TRANSPORT_STREAM;
    if (is_transport_fec(&rtp))
        return TRAFFIC_TRANSPORT_FEC;
    if (!follows)
        return TRAFFIC_UNKNOWN;
    return is_audio(&rtp, rtp.timestamp - before.timestamp) ? TRAFFIC_ST2110_AUDIO : TRAFFIC_RTP;
}

bool recognise_fec_port(const struct udp_flow *flow, const struct udp_flow *media)
{
    int step = flow->to.port - media->to.port;
    return (step == SDI_FEC_COLUMN_PORT || step == SDI_FEC_ROW_PORT) && flow->vlan == media->vlan &&
           memcmp(flow->to.address, media->to.address, sizeof flow->to.address) == 0 &&
           memcmp(flow->from.address, media->from.address, sizeof flow->to.address) == 0;
}

bool recognise_pcap(const uint8_t *head, size_t size)
{
    /* Microseconds, nanoseconds, the modified format, and pcapng. */
    static const uint32_t magics[] = {0xA1B2C3D4, 0xA1B23C4D, 0xA1B2CD34, 0x0A0D0D0A};
    for (size_t i = 0; size >= 4 && i < COUNT_OF(magics); i++)
        if (load_be32(head) == magics[i] || load_be32(head) == __builtin_bswap32(magics[i]))
            return true;
    return false;
}

/* With or without a timestamp or parity beside each packet, and from anywhere in the first. */
static bool is_transport_file(const uint8_t *head, size_t size)
{
    static const size_t spacings[] = {TS_BYTES, 192, 204};
    for (size_t i = 0; i < COUNT_OF(spacings); i++) {
        size_t span = 8 * spacings[i];
        for (size_t start = 0; start < spacings[i] && start + 2 * spacings[i] < size; start++)
            if (syncs_every(head + start, size - start < span ? size - start : span, spacings[i]))
                return true;
    }
    return false;
}

const char *recognise_file(const uint8_t *head, size_t size)
{
    static const struct {
        size_t at;
        const char *magic, *name;
    } kinds[] = {
        {0, "\x28\xB5\x2F\xFD", "compressed with zstd"},
        {0, "\xFD\x37zXZ", "compressed with xz"},
        {0, "BZh", "compressed with bzip2"},
        {0, "PK\x03\x04", "a ZIP archive"},
        {257, "ustar", "a tar archive"},
        {0, "\x06\x0E\x2B\x34", "an MXF file"},
        {4, "ftyp", "an MP4 or QuickTime file"},
        {0, "\x1A\x45\xDF\xA3", "a Matroska file"},
        {0, "RIFF", "a WAV or AVI file"},
        {0, "YUV4MPEG2", "Y4M video, which has no blanking"},
        {0, "\x89PNG", "a PNG picture"},
        {0, "\xFF\xD8\xFF", "a JPEG picture"},
        {0, "v=0", "an SDP description of a stream, without the stream"},
    };
    if (size == 0)
        return "empty";
    for (size_t i = 0; i < COUNT_OF(kinds); i++) {
        size_t length = strlen(kinds[i].magic);
        if (kinds[i].at + length <= size && memcmp(head + kinds[i].at, kinds[i].magic, length) == 0)
            return kinds[i].name;
    }
    if (is_transport_file(head, size))
        return traffic_names[TRAFFIC_TRANSPORT_STREAM];
    /* The head may end within a character. */
    size_t text = text_utf8_prefix((const char *)head, size);
    return text && text + 3 >= size ? "text" : NULL;
}
