/* Both CRCs by carry-less folding, as fold.h describes it. */
#include "core/sdi/kernel/fold.h"
#include "core/sdi/kernel/neon.h"

#if defined(SDI_HAS_NEON) && defined(__aarch64__)
#include <arm_neon.h>

#define PMULL __attribute__((target("+crypto")))
#define PMULL_INLINE PMULL __attribute__((always_inline)) static inline

/* Eight words side by side, in bits 24 to 103. */
PMULL_INLINE uint64x2_t join(uint16x8_t words)
{
    uint32x4_t twos = vreinterpretq_u32_u16(words);
    uint64x2_t twenties = vreinterpretq_u64_u32(vsliq_n_u32(twos, twos >> 16, 10));
    return vshlq_u64(vsliq_n_u64(twenties, twenties >> 32, 20), (int64x2_t){FOLD_OFFSET, 0});
}

PMULL_INLINE uint64x2_t product(uint64_t a, uint64_t b)
{
    return vreinterpretq_u64_p128(vmull_p64(a, b));
}

PMULL_INLINE uint64x2_t multiply(uint64x2_t sum, uint64x2_t by)
{
    return product(sum[0], by[0]) ^ vreinterpretq_u64_p128(vmull_high_p64(
                                        vreinterpretq_p64_u64(sum), vreinterpretq_p64_u64(by)));
}

/* Brings the sums together, and divides by z^64: adds the multiple of R that clears the low half.
 */
PMULL_INLINE uint32_t finish(const uint64x2_t sums[FOLD_SUMS], const struct fold_factors *factors)
{
    uint64x2_t all = vdupq_n_u64(0);
#pragma GCC unroll 4
    for (size_t i = 0; i < FOLD_SUMS; i++)
        all ^= multiply(sums[i], vld1q_u64(factors->last[i]));
    uint64_t multiple = product(all[0], factors->inverse_and_r[0])[0];
    return (uint32_t)(all ^ product(multiple, factors->inverse_and_r[1]))[1];
}

PMULL struct sdi_crc sdi_pmull_crc(const uint16_t *words, size_t pairs,
                                   struct sdi_prefetch *prefetch)
{
    (void)prefetch;
    uint64x2_t c[FOLD_SUMS] = {0}, y[FOLD_SUMS] = {0}, turn = vld1q_u64(fold_crc18.turn);
    for (; pairs >= FOLD_WORDS; pairs -= FOLD_WORDS) {
#pragma GCC unroll 4
        for (size_t i = 0; i < FOLD_SUMS; i++, words += 16) {
            uint16x8x2_t both = vld2q_u16(words);
            c[i] = multiply(c[i], turn) ^ join(both.val[0]);
            y[i] = multiply(y[i], turn) ^ join(both.val[1]);
        }
    }
    return sdi_crc_extend((struct sdi_crc){finish(c, &fold_crc18), finish(y, &fold_crc18)}, words,
                          pairs);
}

PMULL_INLINE uint64x2_t load_rounded(const uint16_t *words)
{
    uint16x8_t raw = vld1q_u16(words);
    return join(raw | vcgeq_u16(raw, vdupq_n_u16(SDI_EDH_ROUNDED_FROM)) >> 6);
}

PMULL uint16_t sdi_pmull_edh(uint16_t crc, const uint16_t *words, size_t count)
{
    if (count < FOLD_WORDS)
        return sdi_plain_kernels.edh(crc, words, count);
    uint64x2_t sums[FOLD_SUMS] = {{(uint64_t)crc << FOLD_OFFSET}},
               turn = vld1q_u64(fold_crc16.turn);
#pragma GCC unroll 4
    for (size_t i = 0; i < FOLD_SUMS; i++, words += 8)
        sums[i] ^= load_rounded(words);
    for (count -= FOLD_WORDS; count >= FOLD_WORDS; count -= FOLD_WORDS)
#pragma GCC unroll 4
        for (size_t i = 0; i < FOLD_SUMS; i++, words += 8)
            sums[i] = multiply(sums[i], turn) ^ load_rounded(words);
    return sdi_plain_kernels.edh((uint16_t)finish(sums, &fold_crc16), words, count);
}
#endif
