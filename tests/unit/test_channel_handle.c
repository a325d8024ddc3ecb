/* A handle follows its channel through reloads. */
#include "core/monitor/channel_handle.h"
#include "tests/support/check.h"

static size_t place_of(const struct handle_table *table, struct channel_handle handle)
{
    size_t place;
    return handle_table_find(table, handle, &place) ? place : SIZE_MAX;
}

TEST(a_handle_finds_its_channel_wherever_it_moves_and_never_another)
{
    struct handle_table first = handle_table_make(3, NULL, NULL);
    struct handle_table second = handle_table_make(3, &first, (size_t[]){SIZE_MAX, 1, 0});
    struct handle_table third = handle_table_make(3, &second, (size_t[]){2, SIZE_MAX, SIZE_MAX});
    assert_int_equal(place_of(&second, first.of_place[0]), 2);
    assert_int_equal(place_of(&second, first.of_place[1]), 1);
    assert_int_equal(place_of(&second, first.of_place[2]), SIZE_MAX);
    assert_int_equal(place_of(&third, first.of_place[0]), 0);
    assert_int_equal(place_of(&third, first.of_place[2]), SIZE_MAX);
    assert_int_equal(place_of(&third, second.of_place[0]), SIZE_MAX);
    assert_int_equal(place_of(&third, (struct channel_handle){0}), SIZE_MAX);
    handle_table_free(&first);
    handle_table_free(&second);
    handle_table_free(&third);
}

RUN_TESTS(CASE(a_handle_finds_its_channel_wherever_it_moves_and_never_another))
