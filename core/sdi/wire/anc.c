#include "core/sdi/wire/anc.h"

#include <string.h>

#include "core/sdi/wire/words.h"

const char *const sdi_service_names[SDI_SERVICES] = {
    "other", "audio", "audio_control", "timecode", "captions", "scte104", "afd", "vpid", "edh"};

static const struct sdi_anc_type types[] = {
    {0xE7, 0, SDI_SERVICE_AUDIO, 1, "audio group 1"},
    {0xE6, 0, SDI_SERVICE_AUDIO, 2, "audio group 2"},
    {0xE5, 0, SDI_SERVICE_AUDIO, 3, "audio group 3"},
    {0xE4, 0, SDI_SERVICE_AUDIO, 4, "audio group 4"},
    {0xE3, 0, SDI_SERVICE_AUDIO_CONTROL, 1, "audio control, group 1"},
    {0xE2, 0, SDI_SERVICE_AUDIO_CONTROL, 2, "audio control, group 2"},
    {0xE1, 0, SDI_SERVICE_AUDIO_CONTROL, 3, "audio control, group 3"},
    {0xE0, 0, SDI_SERVICE_AUDIO_CONTROL, 4, "audio control, group 4"},
    {0xFF, 0, SDI_SERVICE_AUDIO, 1, "SD audio group 1"},
    {0xFD, 0, SDI_SERVICE_AUDIO, 2, "SD audio group 2"},
    {0xFB, 0, SDI_SERVICE_AUDIO, 3, "SD audio group 3"},
    {0xF9, 0, SDI_SERVICE_AUDIO, 4, "SD audio group 4"},
    {0xEF, 0, SDI_SERVICE_AUDIO_CONTROL, 1, "SD audio control, group 1"},
    {0xEE, 0, SDI_SERVICE_AUDIO_CONTROL, 2, "SD audio control, group 2"},
    {0xED, 0, SDI_SERVICE_AUDIO_CONTROL, 3, "SD audio control, group 3"},
    {0xEC, 0, SDI_SERVICE_AUDIO_CONTROL, 4, "SD audio control, group 4"},
    {SDI_DID_EDH, 0, SDI_SERVICE_EDH, 0, "EDH"},
    {SDI_DID_VPID, SDI_SDID_VPID, SDI_SERVICE_VPID, 0, "VPID"},
    {0x41, 0x05, SDI_SERVICE_AFD, 0, "AFD and bar data"},
    {0x41, 0x06, SDI_SERVICE_OTHER, 0, "pan and scan"},
    {0x41, 0x07, SDI_SERVICE_SCTE104, 0, "SCTE 104"},
    {0x41, 0x08, SDI_SERVICE_OTHER, 0, "DVB or SCTE VBI data"},
    {0x43, 0x02, SDI_SERVICE_CAPTIONS, 0, "OP-47 subtitles"},
    {0x43, 0x03, SDI_SERVICE_CAPTIONS, 0, "OP-47 multipacket"},
    {0x60, 0x60, SDI_SERVICE_TIMECODE, 0, "timecode"},
    {0x61, 0x01, SDI_SERVICE_CAPTIONS, 0, "CEA-708 captions"},
    {0x61, 0x02, SDI_SERVICE_CAPTIONS, 0, "CEA-608 captions"},
    {0x62, 0x01, SDI_SERVICE_OTHER, 0, "programme description"},
    {0x62, 0x02, SDI_SERVICE_OTHER, 0, "data broadcast"},
    {0x62, 0x03, SDI_SERVICE_OTHER, 0, "VBI data"},
};

const struct sdi_anc_type *sdi_anc_type(uint8_t did, uint8_t sdid)
{
    static const struct sdi_anc_type unknown = {.description = "other data"};
    for (size_t i = 0; i < sizeof types / sizeof types[0]; i++)
        if (types[i].did == did && types[i].sdid == sdid)
            return &types[i];
    return &unknown;
}

/* Eight words at a time where they are close, since 16 channels of audio are 192,000 packets a
 * second. Lanes that hold the other channel are summed too, and left out at the end. */
static uint16_t checksum(const uint16_t *words, size_t stride, size_t count)
{
    enum { LANES = 8 };
    typedef uint16_t lanes __attribute__((vector_size(2 * LANES)));
    size_t at = 3 * stride, end = (SDI_ANC_HEAD_WORDS + count) * stride;
    lanes sums = {0};
    for (lanes more; stride <= 2 && at + LANES <= end; at += LANES) {
        memcpy(&more, words + at, sizeof more);
        sums += more;
    }
    unsigned sum = (unsigned)sums[0] + sums[2] + sums[4] + sums[6];
    if (stride == 1)
        sum += (unsigned)sums[1] + sums[3] + sums[5] + sums[7];
    for (; at < end; at += stride)
        sum += words[at];
    return sdi_nine_bits(sum);
}

bool sdi_anc_read(const uint16_t *words, size_t count, unsigned stride,
                  struct sdi_anc_packet *packet)
{
    /* Eight-bit equipment leaves the two lowest bits of the flag to chance. */
    if (count <= (SDI_ANC_HEAD_WORDS - 1) * stride || words[0] > 3 || words[stride] < 0x3FC ||
        words[2 * stride] < 0x3FC)
        return false;
    uint16_t did = words[3 * stride], sdid = words[4 * stride], length = words[5 * stride];
    *packet = (struct sdi_anc_packet){
        .did = (uint8_t)did,
        .sdid = did & 0x80 ? 0 : (uint8_t)sdid,
        .block_number = did & 0x80 ? (uint8_t)sdid : 0,
        .count = length & 0xFFU,
        .stride = stride,
        .bad_parity = did != sdi_with_parity(did) || sdid != sdi_with_parity(sdid) ||
                      length != sdi_with_parity(length),
    };
    size_t last = (SDI_ANC_HEAD_WORDS + packet->count) * stride;
    packet->cut_off = last >= count;
    if (!packet->cut_off) {
        packet->data = words + SDI_ANC_HEAD_WORDS * stride;
        packet->bad_checksum = words[last] != checksum(words, stride, packet->count);
    }
    return true;
}

void sdi_anc_write(uint16_t *words, unsigned stride, uint8_t did, uint8_t sdid, const uint8_t *data,
                   unsigned count)
{
    const uint16_t head[SDI_ANC_HEAD_WORDS] = {
        0, SDI_ONES, SDI_ONES, sdi_with_parity(did), sdi_with_parity(sdid), sdi_with_parity(count)};
    for (unsigned i = 0; i < SDI_ANC_HEAD_WORDS + count; i++)
        words[i * stride] =
            i < SDI_ANC_HEAD_WORDS ? head[i] : sdi_with_parity(data[i - SDI_ANC_HEAD_WORDS]);
    sdi_anc_seal(words, stride);
}

void sdi_anc_seal(uint16_t *words, unsigned stride)
{
    unsigned count = words[(SDI_ANC_HEAD_WORDS - 1) * stride] & 0xFFU;
    words[(SDI_ANC_HEAD_WORDS + count) * stride] = checksum(words, stride, count);
}
