/* The loops that touch every word of a signal: in plain C, and in vectors where the processor has
 * them. Every set gives the same results.
 *
 * Ownership: the sets are static. Threading: any thread. */
#pragma once

#include <stddef.h>
#include <stdint.h>

/* ST 2022-6 sends the highest bit of a word, and of a byte, first. The cable sends the lowest. */
enum sdi_bit_order { SDI_MSB_FIRST, SDI_LSB_FIRST };

enum { SDI_WORD_BITS = 10 };

/* `unpack` and `find_trs` may read this many bytes past the bits that they are asked about. */
enum { SDI_SLACK = 64 };

/* The shortest mark of a TRS: ten ones, then twenty zeros. */
enum { SDI_TRS_MARK_BITS = 30 };

/* EDH takes a word from this on as all ones, so that an eight-bit path keeps the CRC of a TRS. */
enum { SDI_EDH_ROUNDED_FROM = 0x3FC };

#define SDI_NOT_FOUND SIZE_MAX

/* The CRC-18 of each of two interleaved channels. */
struct sdi_crc {
    uint32_t c, y;
};

/* Input that is to come, and may still be out of cache. */
struct sdi_prefetch {
    const uint8_t *bytes;
    size_t size;
};

/* Words are ten bits wide; the bits above are zero. */
struct sdi_kernels {
    const char *name;
    void (*unpack)(const uint8_t *bytes, size_t bit, enum sdi_bit_order order, uint16_t *words,
                   size_t count);
    /* Undoes NRZI and scrambling. `history` is zero, or the result of the call before. */
    uint64_t (*descramble)(const uint8_t *in, size_t size, uint8_t *out, uint64_t history);
    /* The bit at which the first mark that lies wholly within [from, to) starts. */
    size_t (*find_trs)(const uint8_t *bytes, size_t from, size_t to, enum sdi_bit_order order);
    /* From zero, over pairs of a C and a Y word. A set may meanwhile fetch the start of
     * `prefetch`, and move it on, unless that is NULL. */
    struct sdi_crc (*crc)(const uint16_t *words, size_t pairs, struct sdi_prefetch *prefetch);
    /* The CRC-16 of EDH, on from `crc`. */
    uint16_t (*edh)(uint16_t crc, const uint16_t *words, size_t count);
    /* The first word below 4, which is how an ancillary packet starts; `count` if none is. */
    size_t (*find_flag)(const uint16_t *words, size_t count);
    /* How many of the Y words are above `level`. */
    size_t (*count_bright)(const uint16_t *words, size_t pairs, uint16_t level);
    void (*split)(const uint16_t *words, size_t pairs, uint16_t *first, uint16_t *second);
};

extern const struct sdi_kernels sdi_plain_kernels;

/* The sets that this processor runs, from 0 (plain C) to the fastest; NULL past that. */
const struct sdi_kernels *sdi_kernels_at(size_t rank);
const struct sdi_kernels *sdi_kernels_best(void);

/* x^18 + x^5 + x^4 + 1, lowest bit first. Its taps are over ten bits from where a word enters, so
 * a whole word takes one step and no table. */
static inline uint32_t sdi_crc_add(uint32_t crc, unsigned word)
{
    uint32_t entering = (crc ^ word) & 0x3FF;
    return crc >> 10 ^ entering << 8 ^ entering << 4 ^ entering << 3;
}

static inline struct sdi_crc sdi_crc_extend(struct sdi_crc crc, const uint16_t *words, size_t pairs)
{
    for (size_t i = 0; i < pairs; i++) {
        crc.c = sdi_crc_add(crc.c, words[2 * i]);
        crc.y = sdi_crc_add(crc.y, words[2 * i + 1]);
    }
    return crc;
}

/* x^16 + x^12 + x^5 + 1, lowest bit first, a word at a time. */
static inline uint16_t sdi_edh_add(uint16_t crc, unsigned word)
{
    unsigned entering = crc ^ word;
    unsigned quotient = (entering ^ entering << 4 ^ entering << 8) & 0x3FF;
    return (uint16_t)(crc >> 10 ^ quotient >> 6 ^ quotient << 1 ^ quotient << 6);
}
