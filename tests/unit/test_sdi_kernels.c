/* Each set of kernels that this processor runs, against the standard done a bit at a time. */
#include <stdlib.h>

#include "core/sdi/wire/packer.h"
#include "tests/support/check.h"
#include "tests/support/signal_rig.h"

enum { ROUNDS = 300, MAX_WORDS = 700 };

#define FOR_EACH_SET(set) for (size_t rank = 0; ((set) = sdi_kernels_at(rank)); rank++)

static const struct sdi_kernels *set;

/* Of just that size, so that a sanitizer sees any step past it. */
static uint16_t *random_words(uint64_t *seed, size_t count)
{
    uint16_t *words = alloc_zeroed(count, sizeof *words);
    for (size_t i = 0; i < count; i++)
        words[i] = (uint16_t)random_below(seed, 1024);
    return words;
}

static unsigned bit_at(const uint8_t *bytes, size_t bit, enum sdi_bit_order order)
{
    return bytes[bit / 8] >> (order == SDI_MSB_FIRST ? 7 - bit % 8 : bit % 8) & 1U;
}

TEST(crc_is_that_of_the_shift_register)
{
    uint64_t seed = 1;
    for (size_t round = 0; round < ROUNDS; round++) {
        size_t pairs = round < 200 ? round : random_below(&seed, 4097);
        uint16_t *words = random_words(&seed, 2 * pairs);
        uint32_t c = slow_crc(0, 18, CRC18_TAPS, words, pairs, 2);
        uint32_t y = slow_crc(0, 18, CRC18_TAPS, words + 1, pairs, 2);
        FOR_EACH_SET(set)
        {
            size_t size = round % 2 ? round : 16 * round;
            uint8_t *input = malloc(size + 1);
            struct sdi_prefetch prefetch = {input, size};
            assert_int_equal(set->crc(words, pairs, NULL).c, c);
            assert_int_equal(set->crc(words, pairs, &prefetch).y, y);
            assert_true(prefetch.size <= size);
            assert_ptr_equal(prefetch.bytes + prefetch.size, input + size);
            free(input);
        }
        free(words);
    }
}

TEST(the_crc_of_edh_is_that_of_the_shift_register)
{
    uint64_t seed = 7;
    for (size_t round = 0; round < ROUNDS; round++) {
        size_t count = round < 200 ? round : random_below(&seed, 4097);
        uint16_t *words = random_words(&seed, count), start = (uint16_t)random_below(&seed, 65536);
        uint32_t expected = start;
        for (size_t i = 0; i < count; i++)
            expected = slow_crc(expected, 16, CRC16_TAPS,
                                &(uint16_t){words[i] >> 2 == 0xFF ? 0x3FF : words[i]}, 1, 1);
        FOR_EACH_SET(set)
        {
            assert_int_equal(set->edh(start, words, count), expected);
        }
        free(words);
    }
}

TEST(packing_and_unpacking_agree_with_single_bits_at_every_offset)
{
    uint64_t seed = 2;
    for (unsigned round = 0; round < ROUNDS; round++) {
        size_t count = random_below(&seed, MAX_WORDS);
        uint16_t *words = random_words(&seed, count), *out = alloc_zeroed(count, sizeof *out);
        unsigned offset = round % 16;
        struct tape tape = slow_serialise(words, count, SDI_PACKED, offset);
        FOR_EACH_SET(set)
        {
            memset(out, 0, count * sizeof *out);
            set->unpack(tape.bytes, offset, SDI_MSB_FIRST, out, count);
            assert_memory_equal(out, words, count * sizeof *out);
        }
        if (offset == 0) {
            uint8_t packed[SDI_PACKED_ROOM(MAX_WORDS)];
            struct sdi_packer packer = {0};
            size_t size = sdi_pack(&packer, words, count / 3, packed);
            size += sdi_pack(&packer, words + count / 3, count - count / 3, packed + size);
            assert_int_equal(size + sdi_pack_finish(&packer, packed + size), tape.size);
            assert_memory_equal(packed, tape.bytes, tape.size);
        }
        free(tape.bytes);
        free(words);
        free(out);
    }
}

TEST(descrambling_in_any_pieces_undoes_the_shift_register)
{
    uint64_t seed = 3;
    for (unsigned round = 0; round < ROUNDS; round++) {
        size_t count = 1 + random_below(&seed, MAX_WORDS);
        uint16_t *words = random_words(&seed, count), out[MAX_WORDS];
        struct tape tape = slow_serialise(words, count, SDI_SERIAL, round % 16);
        FOR_EACH_SET(set)
        {
            uint8_t plain[SDI_PACKED_ROOM(MAX_WORDS) + SDI_SLACK] = {0};
            uint64_t history = 0;
            for (size_t at = 0, piece; at < tape.size; at += piece) {
                piece = 1 + random_below(&seed, (uint32_t)(tape.size - at));
                history = set->descramble(tape.bytes + at, piece, plain + at, history);
            }
            set->unpack(plain, round % 16, SDI_LSB_FIRST, out, count);
            assert_memory_equal(out, words, count * sizeof *out);
        }
        free(tape.bytes);
        free(words);
    }
}

