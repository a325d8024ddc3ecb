/* The codes are those of UG-SDI1005, section 3.5. */
#include "tests/support/rig.h"

#define MAP(polarity)                                                                              \
    "[map]\ncore = intel-sdi\n[signals]\nrx_status = " polarity                                    \
    "0x00[10:0]\nrx_std = 0x00[13:12]\n"                                                           \
    "rx_video_format = 0x00[23:16]\ncrc_error_y[0] = 0x04[7:0] wrap\ncrc_error_y[1] = 0x04[15:8] " \
    "wrap\n"                                                                                       \
    "crc_error_c[0] = 0x04[23:16] wrap\ncrc_error_c[1] = 0x04[31:24] wrap\n"                       \
    "rx_anc_error[0] = 0x08[7:0] wrap\nrx_anc_error[1] = 0x08[15:8] wrap\n"                        \
    "rx_anc_error[2] = 0x08[23:16] wrap\nrx_anc_error[3] = 0x08[31:24] wrap\n"
#define SEARCH                                                                                     \
    "enable_sd_search = 0x0C[0]\nenable_hd_search = 0x0C[1]\nenable_3g_search = 0x0C[2]\n"
#define TX                                                                                         \
    "tx_status = 0x10[0]\nrst_tx = 0x14[0]\ntx_std = 0x14[5:4]\ntx_refclk_sel = 0x14[8]\n"         \
    "tx.slew_sd = 0x14[12]\ntx.integer_clock = constant 0\ntx.fractional_clock = constant 1\n"

enum { SD, HD, LEVEL_B, LEVEL_A, LOCKED = 0x1D, LINK_B = 0x3A0, ALIGNED = 0x400 };

static void show(const char *map, uint32_t status, uint32_t standard, uint32_t format)
{
    RIG(.map = map);
    WORD(0x00) = status | standard << 12 | format << 16;
    WORD(0x10) = 1;
    rig_run(400);
    rig_events();
}

TEST(the_rate_is_of_fields_for_1080i_and_of_frames_for_the_rest)
{
    static const struct {
        uint32_t standard, code;
        const char *format;
    } cases[] = {{HD, 0x25, "1080i50"},    {HD, 0x26, "1080i59.94"},   {HD, 0x27, "1080i60"},
                 {HD, 0x21, "1080psf24"},  {HD, 0x20, "1080psf23.98"}, {HD, 0x32, "1080p25"},
                 {HD, 0x56, "720p59.94"},  {HD, 0x55, "720p50"},       {HD, 0x64, "1035i60"},
                 {HD, 0x63, "1035i59.94"}, {HD, 0x82, "1080i50"},      {LEVEL_A, 0x35, "1080p50"},
                 {SD, 0x08, NULL}};
    for (size_t i = 0; i < COUNT_OF(cases); i++) {
        show(MAP(""), LOCKED, cases[i].standard, cases[i].code);
        assert_int_equal(STATUS.view.state, STATE_LOCKED);
        assert_text(FORMAT, cases[i].format);
    }
}

TEST(the_rate_codes_put_level_b_before_level_a)
{
    show(MAP(""), LOCKED, 2, 0x25);
    assert_int_equal(STATUS.view.link.level, SDI_LEVEL_B);
    assert_true(sdi_set_has(STATUS.picture.candidates, sdi_format_named("1080p50")));
    show(MAP(""), LOCKED, 3, 0x35);
    assert_int_equal(STATUS.view.link.level, SDI_LEVEL_A);
    show(MAP(""), LOCKED, 0, 0x08);
    assert_int_equal(STATUS.view.link.standard, SDI_SD);
}

TEST(the_polarity_of_rx_status_is_the_maps)
{
    show(MAP("!"), ~LOCKED & 0x7FF, HD, 0x25);
    assert_int_equal(STATUS.view.state, STATE_LOCKED);
    assert_int_equal(FLAG(HAL_ALIGNMENT), SDI_YES);
    show(MAP("!"), LOCKED, HD, 0x25);
    assert_int_equal(STATUS.view.state, STATE_NO_SIGNAL);
}

TEST(a_pll_flag_that_oscillates_is_no_loss_of_lock)
{
    show(MAP(""), LOCKED, HD, 0x25);
    for (int i = 0; i < 300; i++) {
        WORD(0x00) ^= 1;
        rig_poll();
        assert_int_equal(FLAG(HAL_PLL), SDI_CANNOT_TELL);
    }
    assert_string_equal(rig_events(), "");
    show(MAP(""), LOCKED, SD, 0x08);
    assert_int_equal(FLAG(HAL_PLL), SDI_YES);
}

TEST(a_wrong_refclk_rate_leaves_the_fraction_open)
{
    show(MAP("") "refclk_rate = 0x00[31]\nrefclk_is_integer = constant 1\n", LOCKED, HD, 0x26);
    assert_int_equal(STATUS.view.link.fractional, SDI_CANNOT_TELL);
    assert_text(FORMAT, "1080i60");
}

