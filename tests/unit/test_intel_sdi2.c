/* The codes are those of the SDI II user guide, and the handshake is its section 5.4.5. */
#include "tests/support/rig.h"

#define RX                                                                                         \
    "[map]\ncore = intel-sdi2\n[signals]\nrx_align_locked = 0[0]\nrx_trs_locked = 0[1]\n"          \
    "rx_frame_locked = 0[2]\nrx_std = 0[6:4]\nrx_format = 0[11:8]\nrx_clkout_is_ntsc_paln = "      \
    "0[12]\n"                                                                                      \
    "rx_vpid_valid = 0[13]\nrx_vpid_checksum_error = 0[14]\nrx_vpid_byte1 = 4[31:24]\n"            \
    "rx_vpid_byte2 = 4[23:16]\nrx_vpid_byte3 = 4[15:8]\nrx_vpid_byte4 = 4[7:0]\n"
#define TX(integer, fractional)                                                                    \
    "[map]\ncore = intel-sdi2\n[signals]\ntx_pll_locked = 0x10[0]\ntx_reconfig_done = 0x10[1]\n"   \
    "tx_rst = 0x14[0]\ntx_pll_sel = 0x14[4]\ntx_start_reconfig = 0x14[8]\ntx_std = 0x14[14:12]\n"  \
    "tx.integer_clock = constant " integer "\ntx.fractional_clock = constant " fractional "\n"

enum { NTSC = 0x1000, VPID_VALID = 0x2000, VPID_DAMAGED = 0x4000 };
enum { RST = 0x1, SELECT = 0x10, START = 0x100, HD = 0x1000 };

static void show(uint32_t standard, uint32_t format, uint32_t flags, uint32_t vpid)
{
    RIG(.map = RX);
    WORD(0x00) = 7 | standard << 4 | format << 8 | flags;
    WORD(0x04) = vpid;
    rig_run(400);
}

TEST(each_format_code_names_its_transport)
{
    static const struct {
        uint32_t standard, code, flags;
        const char *format;
    } cases[] = {
        {0, 0x0, 0, "525i59.94"},  {0, 0x1, NTSC, "625i50"},     {1, 0x4, NTSC, "1080i59.94"},
        {1, 0x5, NTSC, "1080i50"}, {1, 0x6, NTSC, "1080p23.98"}, {1, 0x7, 0, "720p60"},
        {1, 0x8, 0, "720p50"},     {1, 0xC, 0, "1080p30"},       {3, 0xC, NTSC, "1080p59.94"},
        {3, 0xD, 0, "1080p50"},    {1, 0xE, 0, "1080psf24"}};
    for (size_t i = 0; i < COUNT_OF(cases); i++) {
        show(cases[i].standard, cases[i].code, cases[i].flags, 0);
        assert_text(FORMAT, cases[i].format);
    }
    show(1, 0xF, 0, 0);
    assert_int_equal(STATUS.view.state, STATE_UNKNOWN_FORMAT);
}

TEST(only_the_vpid_gives_the_picture_of_12g)
{
    show(7, 0xD, VPID_VALID, 0xCEC98001);
    assert_text(FORMAT, "2160p50");
    assert_int_equal(STATUS.view.link.standard, SDI_12G);
}

TEST(a_damaged_vpid_is_a_fault_and_names_nothing)
{
    show(1, 0x5, VPID_VALID, 0x85452001);
    assert_text(FORMAT, "1080psf25");
    show(1, 0x5, VPID_VALID | VPID_DAMAGED, 0x85452001);
    assert_text(FORMAT, "1080i50");
    assert_string_equal(rig_faults(0), "vpid_checksum");
}

/* The core: it answers a request after some polls, and takes the new clock at the next reset. */
static struct {
    int polls_waited;
    uint32_t requested, pending, clock;
    bool answers;
} core;

static void play_core(void)
{
    uint32_t control = WORD(0x14);
    core.polls_waited = control & START ? core.polls_waited + 1 : 0;
    if (core.polls_waited == 1)
        core.requested = control & SELECT;
    if (control & START)
        assert_int_equal(control & SELECT, core.requested);
    bool done = core.answers && core.polls_waited > 5;
    core.pending = done ? core.requested : core.pending;
    core.clock = control & RST ? core.pending : core.clock;
    WORD(0x10) = (uint32_t)done << 1 | !(control & RST);
}

static void start_transmitter(const char *map, uint32_t control)
{
    RIG(.map = map);
    rig.before_poll = play_core;
    core.answers = true;
    core.pending = core.clock = control & SELECT;
    WORD(0x14) = control;
    rig_run(50);
}

