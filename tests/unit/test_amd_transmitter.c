/* The expected words are those that AMD's bare-metal drivers (v_sditx, v_sditxss and vtc) leave in
 * the registers, from MODULE_CTRL = 0x04917000, with 4:2:2, 10 bits and two pixels a clock. */
#include "core/base/text.h"
#include "tests/support/rig.h"

#define PLAIN "amd-uhd-sdi-tx"
#define WITH_VTC "amd-uhd-sdi-tx-vtc"

enum { VTC = 0x10000, READY = 0x01000005, Y_VPIDS = 0x1C, C_VPIDS = 0x70 };

/* It sends 1080p25, which no case asks for. */
static void start(const char *map)
{
    RIG(.map = map);
    rig.sticky[0x10 / 4] = 0x703;
    WORD(0x00) = 0x301;
    WORD(0x04) = 0x04917000;
    WORD(0x60) = READY;
    for (uint32_t at = 0; at < 32; at += 4)
        WORD(Y_VPIDS + at) = WORD(C_VPIDS + at) = 0x0120C585;
    rig_run(100);
}

static const struct command *set_format(const char *format)
{
    char command[80];
    TEXT_SET(command, "set_tx_format format=%s", format);
    return rig_do(command);
}

/* In level B, AMD's driver also sets bit 3, for high frame rates, if it is given the mode by its
 * "1080i100" name. By the picture's own rate it does not. */
static const struct vendor_words {
    const char *format;
    uint32_t module_ctrl;
    uint32_t vtc[13]; /* 0x60, and 0x68 to 0x94 */
} vendor[] = {
    {"525i59.94",
     0x0491F010,
     {0xF30168, 0x42, 0x7F, 0x1AD, 0x1070106, 0x1910172, 0x1680168, 0xF600F3, 0x1720172, 0x1680168,
      0xF700F4, 0x9C009C, 0xF40000}},
    {"625i50",
     0x0491F010,
     {0x1200168, 0x42, 0x7F, 0x1B0, 0x1390138, 0x18E016F, 0x1680168, 0x1240121, 0x16F016F,
      0x1680168, 0x1250122, 0x970097, 0x1200000}},
    {"1080i50",
     0x0491F000,
     {0x21C03C0, 0x42, 0x7F, 0x528, 0x2330232, 0x4DE04C8, 0x3C003C0, 0x222021D, 0x4C804C8,
      0x3C003C0, 0x223021E, 0x2340234, 0x21C0000}},
    {"1080psf24",
     0x0491F000,
     {0x21C03C0, 0x42, 0x7F, 0x55F, 0x2330232, 0x4A6047A, 0x3C003C0, 0x222021D, 0x47A047A,
      0x3C003C0, 0x223021E, 0x1CB01CB, 0x21C0000}},
    {"720p59.94",
     0x04917080,
     {0x2D00280, 0x2, 0x3F, 0x339, 0x2EE02EE, 0x2CB02B7, 0x2800280, 0x2D902D4, 0x2B702B7, 0x2800280,
      0x2D902D4, 0x2B702B7, 0x2D00000}},
    {"1080p50",
     0x04917020,
     {0x43803C0, 0x2, 0x3F, 0x528, 0x4650465, 0x4DE04C8, 0x3C003C0, 0x440043B, 0x4C804C8, 0x3C003C0,
      0x440043B, 0x4C804C8, 0x4380000}},
    {"1080p120",
     0x04917348,
     {0x43803C0, 0x2, 0x3F, 0x44C, 0x4650465, 0x40203EC, 0x3C003C0, 0x440043B, 0x3EC03EC, 0x3C003C0,
      0x440043B, 0x3EC03EC, 0x4380000}},
    {"1080p50 level=B",
     0x0491F130,
     {0x43803C0, 0x42, 0x7F, 0x528, 0x4650465, 0x4DE04C8, 0x3C003C0, 0x446043C, 0x4C804C8,
      0x3C003C0, 0x446043C, 0x2340234, 0x4380000}},
    {"2048x1080p25",
     0x04917000,
     {0x4380400, 0x2, 0x3F, 0x528, 0x4650465, 0x4DE04C8, 0x4000400, 0x440043B, 0x4C804C8, 0x4000400,
      0x440043B, 0x4C804C8, 0x4380000}},
    {"2160p30",
     0x04917240,
     {0x8700780, 0x2, 0x3F, 0x898, 0x8CA08CA, 0x80407D8, 0x7800780, 0x8810877, 0x7D807D8, 0x7800780,
      0x8810877, 0x7D807D8, 0x8700000}},
    {"4096x2160p50",
     0x04917250,
     {0x8700800, 0x2, 0x3F, 0xA50, 0x8CA08CA, 0xA1009E4, 0x8000800, 0x8810877, 0x9E409E4, 0x8000800,
      0x8810877, 0x9E409E4, 0x8700000}},
};

