/* The XAPP1075 transmitter, the DRP and the reference clock, on the duplex example's wiring. */
#include "tests/support/rig.h"

#define MAP "xilinx-triple-rate-duplex-example"
#define DRP(arbiter)                                                                               \
    XILINX_STATUS "daddr = 0x34[7:0]\nden = 0x34[8]\ndwe = 0x34[9]\ndi = 0x34[31:16]\n"            \
                  "drpdo = 0x38[15:0]\ndrdy = 0x38[16]\n" arbiter                                  \
                  "[attributes]\ngain = 0x2D[6:4]\n"

static void simulate(const char *signal)
{
    RIG(.map = MAP, .signal = signal);
    rig_run(400);
    rig_events();
}

static void beat(void)
{
    WORD(0x14) = (WORD(0x14) + 1) & 0xFFFF;
}

/* Locked, and sending 1080i60 with every insertion. */
static void start_board(void)
{
    RIG(.map = MAP);
    rig.before_poll = beat;
    WORD(0x00) = 0x10000 | LOCKED_1080I50;
    WORD(0x20) = 3;
    WORD(0x24) = 0xF00;
    WORD(0x2C) = 0x01200785;
    rig_run(400);
}

TEST(a_new_reference_clock_is_followed_by_a_reset)
{
    start_board();
    WORD(0x30) = 0x823C000A;
    WORD(0x28) = 0x01000000;
    assert_ends("set_tx_clock fractional=true", SUCCEEDED, "sending again");
    assert_contains(rig_writes(), "24=F10 24=F11 24=F10");
    assert_int_equal(WORD(0x2C), 0x01200685);
}

TEST(level_b_gets_its_vpid_on_both_streams_and_the_emphasis_of_3g)
{
    start_board();
    assert_ends("set_tx_format format=1080p50 level=B", SUCCEEDED, "sending again");
    assert_int_equal(WORD(0x24), 0xF0C);
    assert_int_equal(WORD(0x2C), 0x0120498A);
    assert_int_equal(WORD(0x28), 0x41000800);
    assert_int_equal(WORD(0x30), 0x823C000A); /* lines 10 and 572 */
    assert_ends("set_tx_format format=625i50", SUCCEEDED, "sending again");
    assert_int_equal(WORD(0x24), 0xF02);
    assert_int_equal(WORD(0x30), 0x81420009); /* lines 9 and 322 */
    assert_int_equal(rig_signal("TXPOSTEMPHASIS"), 0);
}

TEST(tx_slew_must_be_high_in_sd_only)
{
    start_board();
    WORD(0x20) = 7;
    rig_run(400);
    assert_string_equal(rig_faults(0), "tx_slew");
    WORD(0x24) |= 2;
    rig_run(400);
    assert_string_equal(rig_faults(0), "");
}

TEST(a_lost_reference_clock_is_the_boards_fault_and_needs_a_reset)
{
    simulate("1080i50");
    rig_inject("refclk_loss 1s");
    rig_run(500);
    assert_int_equal(STATUS.view.state, STATE_UNREACHABLE);
    assert_contains(monitor_fault(rig.monitor), "reference clock");
    assert_int_equal(TOTAL(COUNTER_LOCK_LOSSES), 0);
    rig_run(1500);
    assert_string_equal(rig_faults(0), "reset_needed");
    assert_ends("reset_rx_transceiver", SUCCEEDED, "done");
    rig_run(500);
    assert_int_equal(STATUS.view.state, STATE_LOCKED);
    assert_string_equal(rig_faults(0), "");
}

TEST(a_router_switch_is_a_realignment_and_no_error)
{
    simulate("1080i50");
    rig_inject("router_switch");
    rig_run(2000);
    assert_int_equal(TOTAL(COUNTER_SWITCHING_LINE), 2);
    assert_int_equal(TOTAL(COUNTER_REALIGNMENTS), 1);
    assert_int_equal(TOTAL(COUNTER_CRC), 0);
    assert_int_equal(STATUS.totals.errored_seconds, 0);
    assert_string_equal(rig_events(), "");
}