/* Table 16, cases 1 and 2. */
TEST(the_clock_switches_each_way_in_the_documented_order)
{
    start_transmitter(TX("0", "1"), HD);
    assert_ends("set_tx_clock fractional=true", SUCCEEDED, "sending again");
    assert_string_equal(rig_writes(), "14=1010 14=1110 14=1010 14=1011 14=1010");
    assert_int_equal(core.clock, SELECT);
    assert_ends("set_tx_clock fractional=false", SUCCEEDED, "sending again");
    assert_string_equal(rig_writes(), "14=1000 14=1100 14=1000 14=1001 14=1000");
    assert_int_equal(core.clock, 0);
}

static void play_core_with_a_select_that_falls_back(void)
{
    WORD(0x14) &= WORD(0x14) & START ? UINT32_MAX : ~(uint32_t)SELECT;
    play_core();
}

/* Table 16, case 3. */
TEST(a_select_that_falls_back_before_the_request_is_a_failure)
{
    start_transmitter(TX("0", "1"), HD);
    rig.before_poll = play_core_with_a_select_that_falls_back;
    assert_ends("set_tx_clock fractional=true", ROLLED_BACK, "tx_pll_sel does not read back");
    assert_string_equal(rig_writes(), "14=1010 14=1000");
    assert_int_equal(core.clock, 0);
    assert_int_equal(STATUS.view.link.fractional, SDI_NO);
}

TEST(a_request_that_a_crash_left_up_is_dropped_first)
{
    start_transmitter(TX("0", "1"), HD | START);
    rig_run(100);
    assert_ends("set_tx_clock fractional=true", SUCCEEDED, "sending again");
    assert_string_equal(rig_writes(), "14=1000 14=1010 14=1110 14=1010 14=1011 14=1010");
}

TEST(the_map_says_which_select_is_which_clock)
{
    start_transmitter(TX("1", "0"), HD | SELECT);
    assert_contains(SETTINGS, "fractional=false");
    assert_ends("set_tx_clock fractional=true", SUCCEEDED, "sending again");
    assert_int_equal(core.clock, 0);
    assert_int_equal(STATUS.view.link.fractional, SDI_YES);
}

TEST(the_switch_does_not_apply_to_sd)
{
    start_transmitter(TX("0", "1"), 0);
    assert_ends("set_tx_clock fractional=true", FAILED, "does not apply to SD");
    assert_string_equal(rig_writes(), "");
    assert_ends("set_tx_format format=1080i59.94", SUCCEEDED, "sending again");
    assert_string_equal(rig_writes(),
                        "14=1 14=1001 14=1000 14=1010 14=1110 14=1010 14=1011 14=1010");
}

TEST(a_request_without_an_answer_is_dropped_and_the_select_put_back)
{
    start_transmitter(TX("0", "1"), HD);
    core.answers = false;
    assert_ends("set_tx_clock fractional=true", ROLLED_BACK,
                "could not request the switch: tx_reconfig_done did not rise within 1 s");
    assert_string_equal(rig_writes(), "14=1010 14=1110 14=1010 14=1000");
}

/* 5.3.10. */
TEST(a_core_that_is_misinformed_of_its_clock_cannot_tell_the_fraction)
{
    RIG(.map = "[map]\ncore = intel-sdi2\n[signals]\nrx_trs_locked = 0x00[0]\n"
               "rx_frame_locked = 0x00[1]\nrx_std = 0x00[3:2]\nrx_format = 0x00[7:4]\n"
               "rx_clkout_is_ntsc_paln = 0x00[8]\nrx_coreclk_is_ntsc_paln = 0x00[9]\n"
               "refclk_is_integer = constant 1\n");
    WORD(0x00) = 0x147;
    rig_run(400);
    assert_int_equal(STATUS.view.link.fractional, SDI_YES);
    assert_string_equal(SETTINGS, "fractional_reference=false");
    WORD(0x00) = 0x347;
    rig_run(400);
    assert_int_equal(STATUS.view.link.fractional, SDI_CANNOT_TELL);
    assert_string_equal(SETTINGS, "fractional_reference=true");
}

RUN_TESTS(CASE(each_format_code_names_its_transport), CASE(only_the_vpid_gives_the_picture_of_12g),
          CASE(a_damaged_vpid_is_a_fault_and_names_nothing),
          CASE(the_clock_switches_each_way_in_the_documented_order),
          CASE(a_select_that_falls_back_before_the_request_is_a_failure),
          CASE(a_request_that_a_crash_left_up_is_dropped_first),
          CASE(the_map_says_which_select_is_which_clock), CASE(the_switch_does_not_apply_to_sd),
          CASE(a_request_without_an_answer_is_dropped_and_the_select_put_back),
          CASE(a_core_that_is_misinformed_of_its_clock_cannot_tell_the_fraction))
