#include "core/sdi/kernel/neon.h"

#ifdef SDI_HAS_NEON
#ifndef __ARM_NEON
#pragma GCC target("fpu=neon")
#endif
#include <arm_neon.h>
#include <stdbool.h>

#include "core/sdi/kernel/bytes.h"

#define NEON_INLINE __attribute__((always_inline)) static inline

enum { LANES = 8 };

NEON_INLINE uint16x8_t pick_pairs(uint8x16_t bytes, uint8x16_t picks)
{
#ifdef __aarch64__
    return vreinterpretq_u16_u8(vqtbl1q_u8(bytes, picks));
#else
    uint8x8x2_t table = {{vget_low_u8(bytes), vget_high_u8(bytes)}};
    return vreinterpretq_u16_u8(
        vcombine_u8(vtbl2_u8(table, vget_low_u8(picks)), vtbl2_u8(table, vget_high_u8(picks))));
#endif
}

/* From their second bit on if `odd`. */
NEON_INLINE uint8x16_t load_packed(const uint8_t *bytes, bool odd, enum sdi_bit_order order)
{
    uint8x16_t these = vld1q_u8(bytes);
    if (!odd)
        return these;
    return order == SDI_MSB_FIRST ? vsriq_n_u8(vshlq_n_u8(these, 1), vld1q_u8(bytes + 1), 7)
                                  : vsliq_n_u8(vshrq_n_u8(these, 1), vld1q_u8(bytes + 1), 7);
}

/* From an even bit each word lies in two bytes: a look-up picks them, and a shift finds the word.
 */
NEON_INLINE void unpack_blocks(const uint8_t *bytes, unsigned skip, bool odd,
                               enum sdi_bit_order order, uint16_t *words, size_t blocks)
{
    bool msb = order == SDI_MSB_FIRST;
    uint16x8_t starts = (uint16x8_t){0, 10, 20, 30, 40, 50, 60, 70} + (uint16_t)(skip & 6);
    uint8x16_t picks = vreinterpretq_u8_u16((starts >> 3) * 0x101 + (uint16_t)(msb ? 1 : 0x100));
    int16x8_t within = vreinterpretq_s16_u16(starts & 7), shifts = msb ? within - 6 : -within;
#pragma GCC unroll 4
    for (size_t i = 0; i < blocks; i++)
        vst1q_u16(words + LANES * i,
                  vshlq_u16(pick_pairs(load_packed(bytes + 10 * i, odd, order), picks), shifts) &
                      0x3FF);
}

static void unpack(const uint8_t *bytes, size_t bit, enum sdi_bit_order order, uint16_t *words,
                   size_t count)
{
    size_t blocks = count / LANES, done = LANES * blocks;
    if (bit % 2)
        unpack_blocks(bytes + bit / 8, bit % 8, true, order, words, blocks);
    else
        unpack_blocks(bytes + bit / 8, bit % 8, false, order, words, blocks);
    sdi_plain_kernels.unpack(bytes, bit + 10 * done, order, words + done, count - done);
}

static uint64_t descramble(const uint8_t *in, size_t size, uint8_t *out, uint64_t history)
{
    if (size < 24)
        return sdi_plain_kernels.descramble(in, size, out, history);
    sdi_plain_kernels.descramble(in, 8, out, history);
    size_t i = 8;
    for (; i + 16 <= size; i += 16) {
        uint64x2_t bits = vreinterpretq_u64_u8(vld1q_u8(in + i));
        uint64x2_t before = vreinterpretq_u64_u8(vld1q_u8(in + i - 8));
        uint64x2_t levels = bits ^ vsriq_n_u64(bits << 1, before, 63);
        uint64x2_t earlier = before ^ before << 1;
        vst1q_u8(out + i, vreinterpretq_u8_u64(levels ^ vsriq_n_u64(levels << 5, earlier, 59) ^
                                               vsriq_n_u64(levels << 9, earlier, 55)));
    }
    return sdi_plain_kernels.descramble(in + i, size - i, out + i, load_le64(in + i - 8));
}

/* Only a receiver without lock searches. */
static size_t find_trs(const uint8_t *bytes, size_t from, size_t to, enum sdi_bit_order order)
{
    return sdi_plain_kernels.find_trs(bytes, from, to, order);
}

static size_t find_flag(const uint16_t *words, size_t count)
{
    size_t i = 0;
    for (; i + 2 * LANES <= count; i += 2 * LANES) {
        uint16x8_t lowest = vminq_u16(vld1q_u16(words + i), vld1q_u16(words + i + LANES));
        if (vget_lane_u64(vreinterpret_u64_u8(vmovn_u16(vcltq_u16(lowest, vdupq_n_u16(4)))), 0))
            break;
    }
    return i + sdi_plain_kernels.find_flag(words + i, count - i);
}

