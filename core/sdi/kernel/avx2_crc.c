/* CRC-18 by carry-less folding, as fold.h describes it, but with 120 bits a turn: each channel has
 * four sums, and each is multiplied by z^-480 before its next turn. */
#include "core/sdi/kernel/avx2.h"

#ifdef __x86_64__
#include <string.h>

enum { BLOCK_WORDS = 96, CACHE_LINE_BYTES = 64, PREFETCH_BYTES = 3 * CACHE_LINE_BYTES };

/* Two sums for each channel. Each half of `low` has bits 0 to 63 of one, C's and then Y's. */
struct sums {
    __m256i low, high;
};

/* Each half of `by` has a factor for the low bits, and the same times z^64 for the high ones. */
typedef struct sums multiplier(struct sums sums, __m256i by);

AVX2_INLINE struct sums sort_products(__m256i c, __m256i y)
{
    return (struct sums){_mm256_unpacklo_epi64(c, y), _mm256_unpackhi_epi64(c, y)};
}

AVX2 static inline struct sums multiply_narrow(struct sums sums, __m256i by)
{
    return sort_products(MULTIPLY_HALVES(sums.low, by, 0x00) ^ MULTIPLY_HALVES(sums.high, by, 0x10),
                         MULTIPLY_HALVES(sums.low, by, 0x01) ^
                             MULTIPLY_HALVES(sums.high, by, 0x11));
}

WIDE static inline struct sums multiply_wide(struct sums sums, __m256i by)
{
    return sort_products(_mm256_clmulepi64_epi128(sums.low, by, 0x00) ^
                             _mm256_clmulepi64_epi128(sums.high, by, 0x10),
                         _mm256_clmulepi64_epi128(sums.low, by, 0x01) ^
                             _mm256_clmulepi64_epi128(sums.high, by, 0x11));
}

/* Four words of a channel side by side, in bits 12 to 51 of each quarter. */
AVX2_INLINE __m256i load_forties(const uint16_t *words)
{
    __m256i sorted = sort_even_odd(load_halves(words, words + 24));
    __m256i twenties = _mm256_madd_epi16(sorted, _mm256_set1_epi32(1024 << 16 | 1));
    return _mm256_sllv_epi32(twenties, _mm256_set1_epi64x(12));
}

/* Adds 48 words. */
AVX2_INLINE struct sums add_words(struct sums sums, const uint16_t *words)
{
    __m256i a = load_forties(words);
    __m256i b = load_forties(words + 8);
    __m256i c = load_forties(words + 16);
    return (struct sums){sums.low ^ (_mm256_srli_epi64(a, 12) | _mm256_slli_epi64(b, 28)),
                         sums.high ^ (_mm256_srli_epi64(b, 36) | _mm256_slli_epi64(c, 4))};
}

/* A few cache lines for each block: a whole video line at once is more than the processor keeps in
 * flight. */
AVX2_INLINE void prefetch_some(struct sdi_prefetch *prefetch)
{
    if (prefetch->size < PREFETCH_BYTES)
        return;
#pragma GCC unroll 3
    for (size_t at = 0; at < PREFETCH_BYTES; at += CACHE_LINE_BYTES)
        __builtin_prefetch(prefetch->bytes + at);
    prefetch->bytes += PREFETCH_BYTES;
    prefetch->size -= PREFETCH_BYTES;
}

AVX2_INLINE struct sdi_crc fold(const uint16_t *words, size_t pairs, struct sdi_prefetch *prefetch,
                                multiplier *multiply)
{
    struct sdi_prefetch left = prefetch ? *prefetch : (struct sdi_prefetch){0};
    const uint16_t *end = words + 2 * pairs;
    struct sums early = {_mm256_setzero_si256(), _mm256_setzero_si256()};
    struct sums late = early;
    size_t odd_words = 2 * pairs % BLOCK_WORDS;
    if (odd_words) { /* leading zeros leave a CRC as it is */
        uint16_t block[BLOCK_WORDS] = {0};
        memcpy(block + BLOCK_WORDS - odd_words, words, odd_words * sizeof *words);
        early = add_words(early, block);
        late = add_words(late, block + BLOCK_WORDS / 2);
    }
    __m256i turn = _mm256_setr_epi64x(0x3BE2F, 0x20E0D, 0x3BE2F, 0x20E0D); /* z^-480 */
    for (words += odd_words; words < end; words += BLOCK_WORDS) {
        early = add_words(multiply(early, turn), words);
        late = add_words(multiply(late, turn), words + BLOCK_WORDS / 2);
        prefetch_some(&left);
    }
    if (prefetch)
        *prefetch = left;
    /* Each sum goes to 64 bits short of the end. */
    early = multiply(early,
                     _mm256_setr_epi64x(0x20E0D, 0x2A0F0, 0x157C8, 0x192DF)); /* z^-416, z^-296 */
    late =
        multiply(late, _mm256_setr_epi64x(0x0C7F3, 0x36236, 0x14601, 0x00100)); /* z^-176, z^-56 */
    __m128i low = add_halves(early.low ^ late.low);
    __m128i high = add_halves(early.high ^ late.high);
    return (struct sdi_crc){reduce(_mm_unpacklo_epi64(low, high), &fold_crc18),
                            reduce(_mm_unpackhi_epi64(low, high), &fold_crc18)};
}

AVX2 struct sdi_crc sdi_avx2_crc(const uint16_t *words, size_t pairs, struct sdi_prefetch *prefetch)
{
    return fold(words, pairs, prefetch, multiply_narrow);
}

WIDE struct sdi_crc sdi_avx2_wide_crc(const uint16_t *words, size_t pairs,
                                      struct sdi_prefetch *prefetch)
{
    return fold(words, pairs, prefetch, multiply_wide);
}
#endif
