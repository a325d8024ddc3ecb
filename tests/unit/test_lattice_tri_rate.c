/* The codes are those of the Tri-Rate PHY's guide, tables 2-1, 5-1 and 5-2. */
#include "core/hal/regs/commands/planner.h"
#include "tests/support/rig.h"

#define MAP "lattice-tri-rate-example"

enum { SD = 0x1, HD = 0x3, LEVEL_A = 0x7, LEVEL_B = 0xF, LOS = 0x1000, LOL = 0x2000 };
enum { VALID = 0x10000, CSERR = 0x20000, PARERR = 0x40000, LINEOK = 0x80000 };
enum { CONTROL = 0x0C, RUNNING = 0xF, VPID = 0x18, TX_STATUS = 0x20, TX = 0x24, CLOCK = 0x400 };

static void beat(void)
{
    WORD(0x14) = WORD(RIG_STRIDE + 0x14) = (WORD(0x14) + 1) & 0xFFFF;
}

static void start(struct rig_options options, uint32_t status, uint32_t vpid)
{
    rig_start(options);
    rig.before_poll = beat;
    for (uint32_t base = 0; base <= RIG_STRIDE; base += RIG_STRIDE) {
        WORD(base) = status;
        WORD(base + VPID) = vpid;
        WORD(base + CONTROL) = RUNNING;
        WORD(base + TX) = 0x301; /* HD, 1080i60 */
    }
    rig_run(400);
    rig_events();
}

static void show(uint32_t rate, uint32_t vid_format, uint32_t frame_format, uint32_t vpid)
{
    start((struct rig_options){.map = MAP},
          rate | vid_format << 4 | frame_format << 8 | (vpid ? VALID | LINEOK : 0), vpid);
}

static bool could_be(const char *name)
{
    return sdi_set_has(STATUS.picture.candidates, sdi_format_named(name));
}

TEST(each_pair_of_codes_names_its_format)
{
    static const struct {
        uint32_t rate, vid_format, frame_format;
        const char *format;
    } cases[] = {{SD, 0, 4, "625i50"},      {SD, 0, 5, "525i59.94"}, {HD, 1, 6, "720p50"},
                 {HD, 2, 5, "1035i60"},     {HD, 3, 4, "1080i50"},   {HD, 3, 1, "1080p24"},
                 {LEVEL_A, 3, 6, "1080p50"}};
    for (size_t i = 0; i < COUNT_OF(cases); i++) {
        show(cases[i].rate, cases[i].vid_format, cases[i].frame_format, 0);
        assert_text(FORMAT, cases[i].format);
    }
}

TEST(the_fraction_and_psf_are_in_doubt_without_a_vpid)
{
    show(HD, 1, 7, 0);
    assert_text(FORMAT, "720p60");
    assert_int_equal(STATUS.view.link.fractional, SDI_CANNOT_TELL);
    assert_true(could_be("720p59.94"));
    show(HD, 1, 7, 0x0100CA84);
    assert_text(FORMAT, "720p59.94");

    show(HD, 3, 2, 0);
    assert_true(could_be("1080p25") && could_be("1080psf25"));
    show(HD, 3, 2, 0x01204585);
    assert_text(FORMAT, "1080psf25");
    assert_int_equal(STATUS.vpid_agrees, SDI_YES);
}

TEST(frame_format_0_is_a_signal_in_an_unknown_format)
{
    show(HD, 3, 0, 0);
    assert_int_equal(STATUS.view.state, STATE_UNKNOWN_FORMAT);
    assert_int_equal(STATUS.view.link.standard, SDI_HD);
}

TEST(the_scan_is_no_signal_and_no_event)
{
    start((struct rig_options){.map = MAP}, LOS | LOL, 0);
    for (uint32_t i = 0; i < 300; i++) {
        WORD(0) = LOS | LOL | (const uint32_t[]){2, 6, 0}[i % 3];
        rig_poll();
    }
    assert_string_equal(rig_events(), "");
    assert_int_equal(STATUS.view.state, STATE_NO_SIGNAL);
    assert_int_equal(FLAG(HAL_CARRIER), SDI_NO);
}

