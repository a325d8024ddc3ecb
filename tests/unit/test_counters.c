#include "tests/support/rig.h"

static void start_locked(const char *map, bool read_only, uint32_t counters)
{
    RIG(.map = map, .read_only = read_only);
    WORD(0x00) = LOCKED_1080I50;
    WORD(0x08) = counters;
    rig_poll();
    rig_events();
}

static void step(uint32_t counters)
{
    WORD(0x08) = counters;
    rig_poll();
}

TEST(counts_start_from_zero_and_go_across_a_wrap)
{
    start_locked(XILINX_MAP, false, 0x1234FFFE);
    assert_int_equal(TOTAL(COUNTER_CRC), 0);
    step(0x12340003);
    assert_int_equal(TOTAL(COUNTER_CRC), 5);
    assert_int_equal(TOTAL(COUNTER_LOCK_LOSSES), 0);
    assert_string_equal(rig_events(), "crc_errors*5");
    assert_false(channel_is_lower_bound(&STATUS, COUNTER_CRC));
}

TEST(a_jump_of_more_than_half_the_range_is_a_reset)
{
    start_locked(XILINX_MAP, false, 0);
    step(0x8000);
    assert_int_equal(TOTAL(COUNTER_CRC), 0x8000);
    rig_events();
    step(0x0001); /* 0x8001 further */
    assert_string_equal(rig_events(), "counter_reset");
    step(0x0003);
    assert_int_equal(TOTAL(COUNTER_CRC), 0x8002);
}

TEST(a_new_epoch_is_a_reset_however_small_the_jump)
{
    start_locked(XILINX_MAP "epoch = 0x10[7:0]\n", false, 0xFFF0FFF0);
    WORD(0x10) = 1;
    step(0x00010002);
    rig_poll();
    assert_string_equal(rig_events(), "counter_reset");
    assert_int_equal(TOTAL(COUNTER_CRC) + TOTAL(COUNTER_LOCK_LOSSES), 0);
}

TEST(a_saturated_counter_makes_the_total_a_lower_bound)
{
    start_locked(XILINX_STATUS "crc_err_a = 0x08[7:0] saturate\n", false, 5);
    step(250);
    assert_false(channel_is_lower_bound(&STATUS, COUNTER_CRC));
    step(255);
    rig_run(2000);
    assert_string_equal(rig_events(), "crc_errors*245 crc_errors*5 counter_saturated");
    step(2); /* it cannot wrap, so this is a reset */
    assert_string_equal(rig_events(), "counter_reset");
    assert_int_equal(TOTAL(COUNTER_CRC), 250);
    assert_true(channel_is_lower_bound(&STATUS, COUNTER_CRC));
    assert_int_equal(rig_last(RECORD_TOTALS)->counts.totals.lower_bounds,
                     BIT(COUNTER_CRC) | BIT(COUNTER_CRC_A));
}

TEST(clear_on_read_adds_every_value_but_the_first)
{
    start_locked(XILINX_STATUS "crc_err_a = 0x08[7:0] clear-on-read\n", false, 99);
    rig.clear_on_read[2] = 0xFF;
    step(4);
    step(4);
    rig_run(100);
    assert_int_equal(TOTAL(COUNTER_CRC), 8);
}

#define STICKY_MAP                                                                                 \
    XILINX_STATUS "crc_err_a = 0x08[0] sticky\nrst = 0x08[4]\nother_sticky = 0x08[1] sticky\n"

TEST(a_sticky_bit_is_counted_and_only_it_is_cleared)
{
    start_locked(STICKY_MAP, false, 0);
    rig.sticky[2] = 0x3;
    step(0x103);
    assert_int_equal(rig_write(0)->word, 0x101);
    assert_int_equal(WORD(0x08), 0x102);
    step(0x103);
    step(0x103);
    rig_run(100);
    assert_int_equal(TOTAL(COUNTER_CRC), 3);
    assert_true(channel_is_lower_bound(&STATUS, COUNTER_CRC));
}

TEST(a_sticky_bit_from_before_the_start_is_not_counted)
{
    RIG(.map = STICKY_MAP);
    rig.sticky[2] = 0x3;
    WORD(0x00) = LOCKED_1080I50;
    step(1);
    assert_int_equal(TOTAL(COUNTER_CRC), 0);
    step(1);
    assert_int_equal(TOTAL(COUNTER_CRC), 1);
}

TEST(a_flag_that_stays_up_counts_once_but_spoils_every_second)
{
    static const char *const maps[] = {STICKY_MAP, XILINX_STATUS "crc_err_a = 0x08[0] level\n"};
    for (size_t i = 0; i < COUNT_OF(maps); i++) {
        start_locked(maps[i], false, 0);
        step(1);
        rig_run(2500);
        assert_int_equal(TOTAL(COUNTER_CRC), 1);
        assert_int_equal(STATUS.totals.errored_seconds, 3);
    }
}

TEST(read_only_never_writes_and_counts_only_rising_edges)
{
    start_locked(STICKY_MAP, true, 0);
    step(1);
    rig_run(2500);
    assert_int_equal(STATUS.totals.errored_seconds, 1);
    step(0); /* another program clears it */
    step(1);
    assert_int_equal(TOTAL(COUNTER_CRC), 2);
    assert_int_equal(rig.writes.count, 0);
}

TEST(read_only_leaves_a_clear_on_read_register_unread)
{
    start_locked(XILINX_STATUS "crc_err_a = 0x08[7:0] clear-on-read\n", true, 7);
    assert_int_equal(rig.reads[2], 0);
    assert_false(channel_is_counted(&STATUS, COUNTER_CRC));
}

RUN_TESTS(CASE(counts_start_from_zero_and_go_across_a_wrap),
          CASE(a_jump_of_more_than_half_the_range_is_a_reset),
          CASE(a_new_epoch_is_a_reset_however_small_the_jump),
          CASE(a_saturated_counter_makes_the_total_a_lower_bound),
          CASE(clear_on_read_adds_every_value_but_the_first),
          CASE(a_sticky_bit_is_counted_and_only_it_is_cleared),
          CASE(a_sticky_bit_from_before_the_start_is_not_counted),
          CASE(a_flag_that_stays_up_counts_once_but_spoils_every_second),
          CASE(read_only_never_writes_and_counts_only_rising_edges),
          CASE(read_only_leaves_a_clear_on_read_register_unread))
