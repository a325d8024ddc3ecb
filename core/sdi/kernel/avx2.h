/* The vector kernels of x86-64. Only sdi_kernels_at() knows whether they may run.
 *
 * Ownership: the sets are static. Threading: any thread. */
#pragma once

#include "core/sdi/kernel/fold.h"
#include "core/sdi/kernel/kernels.h"

#ifdef __x86_64__
#include <immintrin.h>

#define AVX2 __attribute__((target("avx2,pclmul")))
#define WIDE __attribute__((target("avx2,pclmul,vpclmulqdq")))
#define AVX2_INLINE AVX2 __attribute__((always_inline)) static inline

/* They differ in the width of the carry-less multiply: 128 bits, or 256. */
extern const struct sdi_kernels sdi_avx2_kernels, sdi_avx2_wide_kernels;
struct sdi_crc sdi_avx2_crc(const uint16_t *words, size_t pairs, struct sdi_prefetch *prefetch);
struct sdi_crc sdi_avx2_wide_crc(const uint16_t *words, size_t pairs,
                                 struct sdi_prefetch *prefetch);
uint16_t sdi_avx2_edh(uint16_t crc, const uint16_t *words, size_t count);
uint16_t sdi_avx2_wide_edh(uint16_t crc, const uint16_t *words, size_t count);

#define MULTIPLY_HALVES(a, b, which)                                                               \
    _mm256_set_m128i(                                                                              \
        _mm_clmulepi64_si128(_mm256_extracti128_si256(a, 1), _mm256_extracti128_si256(b, 1),       \
                             which),                                                               \
        _mm_clmulepi64_si128(_mm256_castsi256_si128(a), _mm256_castsi256_si128(b), which))

AVX2_INLINE __m128i add_halves(__m256i value)
{
    return _mm256_castsi256_si128(value) ^ _mm256_extracti128_si256(value, 1);
}

/* Divides a sum by z^64: adds the multiple of R that clears its low half, and keeps the rest. */
AVX2_INLINE uint32_t reduce(__m128i sum, const struct fold_factors *factors)
{
    __m128i inverse_and_r = _mm_loadu_si128((const __m128i *)factors->inverse_and_r);
    __m128i multiple = _mm_clmulepi64_si128(sum, inverse_and_r, 0x00);
    return (uint32_t)_mm_extract_epi32(sum ^ _mm_clmulepi64_si128(multiple, inverse_and_r, 0x10),
                                       2);
}

AVX2_INLINE __m256i load_256(const void *from)
{
    return _mm256_loadu_si256(from);
}

AVX2_INLINE __m256i load_halves(const void *low, const void *high)
{
    return _mm256_loadu2_m128i(high, low);
}

/* In each half, the four even words and then the four odd ones. */
AVX2_INLINE __m256i sort_even_odd(__m256i words)
{
    __m128i order = _mm_setr_epi8(0, 1, 4, 5, 8, 9, 12, 13, 2, 3, 6, 7, 10, 11, 14, 15);
    return _mm256_shuffle_epi8(words, _mm256_broadcastsi128_si256(order));
}
#endif
