/* Offsets and codes are from PG290 and AMD's Linux driver, not from the built-in map. */
#include "tests/support/rig.h"

static void start(bool read_only)
{
    RIG(.map = "amd-uhd-sdi", .read_only = read_only);
    rig.sticky[0x10 / 4] = 0x607;
    rig.sticky[0x58 / 4] = 0xFFFF;
    rig.deaf[0x58 / 4] = 0xFFFF0000;
    WORD(0x00) = 0x301;
    WORD(0x04) = 0x3F70;
    WORD(0x44) = 0x18;
    WORD(0x48) = 0x501;
    rig_poll();
    rig_events();
}

TEST(formats_from_sd_to_12g)
{
    static const struct {
        uint32_t mode, transport, st352;
        const char *standard, *format;
    } cases[] = {{0x09, 0x681, 0, "SD", "525i59.94"},
                 {0x09, 0x591, 0, "SD", "625i50"},
                 {0x18, 0x501, 0, "HD", "1080i50"},
                 {0x18, 0x531, 0, "HD", "1080i50"},
                 {0x18, 0x601, 0, "HD", "1080i59.94"},
                 {0x18, 0x201, 0, "HD", "1080psf23.98"},
                 {0x18, 0xA13, 0, "HD", "720p59.94"},
                 {0x18, 0x323, 0, "HD", "2048x1080p24"},
                 {0x1A, 0x903, 0, "3G", "1080p50"},
                 {0x1A, 0x403, 0, "3G", "1080p47.95"},
                 {0xAA, 0x501, 0x0120498A, "3G", "1080p50"},
                 {0x3C, 0x703, 0x0180C7C0, "6G", "2160p30"},
                 {0x3C, 0x103, 0x0100CCC1, "6G", "1080p96"},
                 {0x3C, 0xC03, 0x0100C1C1, "6G", "1080p95.9"},
                 {0x3D, 0x903, 0x0180C9CE, "12G", "2160p50"},
                 {0x3E, 0xA03, 0x0180CACE, "12G", "2160p59.94"},
                 {0x3D, 0xB23, 0x0140CBCE, "12G", "4096x2160p60"},
                 {0x3D, 0x903, 0, "12G", NULL},
                 {0x3D, 0x903, 0x01200585, "12G", NULL}};
    start(false);
    for (size_t i = 0; i < COUNT_OF(cases); i++) {
        WORD(0x44) = cases[i].mode;
        WORD(0x48) = cases[i].transport;
        WORD(0x18) = cases[i].st352 != 0;
        WORD(0x1C) = cases[i].st352;
        rig_poll();
        assert_int_equal(STATUS.view.state, STATE_LOCKED);
        assert_text(sdi_standard_names[STATUS.view.link.standard], cases[i].standard);
        assert_text(sdi_format_name(STATUS.view.format), cases[i].format);
    }
}

TEST(locked_needs_both_flags_and_a_known_family)
{
    static const uint32_t cases[][5] = {/* 0x00, 0x04, 0x44, 0x48 */
                                        {1, 0x3F30, 0x10, 0x501, STATE_NO_SIGNAL},
                                        {1, 0x3F30, 0x18, 0x0F0, STATE_ACQUIRING},
                                        {1, 0x3F30, 0x18, 0x5F1, STATE_UNKNOWN_FORMAT},
                                        {1, 0x3F30, 0x18, 0x001, STATE_UNKNOWN_FORMAT},
                                        {1, 0x0010, 0x18, 0x0F0, STATE_NO_SIGNAL}, /* forced */
                                        {1, 0x0010, 0x18, 0x501, STATE_LOCKED},
                                        {0, 0x3F30, 0x18, 0x501, STATE_DISABLED}};
    for (size_t i = 0; i < COUNT_OF(cases); i++) {
        start(false);
        WORD(0x00) = cases[i][0];
        WORD(0x04) = cases[i][1];
        WORD(0x44) = cases[i][2];
        WORD(0x48) = cases[i][3];
        rig_poll();
        assert_int_equal(STATUS.view.state, cases[i][4]);
    }
}

TEST(a_glitch_is_counted_and_only_its_own_bit_cleared)
{
    start(false);
    WORD(0x10) = 0x007;
    rig_run(20);
    assert_string_equal(rig_events(), "lock_lost lock_acquired");
    assert_int_equal(WORD(0x10), 0x005);
}

TEST(a_count_that_falls_across_a_loss_of_lock_is_a_reset)
{
    start(true);
    WORD(0x58) = 0x70000000;
    rig_poll();
    WORD(0x58) = 0xE0000000;
    rig_run(2000);
    WORD(0x48) = 0;
    rig_poll();
    WORD(0x48) = 0x501;
    rig_poll();
    WORD(0x58) = 0; /* the kernel's driver, just after the lock */
    rig_run(2000);
    assert_int_equal(TOTAL(COUNTER_CRC), 0xE000);
    assert_int_equal(rig_event_count(EVENT_COUNTER_RESET), 1);

    WORD(0x58) = 0x7FFF0000;
    rig_poll();
    WORD(0x58) = 0xFFFE0000;
    rig_poll();
    WORD(0x58) = 0x00020000; /* with the lock steady, it is a wrap */
    rig_poll();
    assert_int_equal(TOTAL(COUNTER_CRC), 0xE000 + 0x10002);
    assert_int_equal(rig.writes.count, 0);
}

