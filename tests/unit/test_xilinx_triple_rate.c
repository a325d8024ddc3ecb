/* Codes are from XAPP1075, tables 2 and 3. */
#include "tests/support/rig.h"

enum { HD = 0xC, SD = 0xD, G3 = 0xE, RX_M = 0x100, LEVEL_B = 0x200, VPID = 0x400 };

static const char *format_for(uint32_t status, uint32_t a_vpid)
{
    WORD(0x00) = status;
    WORD(0x04) = a_vpid;
    rig_run(400);
    return sdi_format_name(STATUS.view.format);
}

TEST(every_t_format_code)
{
    static const char *const table3[15][2] = {
        {"1035i60", "1035i59.94"}, {"1080i50", "1080i50"},    {"1080i60", "1080i59.94"},
        {"1080i50", "1080i50"},    {"1080p30", "1080p29.97"}, {"1080p25", "1080p25"},
        {"1080p24", "1080p23.98"}, {"720p60", "720p59.94"},   {"1080psf24", "1080psf23.98"},
        {"720p50", "720p50"},      {"720p30", "720p29.97"},   {"720p25", "720p25"},
        {"720p24", "720p23.98"},   {"1080p60", "1080p59.94"}, {"1080p50", "1080p50"}};
    RIG(.map = XILINX_MAP);
    for (uint32_t code = 0; code < 15; code++) {
        uint32_t status = code << 4 | (code >= 13 ? G3 : HD);
        assert_text(format_for(status, 0), table3[code][0]);
        assert_text(format_for(status | RX_M, 0), table3[code][1]);
        assert_int_equal(STATUS.view.link.fractional,
                         strchr(table3[code][1], '.') ? SDI_YES : SDI_NO);
        assert_int_equal(STATUS.view.link.level, code >= 13 ? SDI_LEVEL_A : SDI_LEVEL_NONE);
    }
    assert_null(format_for(0xF0 | HD, 0));
    assert_int_equal(STATUS.view.state, STATE_UNKNOWN_FORMAT);
    assert_int_equal(TOTAL(COUNTER_LOCK_LOSSES), 0);
}

TEST(nothing_is_believed_before_its_lock_flag)
{
    RIG(.map = XILINX_MAP);
    for (uint32_t mode = 0; mode < 3; mode++) {
        assert_null(format_for(0x730 | mode, 0x01200585));
        assert_int_equal(STATUS.view.state, STATE_NO_SIGNAL);
        assert_int_equal(STATUS.view.link.standard, SDI_STANDARD_UNKNOWN);
        assert_false(STATUS.view.has_vpid);
    }
    assert_string_equal(rig_events(), "state_changed");
    assert_null(format_for(0x34, 0));
    assert_int_equal(STATUS.view.link.standard, SDI_HD);
}

TEST(sd_has_no_t_format_no_fraction_and_no_crc)
{
    RIG(.map = XILINX_MAP "edh_errcnt = 0x10[15:0] wrap\n", .expect = "PAL");
    assert_null(format_for(0x30 | SD | RX_M, 0));
    assert_int_equal(STATUS.view.state, STATE_LOCKED);
    assert_int_equal(STATUS.view.link.standard, SDI_SD);
    assert_int_equal(STATUS.view.link.fractional, SDI_NO);
    assert_int_equal(STATUS.meets_expect, SDI_CANNOT_TELL);
    WORD(0x08) = 9;
    WORD(0x10) = 2;
    assert_text(format_for(SD | VPID, 0x01000581), "625i50");
    assert_int_equal(TOTAL(COUNTER_CRC), 0);
    assert_int_equal(TOTAL(COUNTER_EDH), 2);
    assert_int_equal(STATUS.meets_expect, SDI_YES);
}