static size_t count_bright(const uint16_t *words, size_t pairs, uint16_t level)
{
    uint16x8_t counts = vdupq_n_u16(0); /* which no line fills */
    size_t i = 0;
#pragma GCC unroll 4
    for (; i + LANES <= pairs; i += LANES)
        counts -= vcgtq_u16(vld2q_u16(words + 2 * i).val[1], vdupq_n_u16(level));
    uint64x2_t halves = vpaddlq_u32(vpaddlq_u16(counts));
    return (size_t)(halves[0] + halves[1]) +
           sdi_plain_kernels.count_bright(words + 2 * i, pairs - i, level);
}

static void split(const uint16_t *words, size_t pairs, uint16_t *first, uint16_t *second)
{
    size_t i = 0;
    for (; i + LANES <= pairs; i += LANES) {
        uint16x8x2_t both = vld2q_u16(words + 2 * i);
        vst1q_u16(first + i, both.val[0]);
        vst1q_u16(second + i, both.val[1]);
    }
    sdi_plain_kernels.split(words + 2 * i, pairs - i, first + i, second + i);
}

/* A CRC without a multiply. Each polynomial has a multiple with four terms that lie whole words
 * apart, so a word can be dropped if it is added to the three that follow it at these distances.
 * That leaves a short rest with the same CRC. */
struct distances {
    size_t near, middle, far;
};

enum { FARTHEST = 152, REST_WORDS = FARTHEST + LANES, WORDS_AT_ONCE = 1024 };

NEON_INLINE uint16x8_t load_words(const uint16_t *words, bool for_edh)
{
    uint16x8_t raw = vld1q_u16(words);
    return for_edh ? raw | vcgeq_u16(raw, vdupq_n_u16(SDI_EDH_ROUNDED_FROM)) >> 6 : raw;
}

/* `count` is at least far + LANES, and `first` is added to the first words. Returns how many words
 * the rest has. */
NEON_INLINE size_t shorten(const uint16_t *words, size_t count, uint16x8_t first, bool for_edh,
                           struct distances by, uint16_t rest[REST_WORDS])
{
    /* The words that were dropped last, and then room for more. */
    uint16_t dropped[FARTHEST + WORDS_AT_ONCE + REST_WORDS], *next = dropped + FARTHEST;
    memset(dropped, 0, FARTHEST * sizeof *dropped);
    vst1q_u16(next, load_words(words, for_edh) ^ first);
    size_t done = LANES, droppable = (count - by.far) / LANES * LANES;
    for (next += LANES; done < droppable;) {
        memmove(dropped, next - FARTHEST, FARTHEST * sizeof *dropped);
        next = dropped + FARTHEST;
        size_t end = droppable - done < WORDS_AT_ONCE ? droppable : done + WORDS_AT_ONCE;
#pragma GCC unroll 4
        for (; done < end; done += LANES, next += LANES)
            vst1q_u16(next, load_words(words + done, for_edh) ^ vld1q_u16(next - by.near) ^
                                vld1q_u16(next - by.middle) ^ vld1q_u16(next - by.far));
    }
    size_t left = count - done;
    memset(next, 0, REST_WORDS * sizeof *next);
    for (size_t i = 0; i < left; i += LANES) {
        size_t at = i + LANES <= left ? i : left - LANES;
        vst1q_u16(rest + at, load_words(words + done + at, for_edh) ^
                                 vld1q_u16(next + at - by.near) ^ vld1q_u16(next + at - by.middle) ^
                                 vld1q_u16(next + at - by.far));
    }
    return left;
}

static struct sdi_crc crc(const uint16_t *words, size_t pairs, struct sdi_prefetch *prefetch)
{
    (void)prefetch;
    static const struct distances by = {2 * 38, 2 * 44, 2 * 76};
    uint16_t rest[REST_WORDS];
    if (2 * pairs < by.far + LANES)
        return sdi_plain_kernels.crc(words, pairs, NULL);
    return sdi_plain_kernels.crc(
        rest, shorten(words, 2 * pairs, vdupq_n_u16(0), false, by, rest) / 2, NULL);
}

static uint16_t edh(uint16_t crc, const uint16_t *words, size_t count)
{
    static const struct distances by = {59, 66, 75};
    uint16_t rest[REST_WORDS];
    if (count < by.far + LANES)
        return sdi_plain_kernels.edh(crc, words, count);
    size_t left = shorten(words, count, (uint16x8_t){crc & 0x3FF, crc >> 10}, true, by, rest);
    crc = 0;
    for (size_t i = 0; i < left; i++) /* which are sums now, and must not be rounded */
        crc = sdi_edh_add(crc, rest[i]);
    return crc;
}

const struct sdi_kernels sdi_neon_kernels = {
    "NEON", unpack, descramble, find_trs, crc, edh, find_flag, count_bright, split,
};

#ifdef __aarch64__
const struct sdi_kernels sdi_pmull_kernels = {
    "NEON, PMULL", unpack,    descramble,   find_trs, sdi_pmull_crc,
    sdi_pmull_edh, find_flag, count_bright, split,
};
#endif
#endif