TEST(scrambling_in_any_pieces_is_that_of_the_shift_register)
{
    uint64_t seed = 4;
    for (unsigned round = 0; round < ROUNDS; round++) {
        size_t count = 4 * (size_t)(1 + random_below(&seed, MAX_WORDS / 4));
        uint16_t *words = random_words(&seed, count);
        uint8_t bytes[SDI_PACKED_ROOM(MAX_WORDS)];
        size_t size = sdi_pack(&(struct sdi_packer){.order = SDI_LSB_FIRST}, words, count, bytes);
        struct sdi_scrambler scrambler = {0};
        for (size_t at = 0, piece; at < size; at += piece) {
            piece = 1 + random_below(&seed, (uint32_t)(size - at));
            sdi_scramble(&scrambler, bytes + at, piece);
        }
        struct tape tape = slow_serialise(words, count, SDI_SERIAL, 0);
        assert_int_equal(size, tape.size);
        assert_memory_equal(bytes, tape.bytes, size);
        free(tape.bytes);
        free(words);
    }
}

static size_t slow_find_trs(const uint8_t *bytes, size_t from, size_t to, enum sdi_bit_order order)
{
    for (; from + 30 <= to; from++) {
        size_t same = 0;
        while (same < 30 && bit_at(bytes, from + same, order) == (same < 10))
            same++;
        if (same == 30)
            return from;
    }
    return SDI_NOT_FOUND;
}

TEST(the_search_finds_the_first_mark_and_no_near_miss)
{
    enum { BYTES = 160 };
    uint64_t seed = 5;
    unsigned found = 0;
    for (unsigned round = 0; round < 10 * ROUNDS; round++) {
        enum sdi_bit_order order = round % 2 ? SDI_MSB_FIRST : SDI_LSB_FIRST;
        uint8_t bytes[BYTES + SDI_SLACK] = {0};
        for (size_t bit = 0; bit < 8 * BYTES; bit += 16 + random_below(&seed, 6))
            for (size_t end = bit + 5 + random_below(&seed, 7); bit < end; bit++)
                bytes[bit / 8] |=
                    (uint8_t)(order == SDI_MSB_FIRST ? 0x80 >> bit % 8 : 1 << bit % 8);
        size_t from = random_below(&seed, 8 * BYTES);
        size_t to = from + random_below(&seed, (uint32_t)(8 * BYTES - from));
        size_t expected = slow_find_trs(bytes, from, to, order);
        found += expected != SDI_NOT_FOUND;
        FOR_EACH_SET(set)
        {
            assert_int_equal(set->find_trs(bytes, from, to, order), expected);
        }
    }
    assert_in_range(found, 2 * ROUNDS, 8 * ROUNDS);
}

TEST(the_small_kernels_agree_with_their_definitions)
{
    uint64_t seed = 6;
    for (size_t pairs = 0; pairs < ROUNDS; pairs++) {
        uint16_t *words = random_words(&seed, 2 * pairs), halves[2][ROUNDS];
        uint16_t level = (uint16_t)random_below(&seed, 1024);
        size_t flag = 0, bright = 0;
        while (flag < 2 * pairs && words[flag] > 3)
            flag++;
        for (size_t i = 0; i < pairs; i++)
            bright += words[2 * i + 1] > level;
        FOR_EACH_SET(set)
        {
            assert_int_equal(set->find_flag(words, 2 * pairs), flag);
            assert_int_equal(set->count_bright(words, pairs, level), bright);
            memset(halves, 0, sizeof halves);
            set->split(words, pairs, halves[0], halves[1]);
            for (size_t i = 0; i < 2 * pairs; i++)
                assert_int_equal(halves[i % 2][i / 2], words[i]);
        }
        free(words);
    }
}

RUN_TESTS(CASE(crc_is_that_of_the_shift_register),
          CASE(the_crc_of_edh_is_that_of_the_shift_register),
          CASE(packing_and_unpacking_agree_with_single_bits_at_every_offset),
          CASE(descrambling_in_any_pieces_undoes_the_shift_register),
          CASE(scrambling_in_any_pieces_is_that_of_the_shift_register),
          CASE(the_search_finds_the_first_mark_and_no_near_miss),
          CASE(the_small_kernels_agree_with_their_definitions))