TEST(level_b_reads_under_either_code_and_needs_its_vpid)
{
    RIG(.map = XILINX_MAP, .expect = "1080p50");
    assert_text(format_for(0x30 | G3 | LEVEL_B | VPID, 0x0120498A), "1080p50");
    assert_text(sdi_format_name(STATUS.picture.transport), "1080i50");
    assert_int_equal(STATUS.view.vpid, 0x8A492001);
    assert_text(format_for(0x50 | G3 | LEVEL_B | VPID, 0x0120498A), "1080p50");
    assert_text(format_for(0x20 | G3 | LEVEL_B | VPID | RX_M, 0x01204A8A), "1080p59.94");
    assert_text(format_for(0x40 | G3 | LEVEL_B | VPID, 0x01204B8A), "1080p60");
    assert_text(format_for(0x30 | G3 | LEVEL_B | VPID, 0x0100058C), "1080i50");
    assert_int_equal(STATUS.meets_expect, SDI_NO);
    assert_null(format_for(0x30 | G3 | LEVEL_B, 0));
    assert_int_equal(STATUS.meets_expect, SDI_CANNOT_TELL);
}

TEST(the_vpid_refines_the_timing_and_never_overrules_it)
{
    RIG(.map = XILINX_MAP);
    assert_text(format_for(0x30 | HD | VPID, 0x01204585), "1080psf25");
    assert_text(format_for(0x30 | HD | VPID, 0x01204987), "1080p50"); /* dual link */
    assert_text(format_for(0x60 | HD | VPID, 0x0140C385), "2048x1080p24");
    assert_int_equal(STATUS.vpid_agrees, SDI_YES);
    WORD(0x00) = 0x90 | HD | VPID;
    rig_run(100);
    assert_int_equal(STATUS.vpid_agrees, SDI_CANNOT_TELL); /* it may be stale */
    assert_text(format_for(0x90 | HD | VPID, 0x0140C385), "720p50");
    assert_int_equal(STATUS.vpid_agrees, SDI_NO);
}

TEST(expect_has_three_answers)
{
    static const struct {
        const char *expect;
        uint32_t status;
        enum sdi_answer answer;
    } cases[] = {{"1080i50", 0x30 | HD, SDI_YES},   {"1080i50", 0x90 | HD, SDI_NO},
                 {"1080i59.94", 0x20 | HD, SDI_NO}, {"1080psf25", 0x30 | HD, SDI_CANNOT_TELL},
                 {"1080i50", SD, SDI_NO},           {"1080i50", 0, SDI_CANNOT_TELL}};
    for (size_t i = 0; i < COUNT_OF(cases); i++) {
        RIG(.expect = cases[i].expect);
        format_for(cases[i].status, 0);
        assert_int_equal(STATUS.meets_expect, cases[i].answer);
    }
}

TEST(without_rx_m_the_name_is_the_whole_rate_and_in_doubt)
{
    static const char *const expects[] = {"1080i59.94", "1080i60"};
    for (size_t i = 0; i < COUNT_OF(expects); i++) {
        RIG(.map = "[map]\ncore = xilinx-triple-rate\n[signals]\nmode = 0[1:0]\n"
                   "mode_locked = 0[2]\nrx_locked = 0[3]\nt_format = 0[7:4]\n",
            .expect = expects[i]);
        assert_text(format_for(0x20 | HD, 0), "1080i60");
        assert_int_equal(STATUS.view.link.fractional, SDI_CANNOT_TELL);
        assert_int_equal(STATUS.meets_expect, SDI_CANNOT_TELL);
    }
}

TEST(stream_b_counts_only_in_level_b)
{
    RIG(.map = XILINX_MAP "crc_err_b = 0x10[15:0] wrap\n");
    format_for(0x30 | HD, 0);
    WORD(0x10) = 5;
    format_for(0x30 | HD, 0);
    format_for(0x30 | G3 | LEVEL_B, 0);
    WORD(0x08) = 1;
    WORD(0x10) = 7;
    rig_poll();
    assert_int_equal(TOTAL(COUNTER_CRC), 3);

    RIG(.map = XILINX_MAP);
    format_for(0x30 | G3 | LEVEL_B, 0);
    assert_true(channel_is_lower_bound(&STATUS, COUNTER_CRC));
}

RUN_TESTS(CASE(every_t_format_code), CASE(nothing_is_believed_before_its_lock_flag),
          CASE(sd_has_no_t_format_no_fraction_and_no_crc),
          CASE(level_b_reads_under_either_code_and_needs_its_vpid),
          CASE(the_vpid_refines_the_timing_and_never_overrules_it), CASE(expect_has_three_answers),
          CASE(without_rx_m_the_name_is_the_whole_rate_and_in_doubt),
          CASE(stream_b_counts_only_in_level_b))
