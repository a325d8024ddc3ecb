/* Every fuzz target on its seeds, and on a few mutations of them. The targets hold the checks. */
#include <stdlib.h>

#include "tests/fuzz/targets.h"
#include "tests/support/check.h"

/* Small inputs are quick, so they get more rounds. */
enum { BYTES_PER_SEED = 500000, MAX_ROUNDS = 300, EDIT_ROUNDS = 15 };

static size_t mutate(uint8_t *bytes, size_t size, uint64_t *seed)
{
    for (unsigned left = 1 + random_below(seed, 8); left; left--) {
        /* Headers are at the start, so that gets more than its share. */
        size_t at = random_below(seed, (uint32_t)(random_below(seed, 2) && size > 99 ? 99 : size));
        size_t from = random_below(seed, (uint32_t)size);
        size_t length = random_below(seed, (uint32_t)(size - (at > from ? at : from)));
        switch (random_below(seed, 8)) {
        case 0:
            memmove(bytes + at, bytes + from, length);
            break;
        case 1:
            memset(bytes + at, random_below(seed, 2) ? 0xFF : 0, length % 64);
            break;
        case 2:
            size = from + 1;
            break;
        default:
            bytes[at] ^= (uint8_t)(1U << random_below(seed, 8));
        }
    }
    return size;
}

static void run_exactly_sized(const struct fuzz_target *target, const uint8_t *bytes, size_t size)
{
    uint8_t *copy = memcpy(alloc_zeroed(size, 1), bytes, size);
    target->run(copy, size);
    free(copy);
}

TEST(no_mutation_breaks_a_parser)
{
    uint64_t seed = 1;
    for (size_t i = 0; i < fuzz_target_count * FUZZ_SEEDS; i++) {
        const struct fuzz_target *target = &fuzz_targets[i / FUZZ_SEEDS];
        struct tape tape = target->seed(i % FUZZ_SEEDS);
        assert_true(tape.size > 0);
        run_exactly_sized(target, tape.bytes, 0);
        run_exactly_sized(target, tape.bytes, tape.size);
        size_t rounds = strcmp(target->name, "edits") == 0 ? EDIT_ROUNDS : MAX_ROUNDS;
        uint8_t *bytes = alloc_zeroed(tape.size, 1);
        for (size_t round = 0; round < rounds && round * tape.size < BYTES_PER_SEED; round++)
            run_exactly_sized(target, bytes,
                              mutate(memcpy(bytes, tape.bytes, tape.size), tape.size, &seed));
        free(bytes);
        free(tape.bytes);
    }
}

RUN_TESTS(CASE(no_mutation_breaks_a_parser))