TEST(pll_lol_is_the_transmitters)
{
    show(HD, 3, 4, 0);
    WORD(TX_STATUS) = 1;
    rig_run(400);
    assert_int_equal(STATUS.view.state, STATE_LOCKED);
    assert_int_equal(TOTAL(COUNTER_LOCK_LOSSES), 0);
    assert_string_equal(rig_faults(0), "tx_pll");
}

TEST(each_vpid_flag_is_a_fault_and_sd_has_no_vpid)
{
    static const struct {
        uint32_t flags;
        const char *faults;
    } cases[] = {{VALID | LINEOK | CSERR, "vpid_checksum"},
                 {VALID | LINEOK | PARERR, "vpid_parity"},
                 {VALID, "vpid_line"},
                 {CSERR | PARERR, ""}};
    for (size_t i = 0; i < COUNT_OF(cases); i++) {
        start((struct rig_options){.map = MAP}, HD | 0x430 | cases[i].flags, 0x01200585);
        assert_string_equal(rig_faults(0), cases[i].faults);
    }
    show(SD, 0, 4, 0x01000581);
    assert_false(STATUS.view.has_vpid);
}

TEST(errors_are_counted_by_stream_component_and_trs)
{
    show(LEVEL_B, 3, 4, 0);
    WORD(0x04) = 0x00020001;
    WORD(0x08) = 0x00080004;
    WORD(0x10) = 0x00200010;
    rig_run(20);
    assert_int_equal(TOTAL(COUNTER_CRC_Y), 5);
    assert_int_equal(TOTAL(COUNTER_CRC_B), 12);
    assert_int_equal(TOTAL(COUNTER_CRC), 15);
    assert_int_equal(TOTAL(COUNTER_EAV), 16);
    assert_int_equal(TOTAL(COUNTER_TRS), 48);
    assert_int_equal(STATUS.totals.errored_seconds, 1);
}

TEST(disabling_the_present_rate_keeps_the_lock)
{
    RIG(.map = MAP, .signal = "1080i50");
    rig_run(50);
    assert_ends("set_rx_rates rates=SD,3G", SUCCEEDED, "rules out the present signal");
    assert_int_equal(rig_signal("rx_rate"), 5);
    assert_int_equal(STATUS.view.state, STATE_LOCKED);
    rig_inject("glitch");
    rig_run(500);
    assert_int_equal(STATUS.view.state, STATE_NO_SIGNAL);
}

TEST(the_only_reset_is_active_low_and_stops_the_transmitter_too)
{
    show(HD, 3, 4, 0);
    assert_ends("reset_rx", FAILED, "transmitter");
    assert_string_equal(rig_writes(), "");
    assert_ends("reset_rx force", SUCCEEDED, "locked again");
    assert_string_equal(rig_writes(), "0C=E 0C=F");
}

TEST(the_shared_pll_moves_a_neighbour_and_stops_one_in_sd)
{
    struct rig_options two = {.map = MAP, .two_channels = true};
    start(two, HD | 0x430, 0);
    assert_ends("set_tx_clock fractional=true", FAILED, "'two'");
    assert_string_equal(rig_writes(), "");

    WORD(RIG_STRIDE + TX) = 0;
    rig_run(1100);
    assert_ends("set_tx_clock fractional=true force", SUCCEEDED, "sending again");
    assert_int_equal(WORD(CLOCK), 1);
    rig_run(400);
    assert_string_equal(rig_faults(1), "tx_sd_clock");

    start(two, HD | 0x430, 0);
    WORD(RIG_STRIDE + TX) = 8; /* SD on the LDR path */
    rig_run(1100);
    assert_ends("set_tx_clock fractional=true", SUCCEEDED, "sending again");
    rig_run(400);
    assert_string_equal(rig_faults(1), "");
}

