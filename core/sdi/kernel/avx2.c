#include "core/sdi/kernel/avx2.h"

#ifdef __x86_64__
#include <stdbool.h>

#include "core/sdi/kernel/bytes.h"

AVX2_INLINE void store_256(void *to, __m256i value)
{
    _mm256_storeu_si256(to, value);
}

/* Ten bytes in each half, from their second bit on if `odd`. */
AVX2_INLINE __m256i load_packed(const uint8_t *bytes, bool odd, enum sdi_bit_order order)
{
    __m256i these = load_halves(bytes, bytes + 10);
    if (!odd)
        return these;
    __m256i next = load_halves(bytes + 1, bytes + 11);
    if (order == SDI_LSB_FIRST)
        return _mm256_srli_epi64(these, 1) | _mm256_slli_epi64(next, 7);
    return _mm256_add_epi8(these, these) | (_mm256_srli_epi16(next, 7) & _mm256_set1_epi8(1));
}

/* From an even bit each word lies in two bytes: a shuffle picks them, and a multiply shifts the
 * word to the top. */
AVX2_INLINE void unpack_blocks(const uint8_t *bytes, unsigned skip, bool odd,
                               enum sdi_bit_order order, uint16_t *words, size_t blocks)
{
    __m128i starts = _mm_add_epi16(_mm_setr_epi16(0, 10, 20, 30, 40, 50, 60, 70),
                                   _mm_set1_epi16((short)(skip & 6)));
    __m128i picks = _mm_add_epi16(_mm_mullo_epi16(_mm_srli_epi16(starts, 3), _mm_set1_epi16(0x101)),
                                  _mm_set1_epi16(order == SDI_MSB_FIRST ? 0x001 : 0x100));
    /* The factor for each bit of a byte; the odd places give the zero of its upper half. */
    __m128i factors = order == SDI_MSB_FIRST ? _mm_setr_epi16(1, 4, 16, 64, 0, 0, 0, 0)
                                             : _mm_setr_epi16(64, 16, 4, 1, 0, 0, 0, 0);
    factors = _mm_shuffle_epi8(factors, (starts & _mm_set1_epi16(7)) | _mm_set1_epi16(0x100));
    __m256i pick = _mm256_broadcastsi128_si256(picks);
    __m256i factor = _mm256_broadcastsi128_si256(factors);
#pragma GCC unroll 2
    for (size_t i = 0; i < blocks; i++) {
        __m256i pairs = _mm256_shuffle_epi8(load_packed(bytes + 20 * i, odd, order), pick);
        store_256(words + 16 * i, _mm256_srli_epi16(_mm256_mullo_epi16(pairs, factor), 6));
    }
}

AVX2 static void unpack(const uint8_t *bytes, size_t bit, enum sdi_bit_order order, uint16_t *words,
                        size_t count)
{
    size_t blocks = count / 16;
    size_t done = 16 * blocks;
    if (bit % 2)
        unpack_blocks(bytes + bit / 8, bit % 8, true, order, words, blocks);
    else
        unpack_blocks(bytes + bit / 8, bit % 8, false, order, words, blocks);
    sdi_plain_kernels.unpack(bytes, bit + 10 * done, order, words + done, count - done);
}

AVX2 static uint64_t descramble(const uint8_t *in, size_t size, uint8_t *out, uint64_t history)
{
    if (size < 40)
        return sdi_plain_kernels.descramble(in, size, out, history);
    sdi_plain_kernels.descramble(in, 8, out, history);
    size_t i = 8;
    for (; i + 32 <= size; i += 32) {
        __m256i bits = load_256(in + i);
        __m256i before = load_256(in + i - 8);
        __m256i levels = bits ^ _mm256_slli_epi64(bits, 1) ^ _mm256_srli_epi64(before, 63);
        __m256i earlier = before ^ _mm256_slli_epi64(before, 1);
        store_256(out + i, levels ^ _mm256_slli_epi64(levels, 5) ^ _mm256_srli_epi64(earlier, 59) ^
                               _mm256_slli_epi64(levels, 9) ^ _mm256_srli_epi64(earlier, 55));
    }
    return sdi_plain_kernels.descramble(in + i, size - i, out + i, load_le64(in + i - 8));
}

