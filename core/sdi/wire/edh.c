#include "core/sdi/wire/edh.h"

#include "core/sdi/wire/words.h"

/* The full field leaves out the EDH line and the two after it. */
enum { LINES_LEFT_OUT = 3 };
/* Three words for each CRC; then the flags of ancillary data, picture and field. */
enum { CRC_BYTES = 3, FIRST_FLAGS = 6, FLAG_SETS = 3 };
enum { CRC_VALID = 0x80, DETECTED_HERE = 0x04, DETECTED_ALREADY = 0x08 };

/* What a CRC becomes over the 1,440 active words of a line, if those are all zero. */
static uint16_t pass_active_words(uint16_t crc)
{
    enum { REFLECTED_POLYNOMIAL = 0x10811, FACTOR = 0xCE28 }; /* z^-14384, as in fold.h */
    unsigned product = 0;
    for (unsigned bit = 0; bit < 16; bit++) {
        product ^= -(crc >> bit & 1U) & FACTOR;
        product = (product ^ (-(product & 1) & REFLECTED_POLYNOMIAL)) >> 1;
    }
    return (uint16_t)product;
}

void sdi_edh_add_line(struct sdi_edh *edh, const struct sdi_kernels *kernels,
                      const struct sdi_raster *raster, struct sdi_geometry geometry, unsigned line,
                      const uint16_t *words)
{
    size_t next = 0;
    bool in_picture = false;
    for (size_t field = 0; field < 2; field++) {
        unsigned first = raster->edh_line[field] + LINES_LEFT_OUT;
        if (line >= raster->edh_line[field] && line < first)
            return;
        if (line == first) {
            *edh = (struct sdi_edh){.whole[SDI_EDH_FIELD] = true};
            next = SDI_TRS_WORDS;
        }
        if (line == raster->edh_picture[field].first) {
            edh->crc[SDI_EDH_PICTURE] = 0;
            edh->whole[SDI_EDH_PICTURE] = true;
        }
        in_picture |= sdi_lines_have(raster->edh_picture[field], line);
    }
    uint16_t *field = &edh->crc[SDI_EDH_FIELD], *picture = &edh->crc[SDI_EDH_PICTURE];
    size_t active = geometry.line_words - (in_picture ? geometry.active_words : 0);
    *field = kernels->edh(*field, words + next, active - next);
    if (!in_picture)
        return;
    /* A CRC is linear, so one pass over the active words serves both. */
    uint16_t difference = pass_active_words(*field ^ *picture);
    *picture = kernels->edh(*picture, words + active, geometry.active_words);
    *field = *picture ^ difference;
}

void sdi_edh_write(const struct sdi_edh *edh, uint16_t words[SDI_EDH_WORDS])
{
    uint8_t data[SDI_EDH_BYTES] = {0};
    for (size_t sum = 0; sum < SDI_EDH_SUMS; sum++) {
        uint8_t *bytes = data + CRC_BYTES * sum;
        for (unsigned i = 0; i < CRC_BYTES; i++)
            bytes[i] = (uint8_t)(edh->crc[sum] >> 6 * i << 2);
        bytes[2] |= edh->whole[sum] ? CRC_VALID : 0;
    }
    sdi_anc_write(words, 1, SDI_DID_EDH, 0, data, SDI_EDH_BYTES);
}

struct sdi_edh_verdict sdi_edh_check(const struct sdi_edh *edh, const struct sdi_anc_packet *packet)
{
    struct sdi_edh_verdict verdict = {0};
    for (unsigned sum = 0; sum < SDI_EDH_SUMS; sum++) {
        if (!edh->whole[sum] || !(sdi_anc_byte(packet, CRC_BYTES * sum + 2) & CRC_VALID))
            continue;
        unsigned crc = 0;
        for (unsigned i = 0; i < CRC_BYTES; i++)
            crc |= sdi_anc_byte(packet, CRC_BYTES * sum + i) >> 2 << 6 * i;
        verdict.checked = true;
        verdict.mismatch |= (uint16_t)crc != edh->crc[sum];
    }
    for (unsigned set = 0; set < FLAG_SETS; set++)
        verdict.upstream |=
            (sdi_anc_byte(packet, FIRST_FLAGS + set) & (DETECTED_HERE | DETECTED_ALREADY)) != 0;
    return verdict;
}
