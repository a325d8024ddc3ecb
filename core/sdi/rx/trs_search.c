#include "core/sdi/rx/trs_search.h"

#include "core/sdi/wire/words.h"

enum { MAX_CHANNELS = 4, FEWEST_ACTIVE_WORDS = 256 };

static size_t trs_bits(unsigned channels)
{
    return (size_t)channels * SDI_TRS_WORDS * SDI_WORD_BITS;
}

static bool holds_trs(const struct sdi_bits *bits, size_t start, unsigned channels)
{
    return start + trs_bits(channels) <= 8 * bits->size;
}

/* Whether a preamble is there. `xyz` gets the word after it. */
static bool read_trs(const struct sdi_bits *bits, size_t start, unsigned channels, uint16_t *xyz)
{
    if (!holds_trs(bits, start, channels))
        return false;
    uint16_t words[MAX_CHANNELS * SDI_TRS_WORDS];
    sdi_plain_kernels.unpack(bits->bytes, start, bits->order, words, channels * SDI_TRS_WORDS);
    *xyz = words[3 * channels];
    return sdi_is_preamble(words, channels);
}

static bool has_preamble(const struct sdi_bits *bits, size_t start, unsigned channels)
{
    uint16_t xyz;
    return read_trs(bits, start, channels, &xyz);
}

struct sdi_trs sdi_find_trs(const struct sdi_bits *bits, size_t from, size_t to)
{
    size_t end = to + SDI_TRS_MARK_BITS - 1;
    if (end > 8 * bits->size)
        end = 8 * bits->size;
    for (;; from++) {
        from = bits->kernels->find_trs(bits->bytes, from, end, bits->order);
        if (from == SDI_NOT_FOUND)
            return (struct sdi_trs){0};
        /* The mark starts at the 3FF of the last channel. */
        for (unsigned channels = 1; channels <= MAX_CHANNELS; channels *= 2) {
            size_t back = (channels - 1) * (size_t)SDI_WORD_BITS;
            uint16_t xyz;
            if (back <= from && read_trs(bits, from - back, channels, &xyz) &&
                sdi_xyz_flags(xyz) != SDI_NO_FLAGS)
                return (struct sdi_trs){from - back, from - back + trs_bits(channels), channels,
                                        sdi_xyz_flags(xyz) & SDI_H};
        }
    }
}

struct sdi_geometry sdi_measure_line(const struct sdi_bits *bits, struct sdi_trs eav)
{
    size_t limit = eav.end + (size_t)SDI_MAX_LINE_WORDS * SDI_WORD_BITS;
    unsigned channels = eav.channels;
    struct sdi_trs sav = sdi_find_trs(bits, eav.end, limit);
    if (sav.channels != channels || sav.is_eav)
        return (struct sdi_geometry){0};
    struct sdi_trs next = sdi_find_trs(bits, sav.end, limit);
    if (next.channels != channels || !next.is_eav || next.start < sav.end)
        return (struct sdi_geometry){0};

    size_t line_bits = next.start - eav.start, active_bits = next.start - sav.end;
    size_t sample_bits = (size_t)SDI_WORD_BITS * (channels == 4 ? 4 : 2);
    struct sdi_geometry geometry = {channels, (unsigned)(line_bits / SDI_WORD_BITS),
                                    (unsigned)(active_bits / SDI_WORD_BITS)};
    bool sound = line_bits % sample_bits == 0 && active_bits % sample_bits == 0 &&
                 geometry.line_words <= SDI_MAX_LINE_WORDS &&
                 geometry.active_words >= FEWEST_ACTIVE_WORDS &&
                 geometry.line_words - geometry.active_words >=
                     channels * (SDI_HEADER_WORDS + SDI_TRS_WORDS);
    return sound ? geometry : (struct sdi_geometry){0};
}

static size_t sav_of(struct sdi_geometry geometry, size_t start)
{
    return start + (size_t)(geometry.line_words - geometry.active_words) * SDI_WORD_BITS -
           trs_bits(geometry.channels);
}

bool sdi_line_is_framed(const struct sdi_bits *bits, struct sdi_geometry geometry, size_t start)
{
    unsigned channels = geometry.channels;
    size_t sav = sav_of(geometry, start);
    return has_preamble(bits, start, channels) &&
           (!holds_trs(bits, sav, channels) || has_preamble(bits, sav, channels));
}

bool sdi_line_is_in_step(const struct sdi_bits *bits, struct sdi_geometry geometry, size_t start)
{
    return has_preamble(bits, sav_of(geometry, start), geometry.channels) ||
           sdi_line_is_framed(bits, geometry, start + (size_t)geometry.line_words * SDI_WORD_BITS);
}

bool sdi_line_hides_an_eav(const struct sdi_bits *bits, struct sdi_geometry geometry, size_t start)
{
    size_t end = start + (size_t)geometry.line_words * SDI_WORD_BITS;
    struct sdi_trs trs = {.end = start + trs_bits(geometry.channels)};
    do
        trs = sdi_find_trs(bits, trs.end, end);
    while (trs.channels && !trs.is_eav);
    return trs.channels;
}

size_t sdi_find_line(const struct sdi_bits *bits, struct sdi_geometry geometry, size_t from,
                     size_t to)
{
    for (struct sdi_trs trs; (trs = sdi_find_trs(bits, from, to)).channels; from = trs.end)
        if (trs.is_eav && trs.channels == geometry.channels &&
            sdi_line_is_framed(bits, geometry, trs.start))
            return trs.start;
    return SDI_NOT_FOUND;
}