TEST(only_the_edh_block_tells_525_from_625)
{
    simulate("525i59.94 no-vpid");
    assert_text(FORMAT, "525i59.94");
    RIG(.map = "xilinx-triple-rate-example", .signal = "525i59.94 no-vpid");
    rig_run(400);
    assert_text(FORMAT, NULL);
}

TEST(an_output_by_itself_has_the_transmitters_state)
{
    RIG(.map = MAP, .signal = "none", .direction = HAL_TX);
    rig_run(400);
    assert_int_equal(STATUS.view.state, STATE_LOCKED);
    assert_text(FORMAT, "1080i50");
    rig_inject("tx_pll_loss 2ms");
    rig_run(400);
    assert_int_equal(TOTAL(COUNTER_LOCK_LOSSES), 1);
    assert_ends("reset_rx", FAILED, "no receiver");
}

static struct {
    uint32_t word;
    unsigned accesses;
    bool was_enabled;
} drp;

static void play_drp(void)
{
    uint32_t port = WORD(0x34);
    bool enabled = port & 0x100;
    if (enabled && !drp.was_enabled) {
        assert_int_equal(port & 0xFF, 0x2D);
        drp.accesses++;
        drp.word = port & 0x200 ? port >> 16 : drp.word;
    }
    drp.was_enabled = enabled;
    WORD(0x38) = (WORD(0x38) & 0x20000) | (enabled ? 0x10000 | drp.word : 0);
}

static void start_drp(const char *map, uint32_t status)
{
    RIG(.map = map);
    rig.before_poll = play_drp;
    drp.word = 0xA5A5;
    drp.accesses = 0;
    WORD(0x00) = status;
    rig_run(50);
}

TEST(an_attribute_is_changed_under_its_mask)
{
    start_drp(DRP(""), LOCKED_1080I50);
    const struct command *command = rig_do("set_attribute @gain value=5");
    assert_int_equal(command->summary.status, COMMAND_SUCCEEDED);
    assert_int_equal(command->summary.before.of[HAL_VALUE], 2);
    assert_int_equal(drp.word, 0xA5D5);
    assert_int_equal(drp.accesses, 3);
    assert_int_equal(rig_do("read_attribute @gain")->summary.after.of[HAL_VALUE], 5);
    assert_ends("set_attribute @gain value=8", FAILED, "takes 0 to 7");
}

TEST(the_drp_is_left_alone_while_the_control_module_may_use_it)
{
    start_drp(DRP(""), 0); /* it rewrites attributes all through a search */
    assert_ends("set_attribute @gain value=5", FAILED, "is using the port");
    assert_string_equal(rig_writes(), "");

    start_drp(DRP("port.request = 0x34[10]\nport.in_use = 0x38[17]\n"), 0);
    WORD(0x38) = 0x20000;
    assert_ends("set_attribute @gain value=5", FAILED, "port.in_use did not fall");
    assert_string_equal(rig_writes(), "34=400 34=0");
    WORD(0x38) = 0;
    assert_ends("set_attribute @gain value=5", SUCCEEDED, "done");
    assert_int_equal(drp.word, 0xA5D5);
}

RUN_TESTS(CASE(a_new_reference_clock_is_followed_by_a_reset),
          CASE(level_b_gets_its_vpid_on_both_streams_and_the_emphasis_of_3g),
          CASE(tx_slew_must_be_high_in_sd_only),
          CASE(a_lost_reference_clock_is_the_boards_fault_and_needs_a_reset),
          CASE(a_router_switch_is_a_realignment_and_no_error),
          CASE(only_the_edh_block_tells_525_from_625),
          CASE(an_output_by_itself_has_the_transmitters_state),
          CASE(an_attribute_is_changed_under_its_mask),
          CASE(the_drp_is_left_alone_while_the_control_module_may_use_it))
