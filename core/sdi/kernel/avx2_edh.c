/* The CRC-16 of EDH by carry-less folding, as fold.h describes it. */
#include "core/sdi/kernel/avx2.h"

#ifdef __x86_64__

/* Eight words side by side, in bits 24 to 103 of each half. */
AVX2_INLINE __m256i load_eighties(const uint16_t *words)
{
    __m256i raw = load_256(words);
    __m256i reserved = _mm256_cmpgt_epi16(raw, _mm256_set1_epi16(SDI_EDH_ROUNDED_FROM - 1));
    __m256i rounded = raw | _mm256_srli_epi16(reserved, 6);
    __m256i twenties = _mm256_madd_epi16(rounded, _mm256_set1_epi32(1024 << 16 | 1));
    __m256i forties = _mm256_srli_epi64(_mm256_sllv_epi32(twenties, _mm256_set1_epi64x(12)), 12);
    return _mm256_sllv_epi64(forties, _mm256_setr_epi64x(FOLD_OFFSET, 0, FOLD_OFFSET, 0));
}

/* Each half has one sum, and its pair of factors. */
typedef __m256i multiplier(__m256i sums, __m256i by);

AVX2 static inline __m256i multiply_narrow(__m256i sums, __m256i by)
{
    return MULTIPLY_HALVES(sums, by, 0x00) ^ MULTIPLY_HALVES(sums, by, 0x11);
}

WIDE static inline __m256i multiply_wide(__m256i sums, __m256i by)
{
    return _mm256_clmulepi64_epi128(sums, by, 0x00) ^ _mm256_clmulepi64_epi128(sums, by, 0x11);
}

AVX2_INLINE uint16_t fold(uint16_t crc, const uint16_t *words, size_t count, multiplier *multiply)
{
    const struct fold_factors *factors = &fold_crc16;
    if (count < FOLD_WORDS)
        return sdi_plain_kernels.edh(crc, words, count);
    __m256i turn = load_halves(factors->turn, factors->turn);
    __m256i early =
        load_eighties(words) ^ _mm256_setr_epi64x((long long)crc << FOLD_OFFSET, 0, 0, 0);
    __m256i late = load_eighties(words + FOLD_WORDS / 2);
    size_t done = FOLD_WORDS;
    for (; done + FOLD_WORDS <= count; done += FOLD_WORDS) {
        early = multiply(early, turn) ^ load_eighties(words + done);
        late = multiply(late, turn) ^ load_eighties(words + done + FOLD_WORDS / 2);
    }
    __m128i all = add_halves(multiply(early, load_halves(factors->last[0], factors->last[1])) ^
                             multiply(late, load_halves(factors->last[2], factors->last[3])));
    return sdi_plain_kernels.edh((uint16_t)reduce(all, factors), words + done, count - done);
}

AVX2 uint16_t sdi_avx2_edh(uint16_t crc, const uint16_t *words, size_t count)
{
    return fold(crc, words, count, multiply_narrow);
}

WIDE uint16_t sdi_avx2_wide_edh(uint16_t crc, const uint16_t *words, size_t count)
{
    return fold(crc, words, count, multiply_wide);
}
#endif
