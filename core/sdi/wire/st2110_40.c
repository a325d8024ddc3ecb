#include "core/sdi/wire/st2110_40.h"

#include "core/sdi/kernel/bytes.h"
#include "core/sdi/kernel/kernels.h"
#include "core/sdi/wire/words.h"

enum { HEADER_BYTES = 8, PLACE_BYTES = 4, FLAG_WORDS = 3, RESERVED_BITS = 0x3FFFFF };
enum { FIRST_UNSPECIFIC_LINE = 0x7FD };

static uint16_t word_at(const uint8_t *bytes, size_t index)
{
    size_t bit = SDI_WORD_BITS * index;
    return load_be16(bytes + bit / 8) >> (6 - bit % 8) & SDI_ONES;
}

/* DID, SDID, count, data and checksum. */
static size_t words_in(const uint8_t *packet)
{
    return (word_at(packet + PLACE_BYTES, 2) & 0xFFU) + SDI_ANC_EXTRA_WORDS - FLAG_WORDS;
}

/* Each is padded to 32 bits. */
static size_t bytes_in(const uint8_t *packet)
{
    return PLACE_BYTES + (SDI_WORD_BITS * words_in(packet) + 31) / 32 * 4;
}

bool sdi_st2110_open(const struct sdi_rtp *rtp, struct sdi_st2110_reader *reader)
{
    if (rtp->size < HEADER_BYTES || load_be16(rtp->payload + 2) != rtp->size - HEADER_BYTES ||
        load_be32(rtp->payload + 4) & RESERVED_BITS)
        return false;
    *reader = (struct sdi_st2110_reader){rtp->payload + HEADER_BYTES, rtp->payload[4]};
    size_t at = 0, size = rtp->size - HEADER_BYTES;
    for (unsigned i = 0; i < reader->left; i++) {
        if (at + 2 * PLACE_BYTES > size)
            return false;
        at += bytes_in(reader->bytes + at);
    }
    return at == size;
}

bool sdi_st2110_next(struct sdi_st2110_reader *reader, struct sdi_st2110_anc *anc)
{
    if (!reader->left)
        return false;
    const uint8_t *packet = reader->bytes;
    unsigned line = load_be16(packet) >> 4 & 0x7FF;
    anc->in_chroma = packet[0] >> 7;
    anc->line = line < FIRST_UNSPECIFIC_LINE ? line : 0;
    anc->count = FLAG_WORDS + words_in(packet);
    for (size_t i = 0; i < anc->count; i++)
        anc->words[i] =
            i < FLAG_WORDS ? (i ? SDI_ONES : 0) : word_at(packet + PLACE_BYTES, i - FLAG_WORDS);
    reader->bytes += bytes_in(packet);
    reader->left--;
    return true;
}