TEST(should_the_count_stick_the_flags_still_tell)
{
    RIG(.map = "amd-uhd-sdi");
    rig.sticky[0x58 / 4] = 0xFFFF;
    WORD(0x00) = 1;
    WORD(0x44) = 0x18;
    WORD(0x48) = 0x501;
    WORD(0x58) = 0xFFFF0000;
    rig_poll();
    WORD(0x58) = 0xFFFF0002;
    rig_poll();
    assert_int_equal(TOTAL(COUNTER_CRC), 1);
    assert_true(channel_is_lower_bound(&STATUS, COUNTER_CRC));
}

TEST(edh_is_null_unless_the_core_counts_it)
{
    start(false);
    WORD(0x40) = 2;
    rig_poll();
    assert_false(channel_is_counted(&STATUS, COUNTER_EDH));
    WORD(0x50) = 0x420;
    rig_poll();
    assert_true(channel_is_counted(&STATUS, COUNTER_EDH));
}

static void assert_writes(const uint32_t (*expected)[2], size_t count)
{
    assert_int_equal(rig.writes.count, count);
    for (size_t i = 0; i < count; i++) {
        assert_int_equal(rig_write(i)->offset, expected[i][0]);
        assert_int_equal(rig_write(i)->word, expected[i][1]);
    }
}

TEST(rates_change_while_the_core_is_off)
{
    start(false);
    rig_command(0, "set_rx_rates rates=HD,12G");
    assert_int_equal(rig_finish_command()->summary.status, COMMAND_SUCCEEDED);
    static const uint32_t writes[][2] = {{0x00, 0x300}, {0x04, 0x3170}, {0x00, 0x301}};
    assert_writes(writes, COUNT_OF(writes));
}

TEST(rates_roll_back_if_the_lock_does_not_return)
{
    start(false);
    rig_command(0, "set_rx_rates rates=HD");
    rig_poll();
    WORD(0x48) = 0;
    const struct command *command = rig_finish_command();
    assert_int_equal(command->summary.status, COMMAND_ROLLED_BACK);
    assert_contains(command->detail, "did not lock again");
    assert_int_equal(WORD(0x04), 0x3F70);
    assert_int_equal(WORD(0x00), 0x301);
}

TEST(a_reset_puts_back_what_it_wipes)
{
    start(false);
    static const uint32_t settings[][2] = {{0x00, 0x701}, {0x04, 0x24F30}, {0x0C, 1},
                                           {0x14, 0x603}, {0x50, 0x420},   {0x5C, 0x3000}};
    for (size_t i = 0; i < COUNT_OF(settings); i++)
        WORD(settings[i][0]) = settings[i][1];
    rig_command(0, "reset_rx");
    rig_poll();
    assert_int_equal(WORD(0x00), 0x703);
    for (size_t i = 0; i < COUNT_OF(settings); i++)
        WORD(settings[i][0]) = 0;
    assert_int_equal(rig_finish_command()->summary.status, COMMAND_SUCCEEDED);
    for (size_t i = 0; i < COUNT_OF(settings); i++)
        assert_int_equal(WORD(settings[i][0]), settings[i][1]);
    assert_int_equal(rig_write(rig.writes.count - 1)->offset, 0x00); /* it is switched on last */
}

TEST(an_overflow_is_a_count_and_a_fault_while_it_goes_on)
{
    start(false);
    for (int i = 0; i < 3; i++) {
        WORD(0x10) |= 0x201;
        rig_poll();
        assert_string_equal(rig_faults(0), "rx_overflow");
    }
    WORD(0x10) |= 0x400;
    rig_poll();
    assert_string_equal(rig_faults(0), "rx_underflow");
    rig_poll();
    assert_string_equal(rig_faults(0), "");
    assert_int_equal(WORD(0x10), 0x001);
    assert_int_equal(TOTAL(COUNTER_OVERFLOWS), 3);
    assert_int_equal(TOTAL(COUNTER_UNDERFLOWS), 1);
    assert_true(channel_is_lower_bound(&STATUS, COUNTER_OVERFLOWS));
}

RUN_TESTS(CASE(formats_from_sd_to_12g), CASE(locked_needs_both_flags_and_a_known_family),
          CASE(a_glitch_is_counted_and_only_its_own_bit_cleared),
          CASE(a_count_that_falls_across_a_loss_of_lock_is_a_reset),
          CASE(should_the_count_stick_the_flags_still_tell),
          CASE(edh_is_null_unless_the_core_counts_it), CASE(rates_change_while_the_core_is_off),
          CASE(rates_roll_back_if_the_lock_does_not_return), CASE(a_reset_puts_back_what_it_wipes),
          CASE(an_overflow_is_a_count_and_a_fault_while_it_goes_on))
