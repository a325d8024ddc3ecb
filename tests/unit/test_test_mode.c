/* A loopback or a test pattern is a fault of the channel, and no failure of a command. */
#include "tests/support/rig.h"

static void simulate(const char *map)
{
    RIG(.map = map, .signal = "1080i50");
    rig_run(400);
    assert_string_equal(rig_faults(0), "");
}

static void assert_leaves(const char *command, const char *faults)
{
    assert_ends(command, SUCCEEDED, "");
    rig_run(400);
    assert_string_equal(rig_faults(0), faults);
}

TEST(a_loopback_is_a_fault_while_it_is_on)
{
    simulate("xilinx-triple-rate-duplex-example");
    assert_leaves("set_loopback loopback=true", "loopback");
    assert_leaves("reset_rx", "loopback");
    assert_leaves("sweep_equalizer first=0 last=1", "loopback");
    assert_leaves("set_loopback loopback=false", "");
}

TEST(a_pattern_is_a_fault_unless_the_input_is_passed_through)
{
    simulate("xilinx-triple-rate-duplex-example");
    assert_leaves("set_tx_pattern pattern=bars_100", "test_pattern");
    assert_leaves("set_tx_format format=720p50", "test_pattern");
    assert_leaves("set_passthrough passthrough=true", "");
    assert_leaves("set_passthrough passthrough=false", "test_pattern");
    assert_leaves("set_tx_pattern pattern=off", "");
}

TEST(a_generator_without_a_switch_rests_on_its_first_pattern)
{
    simulate("lattice-tri-rate-example");
    assert_leaves("set_tx_pattern pattern=checkfield", "test_pattern");
    assert_leaves("set_tx_pattern pattern=bars_100", "");
}

TEST(modes_that_another_program_set_are_found)
{
    RIG(.map = XILINX_MAP "loopback = 0x0C[3]\ntxplllkdet = 0x20[0]\ntx.pattern = 0x24[18:16]\n");
    WORD(0x00) = LOCKED_1080I50;
    WORD(0x0C) = 0x8;
    WORD(0x20) = 1;
    WORD(0x24) = 0x40000;
    rig_run(400);
    assert_string_equal(rig_faults(0), "loopback test_pattern");
    WORD(0x20) = 0; /* nothing is sent, so no pattern is */
    rig_run(400);
    assert_string_equal(rig_faults(0), "tx_pll loopback");
}

RUN_TESTS(CASE(a_loopback_is_a_fault_while_it_is_on),
          CASE(a_pattern_is_a_fault_unless_the_input_is_passed_through),
          CASE(a_generator_without_a_switch_rests_on_its_first_pattern),
          CASE(modes_that_another_program_set_are_found))