TEST(each_format_leaves_the_words_that_amds_driver_does)
{
    for (const struct vendor_words *row = vendor; row < vendor + COUNT_OF(vendor); row++) {
        start(WITH_VTC);
        assert_int_equal(set_format(row->format)->summary.status, COMMAND_SUCCEEDED);
        assert_int_equal(WORD(0x04), row->module_ctrl);
        assert_int_equal(WORD(0x00), 0x301);
        assert_int_equal(WORD(VTC), 0x7EF06);
        for (uint32_t i = 0; i < COUNT_OF(row->vtc); i++)
            assert_int_equal(WORD(VTC + (i ? 0x64 + 4 * i : 0x60)), row->vtc[i]);
    }
}

TEST(the_high_frame_rate_and_444_bits_go_with_their_format)
{
    start(PLAIN);
    WORD(0x04) |= 1U << 22;
    assert_contains(set_format("1080p120")->detail, "timing controller is not reprogrammed");
    assert_int_equal(WORD(0x04), 0x04917348);
    set_format("2160p30");
    assert_int_equal(WORD(0x04), 0x04917240);
}

TEST(every_stream_gets_the_new_vpid)
{
    static const uint32_t level_b[] = {0x0120498A, 0x4120498A, 0x8120498A, 0xC120498A};
    start(PLAIN);
    set_format("1080p50 level=B");
    assert_int_equal(STATUS.view.link.level, SDI_LEVEL_B);
    for (uint32_t i = 0; i < 8; i++) {
        assert_int_equal(WORD(Y_VPIDS + 4 * i), level_b[i % 4]);
        assert_int_equal(WORD(C_VPIDS + 4 * i), level_b[i % 4]);
    }

    WORD(0x04) &= ~(1U << 23); /* a core that sends none in C may lack those registers */
    assert_ends("set_tx_insertion vpid=CEC98001", SUCCEEDED, "");
    assert_int_equal(WORD(0x38), 0x0180C9CE);
    assert_int_equal(WORD(C_VPIDS), level_b[0]);
}

TEST(a_reset_puts_back_every_register_that_amds_driver_sets)
{
    start(PLAIN);
    WORD(0x04) = 0x0DFFF3C8;
    WORD(0x0C) = 1;
    WORD(0x14) = 0x703;
    WORD(0x18) = 0x023C000A;
    for (uint32_t at = 0; at < 32; at += 4) {
        WORD(Y_VPIDS + at) = 0x0100CEC1 + (at << 24);
        WORD(C_VPIDS + at) = 0x0200CEC1 + (at << 24);
    }
    uint32_t before[0x90 / 4];
    memcpy(before, rig.words, sizeof before);
    rig_command(0, "reset_tx");
    rig_poll();
    assert_int_equal(WORD(0x00), 0x303);
    memset(rig.words, 0, sizeof before);
    WORD(0x60) = READY;
    assert_int_equal(rig_finish_command()->summary.status, COMMAND_SUCCEEDED);
    assert_memory_equal(rig.words, before, sizeof before);
}

static size_t vtc_writes(void)
{
    size_t count = 0;
    for (size_t i = 0; i < rig.writes.count; i++)
        count += rig_write(i)->offset >= VTC;
    return count;
}

