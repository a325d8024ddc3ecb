#include "core/capture/recognise.h"

#include "core/base/alloc.h"
#include "core/base/text.h"
#include "core/sdi/kernel/bytes.h"
#include "core/sdi/wire/st2022.h"

enum { TS_BYTES = 188, TS_SYNC = 0x47, PTP_EVENT_PORT = 319, PTP_GENERAL_PORT = 320 };

const char *const traffic_names[TRAFFICS] = {
    [TRAFFIC_UDP] = "other UDP",
    [TRAFFIC_RTP] = "RTP of another kind",
    [TRAFFIC_INCOMPLETE] = "datagrams cut short by the snapshot length, or split by IP",
    [TRAFFIC_PTP] = "PTP",
    [TRAFFIC_TRANSPORT_STREAM] = "an MPEG transport stream",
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

/* RFC 8331: the length of what follows an eight-byte header. */
static bool is_ancillary(const struct sdi_rtp *rtp)
{
    return rtp->size >= 8 && load_be16(rtp->payload + 2) == rtp->size - 8;
}

/* Six or 48 samples a packet, of two or three bytes. */
static bool is_sized_like_audio(const struct sdi_rtp *rtp)
{
    return rtp->size && rtp->size <= 1440 && (rtp->size % 18 == 0 || rtp->size % 96 == 0);
}

enum traffic recognise_traffic(const struct datagram *datagram)
{
    struct sdi_rtp rtp;
    struct sdi_packet packet;
    if (datagram->flow.to.port == PTP_EVENT_PORT || datagram->flow.to.port == PTP_GENERAL_PORT)
        return TRAFFIC_PTP;
    if (datagram->incomplete)
        return TRAFFIC_INCOMPLETE;
    if (!sdi_rtp_parse(datagram->bytes, datagram->size, &rtp))
        return is_transport_stream(datagram->bytes, datagram->size) ? TRAFFIC_TRANSPORT_STREAM
                                                                    : TRAFFIC_UDP;
    if (is_raw_video(&rtp))
        return TRAFFIC_ST2110_VIDEO;
    if (sdi_st2022_parse(datagram->bytes, datagram->size, &packet))
        return TRAFFIC_ST2022_6;
    if (is_transport_stream(rtp.payload, rtp.size))
        return TRAFFIC_TRANSPORT_STREAM;
    if (is_ancillary(&rtp))
        return TRAFFIC_ST2110_ANCILLARY;
    return is_sized_like_audio(&rtp) ? TRAFFIC_ST2110_AUDIO : TRAFFIC_RTP;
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
        {0, "\x1F\x8B", "compressed with gzip (pipe it through zcat into 'sdimon analyze -')"},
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