/* The ten ones of a mark end in some byte, which so starts with a one. The byte before it ends with
 * two ones, the byte after it is zero, and the next starts with five zeros. Few other places look
 * like that, and the plain kernel judges them. */
AVX2 static size_t find_trs(const uint8_t *bytes, size_t from, size_t to, enum sdi_bit_order order)
{
    bool msb = order == SDI_MSB_FIRST;
    __m256i last_two = _mm256_set1_epi8((char)(msb ? 0x03 : 0xC0));
    __m256i first_one = _mm256_set1_epi8((char)(msb ? 0x80 : 0x01));
    __m256i first_five = _mm256_set1_epi8((char)(msb ? 0xF8 : 0x1F));
    for (size_t at = from / 8; 8 * at < to; at += 32) {
        __m256i wrong = _mm256_andnot_si256(load_256(bytes + at), last_two) |
                        _mm256_andnot_si256(load_256(bytes + at + 1), first_one) |
                        load_256(bytes + at + 2) | (load_256(bytes + at + 3) & first_five);
        unsigned places =
            (unsigned)_mm256_movemask_epi8(_mm256_cmpeq_epi8(wrong, _mm256_setzero_si256()));
        for (; places; places &= places - 1) {
            size_t bit = 8 * (at + (size_t)__builtin_ctz(places));
            size_t found = sdi_plain_kernels.find_trs(bytes, bit > from ? bit - 1 : from,
                                                      bit + 36 < to ? bit + 36 : to, order);
            if (found != SDI_NOT_FOUND)
                return found;
        }
    }
    return SDI_NOT_FOUND;
}

AVX2 static size_t find_flag(const uint16_t *words, size_t count)
{
    size_t i = 0;
    for (; i + 16 <= count; i += 16) {
        int low =
            _mm256_movemask_epi8(_mm256_cmpgt_epi16(_mm256_set1_epi16(4), load_256(words + i)));
        if (low)
            return i + (size_t)__builtin_ctz((unsigned)low) / 2;
    }
    return i + sdi_plain_kernels.find_flag(words + i, count - i);
}

AVX2 static size_t count_bright(const uint16_t *words, size_t pairs, uint16_t level)
{
    /* Y is the upper half of a pair. */
    __m256i limit = _mm256_set1_epi32(level << 16 | 0xFFFF);
    __m256i counts = _mm256_setzero_si256();
    size_t i = 0;
#pragma GCC unroll 4
    for (; i + 8 <= pairs; i += 8)
        counts = _mm256_sub_epi32(counts, _mm256_cmpgt_epi32(load_256(words + 2 * i), limit));
    uint32_t parts[8];
    store_256(parts, counts);
    size_t bright = sdi_plain_kernels.count_bright(words + 2 * i, pairs - i, level);
    for (size_t part = 0; part < 8; part++)
        bright += parts[part];
    return bright;
}

AVX2 static void split(const uint16_t *words, size_t pairs, uint16_t *first, uint16_t *second)
{
    size_t i = 0;
    for (; i + 16 <= pairs; i += 16) {
        const uint16_t *from = words + 2 * i;
        __m256i a = sort_even_odd(load_halves(from, from + 16));
        __m256i b = sort_even_odd(load_halves(from + 8, from + 24));
        store_256(first + i, _mm256_unpacklo_epi64(a, b));
        store_256(second + i, _mm256_unpackhi_epi64(a, b));
    }
    sdi_plain_kernels.split(words + 2 * i, pairs - i, first + i, second + i);
}

const struct sdi_kernels sdi_avx2_kernels = {
    "AVX2, PCLMUL", unpack,    descramble,   find_trs, sdi_avx2_crc,
    sdi_avx2_edh,   find_flag, count_bright, split,
};

const struct sdi_kernels sdi_avx2_wide_kernels = {
    "AVX2, VPCLMUL",   unpack,    descramble,   find_trs, sdi_avx2_wide_crc,
    sdi_avx2_wide_edh, find_flag, count_bright, split,
};
#endif