TEST(bit_0_is_link_a_in_dual_link_but_link_b_in_level_b)
{
    for (int level_b = 0; level_b < 2; level_b++) {
        show(level_b ? MAP("") : MAP("") "dual_link = constant 1\n", LOCKED | LINK_B | ALIGNED,
             level_b ? LEVEL_B : HD, 0x25);
        WORD(0x04) = 0x00020001; /* bit 0: one in Y, two in C */
        WORD(0x08) = 0x00000304;
        rig_run(20);
        assert_int_equal(TOTAL(level_b ? COUNTER_CRC_B_Y : COUNTER_CRC_A_Y), 1);
        assert_int_equal(TOTAL(level_b ? COUNTER_CRC_B_C : COUNTER_CRC_A_C), 2);
        assert_int_equal(TOTAL(level_b ? COUNTER_ANC_B : COUNTER_ANC_A), 7);
        assert_int_equal(TOTAL(level_b ? COUNTER_CRC_A : COUNTER_CRC_B), 0);
        assert_int_equal(TOTAL(COUNTER_CRC), 3);
        assert_int_equal(TOTAL(COUNTER_ANC), 7);
    }
}

TEST(link_b_has_its_own_lock_and_alignment)
{
    const char *dual = MAP("") "dual_link = constant 1\n";
    show(dual, LOCKED | LINK_B | ALIGNED, HD, 0x25);
    assert_string_equal(rig_faults(0), "");
    show(dual, LOCKED | LINK_B, HD, 0x25);
    assert_string_equal(rig_faults(0), "links_not_aligned");
    show(dual, LOCKED, HD, 0x25);
    assert_string_equal(rig_faults(0), "link_b_unlocked");
    show(MAP(""), LOCKED, HD, 0x25);
    assert_string_equal(rig_faults(0), "");
}

TEST(each_rate_has_its_own_search_input)
{
    show(MAP("") SEARCH, LOCKED, HD, 0x25);
    assert_ends("set_rx_rates rates=HD,3G", SUCCEEDED, "locked again");
    assert_string_equal(rig_writes(), "0C=6");
    assert_ends("set_rx_rates rates=12G", FAILED, "cannot search");
}

TEST(the_standard_and_the_clock_are_stable_before_the_reset_ends)
{
    show(MAP("") TX, LOCKED, HD, 0x25);
    assert_ends("set_tx_format format=1080p50 level=B", SUCCEEDED, "sending again");
    assert_string_equal(rig_writes(), "14=1 14=21 14=20");
    assert_ends("set_tx_format format=720p59.94", SUCCEEDED, "sending again");
    assert_string_equal(rig_writes(), "14=120 14=121 14=111 14=110");
    assert_ends("set_tx_format standard=SD", SUCCEEDED, "sending again");
    assert_int_equal(WORD(0x14), 0x1000); /* the slow slew, and the whole clock */
}

static void beat(void)
{
    WORD(0x14) = (WORD(0x14) + 1) & 0xFFFF;
}

/* As hsmc_sdi.v of Intel's example design reads rx_status. */
TEST(the_example_map_takes_the_flags_as_active_high)
{
    RIG(.map = "intel-sdi-example");
    rig.before_poll = beat;
    WORD(0x00) = 0x0026101D;
    WORD(0x20) = 1;
    WORD(0x24) = 0x32; /* it sends HD */
    rig_run(400);
    assert_int_equal(STATUS.view.state, STATE_LOCKED);
    assert_text(FORMAT, "1080i59.94");
    assert_string_equal(rig_faults(0), "");
}

TEST(a_transceiver_that_is_powered_down_has_no_lock_whatever_its_flags_were)
{
    show(MAP("") TX "sdi_gxb_powerdown = 0x00[15]\n", LOCKED | 0x8000, HD, 0x25);
    WORD(0x14) = HD << 4;
    rig_run(1100);
    assert_int_equal(STATUS.view.state, STATE_NO_SIGNAL);
    assert_int_equal(STATUS.details.sending, SDI_NO);
    assert_string_equal(rig_faults(0), "rx_powered_down tx_powered_down");
}

RUN_TESTS(CASE(the_rate_is_of_fields_for_1080i_and_of_frames_for_the_rest),
          CASE(the_rate_codes_put_level_b_before_level_a),
          CASE(the_polarity_of_rx_status_is_the_maps),
          CASE(a_pll_flag_that_oscillates_is_no_loss_of_lock),
          CASE(a_wrong_refclk_rate_leaves_the_fraction_open),
          CASE(bit_0_is_link_a_in_dual_link_but_link_b_in_level_b),
          CASE(link_b_has_its_own_lock_and_alignment), CASE(each_rate_has_its_own_search_input),
          CASE(the_standard_and_the_clock_are_stable_before_the_reset_ends),
          CASE(the_example_map_takes_the_flags_as_active_high),
          CASE(a_transceiver_that_is_powered_down_has_no_lock_whatever_its_flags_were))
