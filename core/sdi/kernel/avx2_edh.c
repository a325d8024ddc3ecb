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

AVX2_INLINE __m128i multiply(__m128i sum, const uint64_t *factors)
{
    __m128i by = _mm_loadu_si128((const __m128i *)factors);
    return _mm_clmulepi64_si128(sum, by, 0x00) ^ _mm_clmulepi64_si128(sum, by, 0x11);
}

AVX2 uint16_t sdi_avx2_edh(uint16_t crc, const uint16_t *words, size_t count)
{
    const struct fold_factors *factors = &fold_crc16;
    if (count < FOLD_WORDS)
        return sdi_plain_kernels.edh(crc, words, count);
    __m128i sums[FOLD_SUMS] = {_mm_set_epi64x(0, (long long)crc << FOLD_OFFSET)};
    for (;;) {
        __m256i early = load_eighties(words), late = load_eighties(words + FOLD_WORDS / 2);
        sums[0] ^= _mm256_castsi256_si128(early);
        sums[1] ^= _mm256_extracti128_si256(early, 1);
        sums[2] ^= _mm256_castsi256_si128(late);
        sums[3] ^= _mm256_extracti128_si256(late, 1);
        words += FOLD_WORDS;
        count -= FOLD_WORDS;
        if (count < FOLD_WORDS)
            break;
#pragma GCC unroll 4
        for (size_t i = 0; i < FOLD_SUMS; i++)
            sums[i] = multiply(sums[i], factors->turn);
    }
    __m128i all = _mm_setzero_si128();
#pragma GCC unroll 4
    for (size_t i = 0; i < FOLD_SUMS; i++)
        all ^= multiply(sums[i], factors->last[i]);
    return sdi_plain_kernels.edh((uint16_t)reduce(all, factors), words, count);
}
#endif
