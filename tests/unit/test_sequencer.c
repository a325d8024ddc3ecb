#include "tests/support/rig.h"

static void start_reset(const char *map, uint32_t status)
{
    RIG(.map = map);
    WORD(0x00) = status;
    WORD(0x0C) = 0xAB00;
    rig_poll();
    rig_events();
    rig_command(0, "reset_rx");
}

TEST(a_reset_asserts_holds_releases_and_waits_for_lock)
{
    start_reset(XILINX_MAP, LOCKED_1080I50);
    rig_poll();
    WORD(0x00) = 0;
    rig_run(500);
    assert_int_equal(rig.writes.count, 2);
    assert_int_equal(rig_write(0)->word, 0xAB01);
    assert_int_equal(rig_write(1)->word, 0xAB00);
    assert_int_equal(rig_write(1)->ms - rig_write(0)->ms, 50);
    assert_int_equal(rig_last(RECORD_COMMAND)->command.summary.status, COMMAND_RUNNING);
    WORD(0x00) = LOCKED_1080I50;
    assert_int_equal(rig_finish_command()->summary.status, COMMAND_SUCCEEDED);
    assert_string_equal(rig_events(), "lock_lost lock_acquired command");
}

TEST(a_reset_fails_if_the_lock_does_not_return)
{
    start_reset(XILINX_MAP, LOCKED_1080I50);
    rig_poll();
    WORD(0x00) = 0;
    const struct command *command = rig_finish_command();
    assert_int_equal(command->summary.status, COMMAND_FAILED);
    assert_string_equal(command->detail, "the input did not lock again within 2 s");
    assert_int_equal(WORD(0x0C), 0xAB00);
}

TEST(an_input_without_a_signal_need_not_lock)
{
    start_reset(XILINX_MAP, 0);
    assert_int_equal(rig_finish_command()->summary.status, COMMAND_SUCCEEDED);
}

TEST(a_write_that_does_not_read_back_fails_and_is_undone)
{
    start_reset(XILINX_MAP, LOCKED_1080I50);
    rig.deaf[3] = 1;
    const struct command *command = rig_finish_command();
    assert_int_equal(command->summary.status, COMMAND_FAILED);
    assert_string_equal(command->detail, "could not assert the reset: rst does not read back");
    assert_int_equal(rig_write(rig.writes.count - 1)->word, 0xAB00);
}

TEST(an_inverted_reset_beside_sticky_bits_erases_none)
{
    start_reset(XILINX_STATUS "rst = !0x0C[8]\nother_sticky = 0x0C[15:12] sticky\n",
                LOCKED_1080I50);
    rig.sticky[3] = 0xF000;
    rig_finish_command();
    assert_int_equal(rig_write(0)->word, 0x0A00);
    assert_int_equal(rig_write(1)->word, 0x0B00);
    assert_int_equal(WORD(0x0C), 0xAB00);
}

TEST(two_channels_may_share_a_control_register)
{
    RIG(.map = XILINX_STATUS "rst = 0x0C[0]\n", .second_map = XILINX_STATUS "rst = 0x0C[1]\n");
    rig_command(0, "reset_rx");
    rig_command(1, "reset_rx");
    rig_poll();
    assert_int_equal(WORD(0x0C), 3);
    rig_finish_command();
    assert_int_equal(WORD(0x0C), 0);
}

TEST(commands_on_one_channel_take_turns)
{
    start_reset(XILINX_MAP, LOCKED_1080I50);
    rig_command(0, "reset_rx");
    rig_finish_command();
    assert_int_equal(rig.writes.count, 4);
    for (size_t i = 0; i < 4; i++)
        assert_int_equal(rig_write(i)->word & 1, i % 2 == 0);
}

TEST(a_device_that_drops_out_gets_its_reset_released_on_return)
{
    start_reset(XILINX_MAP, LOCKED_1080I50);
    rig_poll();
    rig.absent = true;
    rig_run(1000);
    assert_int_equal(rig.writes.count, 1);
    rig.absent = false;
    assert_int_equal(rig_finish_command()->summary.status, COMMAND_SUCCEEDED);
    assert_int_equal(WORD(0x0C), 0xAB00);
}

TEST(a_device_that_stays_away_fails_the_command)
{
    start_reset(XILINX_MAP, LOCKED_1080I50);
    rig.absent = true;
    assert_string_equal(rig_finish_command()->detail,
                        "the device is unreachable; nothing was written");
    assert_int_equal(rig.writes.count, 0);
}

TEST(stopping_releases_the_reset)
{
    start_reset(XILINX_MAP, LOCKED_1080I50);
    rig_command(0, "reset_rx");
    rig_poll();
    assert_int_equal(WORD(0x0C), 0xAB01);
    monitor_stop(rig.monitor, rig.now);
    assert_int_equal(WORD(0x0C), 0xAB00);
    assert_string_equal(rig_events(), "command command");
    assert_int_equal(rig_last(RECORD_COMMAND)->command.summary.status, COMMAND_FAILED);
}

TEST(nothing_is_written_without_control_access)
{
    RIG(.read_only = true);
    rig_command(0, "reset_rx");
    assert_int_equal(rig_finish_command()->summary.status, COMMAND_FAILED);
    assert_int_equal(rig.writes.count, 0);
}

/* The register holds an equaliser setting and frame_en, and reads 0. */
static void do_on_write_only_register(const char *command)
{
    RIG(.map = XILINX_MAP "frame_en = 0x0C[2]\nloopback = 0x0C[3]\nRXEQMIX = 0x0C[6:4]\n");
    WORD(0x00) = LOCKED_1080I50;
    WORD(0x0C) = 0x44;
    rig.write_only[0x0C / 4] = UINT32_MAX;
    rig_run(400);
    const struct command *ended = rig_do(command);
    assert_int_equal(ended->summary.status, COMMAND_FAILED);
    assert_contains(ended->detail, "register 0x0C may be write-only");
    assert_contains(ended->detail, "its old settings are lost");
    assert_int_equal(ended->summary.before.known | ended->summary.after.known, 0);
}

TEST(a_write_only_register_is_not_rolled_back_to_what_it_reads)
{
    do_on_write_only_register("set_equalizer equalizer=5");
    assert_string_equal(rig_writes(), "0C=50");
}

TEST(no_reset_or_loopback_is_left_on_in_a_write_only_register)
{
    do_on_write_only_register("reset_rx");
    assert_string_equal(rig_writes(), "0C=1 0C=0");
    do_on_write_only_register("set_loopback loopback=true");
    assert_string_equal(rig_writes(), "0C=8 0C=0");
}

RUN_TESTS(CASE(a_reset_asserts_holds_releases_and_waits_for_lock),
          CASE(a_reset_fails_if_the_lock_does_not_return),
          CASE(an_input_without_a_signal_need_not_lock),
          CASE(a_write_that_does_not_read_back_fails_and_is_undone),
          CASE(an_inverted_reset_beside_sticky_bits_erases_none),
          CASE(two_channels_may_share_a_control_register), CASE(commands_on_one_channel_take_turns),
          CASE(a_device_that_drops_out_gets_its_reset_released_on_return),
          CASE(a_device_that_stays_away_fails_the_command), CASE(stopping_releases_the_reset),
          CASE(nothing_is_written_without_control_access),
          CASE(a_write_only_register_is_not_rolled_back_to_what_it_reads),
          CASE(no_reset_or_loopback_is_left_on_in_a_write_only_register))
