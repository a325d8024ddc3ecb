/* The packed queue against a plain one, over seeded pushes, drops and moves. */
#include "core/base/packed_queue.h"
#include "core/base/queue.h"
#include "core/model/record.h"
#include "tests/support/check.h"

struct item {
    uint64_t words[150]; /* two whole blocks and a part of one */
};

static void assert_same(const struct packed_queue *packed, const struct queue *plain)
{
    struct item item;
    size_t count = 0;
    for (size_t cursor = 0; packed_queue_read(packed, &cursor, &item); count++)
        assert_memory_equal(&item, queue_at(plain, count), sizeof item);
    assert_int_equal(count, plain->count);
    assert_int_equal(packed->count, plain->count);
}

TEST(it_gives_back_what_it_was_given_in_order)
{
    uint64_t seed = 1;
    struct packed_queue queue = PACKED_QUEUE_OF(struct item), other = PACKED_QUEUE_OF(struct item);
    struct queue plain = QUEUE_OF(struct item);
    packed_queue_reserve(&queue, 4096);
    for (int round = 0; round < 5000; round++) {
        struct item item = {0};
        for (uint32_t i = 0, share = random_below(&seed, 11); i < COUNT_OF(item.words); i++)
            item.words[i] = random_below(&seed, 10) < share ? seed : 0;
        if (plain.count && random_below(&seed, 2)) {
            packed_queue_drop(&queue);
            queue_drop(&plain, 1);
        } else {
            packed_queue_push(&other, &item);
            packed_queue_move_all(&other, &queue);
            queue_push(&plain, &item);
        }
        assert_int_equal(other.count, 0);
        assert_same(&queue, &plain);
    }
    packed_queue_free(&queue);
    packed_queue_free(&other);
    queue_free(&plain);
}

TEST(a_burst_that_fits_the_reserve_needs_no_new_memory)
{
    struct packed_queue queue = PACKED_QUEUE_OF(struct record);
    struct record lost = record_event(EVENT_LOCK_LOST, "camera-1024", INT64_C(1767579247000));
    packed_queue_reserve(&queue, (size_t)1024 * 128);
    const uint64_t *reserved = queue.words;
    size_t capacity = queue.capacity;
    for (int burst = 0; burst < 2; burst++) {
        for (int i = 0; i < 1024; i++)
            packed_queue_push(&queue, &lost);
        assert_int_equal(queue.capacity, capacity);
        packed_queue_clear(&queue);
    }
    assert_ptr_equal(queue.words, reserved);
    packed_queue_free(&queue);
}

RUN_TESTS(CASE(it_gives_back_what_it_was_given_in_order),
          CASE(a_burst_that_fits_the_reserve_needs_no_new_memory))
