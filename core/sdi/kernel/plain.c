#include "core/sdi/kernel/bytes.h"
#include "core/sdi/kernel/kernels.h"

/* Four words, the first of them `skip` bits into `bytes`. */
static inline void unpack_four(const uint8_t *bytes, unsigned skip, enum sdi_bit_order order,
                               uint16_t *words)
{
    if (order == SDI_MSB_FIRST) {
        uint64_t bits = load_be64(bytes) << skip;
        words[0] = bits >> 54;
        words[1] = bits >> 44 & 0x3FF;
        words[2] = bits >> 34 & 0x3FF;
        words[3] = bits >> 24 & 0x3FF;
    } else {
        uint64_t bits = load_le64(bytes) >> skip;
        words[0] = bits & 0x3FF;
        words[1] = bits >> 10 & 0x3FF;
        words[2] = bits >> 20 & 0x3FF;
        words[3] = bits >> 30 & 0x3FF;
    }
}

static void unpack(const uint8_t *bytes, size_t bit, enum sdi_bit_order order, uint16_t *words,
                   size_t count)
{
    bytes += bit / 8;
    for (; count >= 4; count -= 4, words += 4, bytes += 5)
        unpack_four(bytes, bit % 8, order, words);
    if (count) {
        uint16_t last[4];
        unpack_four(bytes, bit % 8, order, last);
        memcpy(words, last, count * sizeof *words);
    }
}

/* (x + 1)(x^9 + x^4 + 1): each bit with those 1, 5, 6, 9 and 10 bits before it. */
static uint64_t descramble_64(uint64_t bits, uint64_t before)
{
    return bits ^ (bits << 1 | before >> 63) ^ (bits << 5 | before >> 59) ^
           (bits << 6 | before >> 58) ^ (bits << 9 | before >> 55) ^ (bits << 10 | before >> 54);
}

static uint64_t descramble(const uint8_t *in, size_t size, uint8_t *out, uint64_t history)
{
    size_t i = 0;
    for (; i + 8 <= size; i += 8) {
        uint64_t bits = load_le64(in + i);
        store_le64(out + i, descramble_64(bits, history));
        history = bits;
    }
    for (; i < size; i++) {
        uint64_t bits = in[i];
        out[i] = (uint8_t)descramble_64(bits, history);
        history = history >> 8 | bits << 56;
    }
    return history;
}

/* Brings each bit to the place of the one that came `distance` before it. */
static inline uint64_t later(uint64_t bits, unsigned distance, enum sdi_bit_order order)
{
    return order == SDI_MSB_FIRST ? bits << distance : bits >> distance;
}

/* Keeps the ones that start a run of ten. */
static inline uint64_t runs_of_ten(uint64_t bits, enum sdi_bit_order order)
{
    bits &= later(bits, 1, order);
    bits &= later(bits, 2, order);
    bits &= later(bits, 4, order);
    return bits & later(bits, 2, order);
}

static size_t find_trs(const uint8_t *bytes, size_t from, size_t to, enum sdi_bit_order order)
{
    /* A window holds at least 57 bits, so all of a mark that starts in its first 24. */
    for (size_t bit = from; bit + SDI_TRS_MARK_BITS <= to; bit += 24) {
        const uint8_t *at = bytes + bit / 8;
        uint64_t bits = order == SDI_MSB_FIRST ? load_be64(at) : load_le64(at);
        uint64_t zeros = runs_of_ten(~bits, order);
        uint64_t marks =
            runs_of_ten(bits, order) & later(zeros, 10, order) & later(zeros, 20, order);
        marks = later(marks, bit % 8, order);
        if (!marks)
            continue;
        bit += (size_t)(order == SDI_MSB_FIRST ? __builtin_clzll(marks) : __builtin_ctzll(marks));
        return bit + SDI_TRS_MARK_BITS <= to ? bit : SDI_NOT_FOUND;
    }
    return SDI_NOT_FOUND;
}

/* sdi_crc_add() on both channels at once, with Y in the upper half. */
static struct sdi_crc crc(const uint16_t *words, size_t pairs, struct sdi_prefetch *prefetch)
{
    (void)prefetch;
    const uint64_t word_mask = 0x3FF000003FF;
    uint64_t both = 0;
    for (size_t i = 0; i < pairs; i++) {
        uint64_t entering = (both & word_mask) ^ (words[2 * i] | (uint64_t)words[2 * i + 1] << 32);
        both = ((both & ~word_mask) >> 10 ^ entering << 8) ^ (entering << 4 ^ entering << 3);
    }
    return (struct sdi_crc){(uint32_t)both, (uint32_t)(both >> 32)};
}

static uint16_t edh(uint16_t sum, const uint16_t *words, size_t count)
{
    for (size_t i = 0; i < count; i++)
        sum = sdi_edh_add(sum, words[i] >= SDI_EDH_ROUNDED_FROM ? 0x3FF : words[i]);
    return sum;
}

static size_t find_flag(const uint16_t *words, size_t count)
{
    size_t i = 0;
    while (i < count && words[i] >= 4)
        i++;
    return i;
}

static size_t count_bright(const uint16_t *words, size_t pairs, uint16_t level)
{
    size_t bright = 0;
    for (size_t i = 0; i < pairs; i++)
        bright += words[2 * i + 1] > level;
    return bright;
}

static void split(const uint16_t *words, size_t pairs, uint16_t *first, uint16_t *second)
{
    for (size_t i = 0; i < pairs; i++) {
        first[i] = words[2 * i];
        second[i] = words[2 * i + 1];
    }
}

const struct sdi_kernels sdi_plain_kernels = {
    "plain C", unpack, descramble, find_trs, crc, edh, find_flag, count_bright, split,
};
