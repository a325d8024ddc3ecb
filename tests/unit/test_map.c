#include <stdlib.h>

#include "core/hal/regs/commands/planner.h"
#include "core/hal/regs/map/field_parse.h"
#include "tests/support/rig.h"

static struct hal_field parse_field(const char *text)
{
    struct hal_parsed_field parsed;
    struct findings findings = {0};
    assert_true(hal_field_parse(text, 32, (struct place){"test", 1}, &parsed, &findings));
    return parsed.field;
}

TEST(a_split_field_has_its_high_piece_first)
{
    struct hal_field field = parse_field("0x58[28], 0x58[2:0]");
    uint32_t word = 0x10000002;
    assert_int_equal(hal_field_get(&field, &word), 0xA);
    word = 0xEFFFFFF0;
    hal_field_put(&field, 0xD, &word);
    assert_int_equal(word, 0xFFFFFFF5);
}

TEST(inversion_covers_the_whole_field)
{
    struct hal_field field = parse_field("! 8 [ 7 : 4 ]");
    uint32_t word = 0x30;
    assert_int_equal(hal_field_get(&field, &word), 0xC);
    hal_field_put(&field, 0xE, &word);
    assert_int_equal(word, 0x10);
    assert_int_equal(parse_field("0x04").width, 32);
    assert_int_equal(parse_field("0X08[15:0]  Clear-On-Read").kind, HAL_CLEAR_ON_READ);
}

TEST(each_mistake_has_its_line_and_cause)
{
    static const char *const cases[][2] = {
        {"crc_err_a = 0x08[15:0]", "wrap, saturate or clear-on-read"},
        {"crc_err_a = 0x08[15:0] warp", "Did you mean 'wrap'?"},
        {"crc_eer_a = 0x08[15:0] wrap", "Did you mean 'crc_err_a'?"},
        {"crc_err_a = 0x08[0:15] wrap", "high bit first"},
        {"crc_err_a = 0x08[32:0] wrap", "bits 31 to 0"},
        {"crc_err_a = 0x09[15:0] wrap", "multiple of 4"},
        {"crc_err_a = 0x08[15:0", "such as 0x08[15:0]"},
        {"crc_err_a = 0x08, 0x0C, 0x10[0] wrap", "at most 64 bits"},
        {"crc_err_a = 0x100000000[3:0] wrap", "below 2 GiB"},
        {"crc_err_a = 0x00[15:4] wrap", "overlaps the bits of 't_format' on line 7"},
        {"crc_err_a = !0x08[0] sticky", "inverted and cleared"},
        {"crc_err_a =", "is not a field"},
        {"rst = 0x0C[1:0]", "has 1 bit on this core, not 2"},
        {"rst = 0x0C[0] sticky", "not a counter"},
        {"identity = 0x10[31:0]", "needs its value"},
        {"identity = 0x10[3:0] equals 16", "fits the field"},
        {"MODE = 0x10[1:0]", "already placed on line 4"},
        {"rst 0x0C", "has no '='"},
        {"[signal]", "Did you mean 'signals'?"}};
    for (size_t i = 0; i < COUNT_OF(cases); i++) {
        struct findings findings = {0};
        char *text = alloc_printf(XILINX_STATUS "%s\n", cases[i][0]);
        assert_null(hal_map_parse("my.map", text, &findings));
        assert_int_equal(findings.count, 1);
        assert_contains(findings.messages[0], "my.map:12: error: ");
        assert_contains(findings.messages[0], cases[i][1]);
        findings_free(&findings);
        free(text);
    }
}

TEST(only_the_lock_and_rate_signals_are_required)
{
    struct findings findings = {0};
    assert_null(hal_map_parse("m", "[map]\ncore=xilinx-triple-rate\n[signals]\n", &findings));
    assert_int_equal(findings.errors, 3);
    findings_free(&findings);

    RIG(.map = "[MAP]\nCore = Xilinx-Triple-Rate\n[Signals]\n  MODE = 0[1:0]\n"
               "  rx.mode_locked = 0[2]\n  rx_locked = 0[2]\n");
    WORD(0) = 0x4;
    rig_poll();
    assert_int_equal(STATUS.view.state, STATE_LOCKED);
    assert_int_equal(STATUS.view.link.fractional, SDI_CANNOT_TELL);
    assert_null(STATUS.view.format);
    assert_false(channel_is_counted(&STATUS, COUNTER_CRC));
    assert_true(channel_is_lower_bound(&STATUS, COUNTER_LOCK_LOSSES));
    assert_false(hal_supports(&rig.plant.channels[0].hardware, HAL_RESET_RX));
}

/* Under the sanitizers this is also a search for stray reads. */
TEST(a_damaged_map_is_either_loaded_or_reported)
{
    static const char bytes[] = "[]:,!@=;#\"' \n0x19fwrap";
    uint64_t seed = 3;
    for (int round = 0; round < 3000; round++) {
        char text[] = XILINX_MAP;
        for (uint32_t n = 1 + random_below(&seed, 4); n > 0; n--)
            text[random_below(&seed, sizeof text - 1)] = bytes[random_below(&seed, sizeof bytes)];
        struct findings findings = {0};
        struct hal_map *map = hal_map_parse("m", text, &findings);
        assert_int_equal(map == NULL, findings.errors > 0);
        hal_map_free(map);
        findings_free(&findings);
    }
}

RUN_TESTS(CASE(a_split_field_has_its_high_piece_first), CASE(inversion_covers_the_whole_field),
          CASE(each_mistake_has_its_line_and_cause),
          CASE(only_the_lock_and_rate_signals_are_required),
          CASE(a_damaged_map_is_either_loaded_or_reported))