TEST(the_generator_has_six_patterns_and_its_own_format_numbers)
{
    static const struct {
        const char *command;
        uint32_t word;
    } cases[] = {{"set_tx_pattern pattern=bars_75", 0x20301},
                 {"set_tx_pattern pattern=bars_smpte", 0x40301},
                 {"set_tx_pattern pattern=checkfield", 0x10301},
                 {"set_tx_pattern pattern=checkfield_equalizer", 0x30301},
                 {"set_tx_pattern pattern=checkfield_pll", 0x50301},
                 {"set_tx_pattern pattern=bars_100", 0x00301},
                 {"set_tx_format format=720p60", 0x701},
                 {"set_tx_format format=1080p50 level=B", 0x107},
                 {"set_tx_format format=625i50", 0x100}};
    show(HD, 3, 4, 0);
    for (size_t i = 0; i < COUNT_OF(cases); i++) {
        assert_ends(cases[i].command, SUCCEEDED, "sending again");
        assert_int_equal(WORD(TX), cases[i].word);
    }
    assert_ends("set_tx_format format=720p50", FAILED, "does not make 720p50");
    assert_false(hal_supports(&rig.plant.channels[0].hardware, HAL_FORCE_RX_RATE));
}

TEST(each_code_of_the_three_rate_inputs_is_its_link)
{
    /* Table 5-2: lb_lan_in, tg_hdn_in and hd_sdn_in are bits 7 to 5 of the shim's register. */
    static const struct {
        uint32_t word;
        const char *settings;
    } cases[] = {{0x0F, "standard=SD fractional=false vpid=00000000"},
                 {0x2F, "standard=HD fractional=false vpid=00000000"},
                 {0x6F, "standard=3G level=A fractional=false vpid=00000000"},
                 {0xAF, "standard=3G level=B fractional=false vpid=00000000 dual_stream=true"},
                 {0xEF, "standard=3G level=B fractional=false vpid=00000000 dual_stream=false"}};
    RIG(.map = "shim-lattice-tri-rate");
    WORD(0x00) = 0x53440401;
    WORD(0x08) = 0x8000;
    for (size_t i = 0; i < COUNT_OF(cases); i++) {
        WORD(0x40) = cases[i].word;
        for (int poll = 0; poll < 110; poll++) {
            WORD(0x04)++;
            rig_poll();
        }
        assert_contains(SETTINGS, cases[i].settings);
    }
}

TEST(dual_stream_has_the_formats_of_hd_and_keeps_its_vpid_on_the_other_clock)
{
    show(HD, 3, 4, 0);
    WORD(TX) = 0x0B05; /* number 11 counts as 3 */
    WORD(0x28) = 0x0120078C;
    rig_run(1100);
    assert_contains(SETTINGS, "standard=3G level=B format=1080i60");
    assert_ends("set_tx_format standard=3G", FAILED, "give a 'format'");
    assert_ends("set_tx_clock fractional=true", SUCCEEDED, "sending again");
    assert_int_equal(WORD(TX), 0x0B05);
    assert_int_equal(WORD(0x28), 0x0120068C);
}

TEST(nothing_is_written_beside_a_reset_that_cannot_be_as_it_reads)
{
    show(HD, 3, 4, 0);
    rig.write_only[CONTROL / 4] = UINT32_MAX;
    assert_ends("set_loopback loopback=true", FAILED, "may be write-only");
    assert_int_equal(rig.writes.count, 0);
}

RUN_TESTS(CASE(each_pair_of_codes_names_its_format),
          CASE(the_fraction_and_psf_are_in_doubt_without_a_vpid),
          CASE(frame_format_0_is_a_signal_in_an_unknown_format),
          CASE(the_scan_is_no_signal_and_no_event), CASE(pll_lol_is_the_transmitters),
          CASE(each_vpid_flag_is_a_fault_and_sd_has_no_vpid),
          CASE(errors_are_counted_by_stream_component_and_trs),
          CASE(disabling_the_present_rate_keeps_the_lock),
          CASE(the_only_reset_is_active_low_and_stops_the_transmitter_too),
          CASE(the_shared_pll_moves_a_neighbour_and_stops_one_in_sd),
          CASE(the_generator_has_six_patterns_and_its_own_format_numbers),
          CASE(each_code_of_the_three_rate_inputs_is_its_link),
          CASE(dual_stream_has_the_formats_of_hd_and_keeps_its_vpid_on_the_other_clock),
          CASE(nothing_is_written_beside_a_reset_that_cannot_be_as_it_reads))