static void stop_clock_in_3g(void)
{
    WORD(0x60) = (WORD(0x04) & 0x70) == 0x20 ? 0 : READY;
}

TEST(the_timing_controller_is_never_read_nor_written_without_its_clock)
{
    start(WITH_VTC);
    rig.before_poll = stop_clock_in_3g;
    assert_ends("set_tx_format format=1080p50", ROLLED_BACK, "gt_tx_resetdone did not rise");
    assert_int_equal(vtc_writes(), 0);
    assert_ends("set_tx_format format=720p50", SUCCEEDED, "sending again");
    assert_int_equal(vtc_writes(), 15);
    rig_run(2000);
    for (uint32_t at = VTC; at <= VTC + 0x94; at += 4)
        assert_int_equal(rig.reads[at / 4], 0);
}

static void lose_pll_in_720p(void)
{
    WORD(0x60) = WORD(VTC + 0x60) >> 16 == 720 ? READY & 0xFF : READY;
}

TEST(a_rollback_gives_the_timing_controller_the_old_raster_or_says_that_it_cannot)
{
    start(WITH_VTC);
    rig.before_poll = lose_pll_in_720p;
    assert_ends("set_tx_format format=720p50", ROLLED_BACK, "the old settings are back");
    assert_int_equal(WORD(VTC + 0x60), 0x43803C0);
    assert_int_equal(WORD(VTC + 0x70), 0x528);

    WORD(Y_VPIDS) = 0;
    assert_ends("set_tx_format format=720p50", FAILED, "keeps the new raster");
}

TEST(a_cancel_does_not_leave_the_timing_controller_in_reset)
{
    start(WITH_VTC);
    rig_command(0, "set_tx_format format=720p50");
    for (int polls = 0; polls < 100 && !vtc_writes(); polls++)
        rig_poll();
    assert_int_equal(WORD(VTC), 0x80000000);
    monitor_cancel(rig.monitor, NULL, "cancelled");
    assert_int_equal(rig_finish_command()->summary.status, COMMAND_ROLLED_BACK);
    assert_int_equal(WORD(VTC), 0x7EF06);
    assert_int_equal(WORD(VTC + 0x60), 0x43803C0);
    assert_int_equal(WORD(0x00), 0x301);
}

TEST(a_raster_that_the_timing_controller_cannot_make_is_refused)
{
    start(WITH_VTC);
    assert_ends("set_tx_format format=720p24", FAILED, "cannot make 720p24 at 2 pixels a clock");
    assert_ends("set_tx_format format=1035i60", FAILED, "cannot make 1035i60");
    assert_int_equal(rig.writes.count, 0);
}

TEST(an_underflow_is_counted_and_only_its_own_bit_cleared)
{
    start(PLAIN);
    WORD(0x10) = 0x503;
    rig_poll();
    assert_string_equal(rig_faults(0), "tx_underflow");
    assert_int_equal(WORD(0x10), 0x103);
    WORD(0x10) = 0x200;
    rig_poll();
    assert_string_equal(rig_faults(0), "tx_overflow");
    rig_poll();
    assert_string_equal(rig_faults(0), "");
    assert_int_equal(TOTAL(COUNTER_TX_UNDERFLOWS), 1);
    assert_int_equal(TOTAL(COUNTER_TX_OVERFLOWS), 1);
}

RUN_TESTS(CASE(each_format_leaves_the_words_that_amds_driver_does),
          CASE(the_high_frame_rate_and_444_bits_go_with_their_format),
          CASE(every_stream_gets_the_new_vpid),
          CASE(a_reset_puts_back_every_register_that_amds_driver_sets),
          CASE(the_timing_controller_is_never_read_nor_written_without_its_clock),
          CASE(a_rollback_gives_the_timing_controller_the_old_raster_or_says_that_it_cannot),
          CASE(a_cancel_does_not_leave_the_timing_controller_in_reset),
          CASE(a_raster_that_the_timing_controller_cannot_make_is_refused),
          CASE(an_underflow_is_counted_and_only_its_own_bit_cleared))
