/* The generic core, the words that any map may use, and the simulator's playing of them. */
#include <stdlib.h>

#include "core/base/alloc.h"
#include "tests/support/rig.h"

#define GENERIC "[map]\ncore = generic\n[signals]\nlocked = 0x00[8]\n"
#define FORMATS "[formats]\n0x01 = 1080i50\n2 = 1080p59.94 3G-B\n3 = PAL\n4 = 2160p25\n"

TEST(locked_alone_is_enough_and_nothing_else_is_guessed)
{
    RIG(.map = GENERIC "edh_errors = 0x04[15:0] wrap\n");
    rig_poll();
    assert_int_equal(STATUS.view.state, STATE_NO_SIGNAL);
    WORD(0) = 0x100;
    rig_run(100);
    WORD(4) = 3;
    rig_poll();
    assert_int_equal(STATUS.view.state, STATE_LOCKED);
    assert_null(STATUS.view.format);
    assert_int_equal(STATUS.view.link.standard, SDI_STANDARD_UNKNOWN);
    assert_false(channel_is_counted(&STATUS, COUNTER_CRC));
    assert_int_equal(TOTAL(COUNTER_EDH), 3);
}

TEST(format_codes_mean_what_the_map_says)
{
    static const struct {
        const char *format;
        struct sdi_link link;
    } codes[] = {{"1080i50", {SDI_HD, SDI_LEVEL_NONE, SDI_NO}},
                 {"1080p59.94", {SDI_3G, SDI_LEVEL_B, SDI_YES}},
                 {"625i50", {SDI_SD, SDI_LEVEL_NONE, SDI_NO}},
                 {"2160p25", {SDI_6G, SDI_LEVEL_NONE, SDI_NO}}};
    RIG(.map = GENERIC "format_code = 0x00[7:0]\nvpid = 0x04\n" FORMATS);
    for (uint32_t i = 0; i < COUNT_OF(codes); i++) {
        WORD(0) = 0x101 + i;
        rig_poll();
        assert_string_equal(FORMAT, codes[i].format);
        assert_true(sdi_link_equal(STATUS.view.link, codes[i].link));
    }
    WORD(0) = 0x105;
    rig_poll();
    assert_int_equal(STATUS.view.state, STATE_UNKNOWN_FORMAT);

    WORD(0) = 0x101;
    WORD(4) = 0x85052001;
    rig_run(2000);
    assert_int_equal(STATUS.view.vpid, 0x85052001);
    assert_int_equal(STATUS.vpid_agrees, SDI_YES);
    WORD(4) = 0x84C92001; /* 720p50 */
    rig_run(2000);
    assert_int_equal(STATUS.vpid_agrees, SDI_NO);
}

TEST(a_sticky_flag_stays_up_for_longer_than_an_alarm_waits)
{
    RIG(.map = GENERIC "[flag hot]\nfield = 0x04[2] sticky\nfault = yes\n");
    rig.sticky[1] = 4;
    rig_poll();
    WORD(4) = 4;
    rig_run(2900);
    assert_string_equal(rig_writes(), "04=4");
    assert_int_equal(channel_flag(&STATUS, 0), SDI_YES);
    rig_run(200);
    assert_int_equal(channel_flag(&STATUS, 0), SDI_NO);
}

TEST(a_reset_that_clears_itself_is_written_once)
{
    RIG(.map = GENERIC "reset = 0x04[0] self-clearing\nequalizer = 0x04[7:4]\n");
    WORD(4) = 0x30;
    rig.deaf[1] = 1;
    rig_poll();
    assert_ends("reset_rx", SUCCEEDED, "done");
    assert_string_equal(rig_writes(), "04=31");
    rig.deaf[1] = 0;
    assert_ends("reset_rx", SUCCEEDED, "done");
    assert_string_equal(rig_writes(), "04=31 04=30");
}

#define WRITE_ONLY                                                                                 \
    GENERIC "equalizer = 0x04[3:0] write-only default 0x8025\ncable_equalizer = 0x04[7:4] "        \
            "write-only\n"                                                                         \
            "reset = !0x04[8] write-only\nepoch = 0x08[7:0]\n"

TEST(a_write_only_register_has_a_shadow_and_says_so)
{
    RIG(.map = WRITE_ONLY, .reapply = true);
    rig.write_only[1] = UINT32_MAX;
    rig_poll();
    assert_string_equal(SETTINGS, "");
    assert_ends("sweep_equalizer", FAILED, "set it first");
    assert_ends("set_equalizer equalizer=5", SUCCEEDED,
                "'equalizer' is write-only, and was not read back");
    assert_string_equal(SETTINGS, "equalizer=5");
    assert_ends("set_equalizer equalizer=9", SUCCEEDED, "not read back");
    assert_ends("reset_rx", SUCCEEDED, "not read back");
    assert_string_equal(rig_writes(), "04=8125 04=8129 04=8029 04=8129");
    assert_int_equal(rig.reads[1], 0);

    monitor_set_arming(rig.monitor, 0, (struct arming){WATCH_OFF, 0}, "test", rig.now);
    rig_run(100);
    monitor_set_arming(rig.monitor, 0, (struct arming){WATCH_REQUIRED, 0}, "test", rig.now);
    rig_run(1500);
    assert_string_equal(SETTINGS, "equalizer=9");
    assert_string_equal(rig_writes(), "");

    WORD(8) = 1;
    rig_run(30);
    assert_string_equal(rig_faults(0), "settings_drifted");
    rig_run(3000);
    assert_string_equal(rig_writes(), "04=8129");
    assert_string_equal(rig_faults(0), "");
}

static void lose_lock_if_mistuned(void)
{
    WORD(0) = (WORD(4) & 0xF) == 7 ? 0 : 0x100;
}

TEST(an_undo_does_not_claim_to_restore_what_was_never_known)
{
    RIG(.map = WRITE_ONLY);
    rig.before_poll = lose_lock_if_mistuned;
    rig_run(100);
    assert_ends("set_equalizer equalizer=7", FAILED, "the old value is not known");
    assert_ends("set_equalizer equalizer=7", ROLLED_BACK, "not read back");
}

TEST(the_simulator_plays_all_that_a_map_can_say)
{
    RIG(.signal = "1080p59.94 level-b",
        .map = "[map]\ncore = generic\nregister_bits = 16\nendian = big\npage_select = 0x7E[9:8]\n"
               "[signals]\nheartbeat = 0x10[0]\nlocked = @0x40[n]\nformat_code = 1:0x00[3:0]\n"
               "lock_losses = @0x44[2n+1] write-0-to-clear\noverflows = 0x12[0] sticky\n"
               "crc_errors = 2:0x00, 2:0x02, 2:0x04 wrap latch 2:0x06[0]\n"
               "reset = 3:0x00[0] self-clearing\nequalizer = 3:0x02[3:0] write-only\n" FORMATS
               "[flag fan]\nfield = !0x14[0]\n[counter slips]\nfield = 0x16 clear-on-read\n"
               "[measurement heat]\nfield = 0x18[11:0]\nsigned = yes\nscale = 1/16\nsimulated = -9 "
               "to -7\n");
    rig_run(100);
    assert_string_equal(FORMAT, "1080p59.94");
    assert_int_equal(channel_flag(&STATUS, 0), SDI_NO);
    assert_true(channel_measurement(&STATUS, 0) >= -9 && channel_measurement(&STATUS, 0) <= -7);
    rig_inject("crc_burst 25");
    rig_run(100);
    rig_inject("glitch");
    rig_run(100);
    assert_int_equal(TOTAL(COUNTER_LOCK_LOSSES), 1);
    assert_true(TOTAL(COUNTER_CRC) >= 25);
    rig_inject("board_fault 2s");
    rig_inject("out_of_range 2s");
    rig_inject("overflow 2s");
    rig_run(1500);
    assert_int_equal(channel_flag(&STATUS, 0), SDI_YES);
    assert_true(STATUS.totals.board_counts[0] > 0 && TOTAL(COUNTER_OVERFLOWS) > 0);
    assert_true(channel_measurement(&STATUS, 0) == 1);
    rig_run(1000);
    assert_ends("reset_rx", SUCCEEDED, "locked again");
    assert_int_equal(STATUS.totals.maintenance_lock_losses, 1);
    assert_ends("set_equalizer equalizer=8", SUCCEEDED, "not read back");
    rig_inject("format_change 720p50");
    rig_run(500);
    assert_int_equal(STATUS.view.state, STATE_UNKNOWN_FORMAT);
    rig_inject("board_hang");
    rig_run(100);
    assert_int_equal(STATUS.view.state, STATE_UNREACHABLE);
}

static struct hal_map *parse(const char *text, struct findings *findings)
{
    *findings = (struct findings){0};
    return hal_map_parse("my.map", text, findings);
}

TEST(each_mistake_has_its_line_and_a_suggestion)
{
    static const char *const cases[][2] = {
        {"format_code = 0x04[n+3:n]", "as in [4n+3:4n]"},
        {"format_code = 0x04[4n+3:n]", "same multiple of n"},
        {"format_code = 0x04, 0x08[0]", "at most 32 bits"},
        {"crc_errors = 1:0x04 wrap", "page_select = 0x7F[7:0]"},
        {"crc_errors = 0x04 wrap latch 0x08[1:0]", "A latch is one bit"},
        {"crc_errors = 0x04 wrap latch 0x00[8]", "overlaps the bits of 'locked' on line 4"},
        {"crc_errors = 0x04 wrap saturate", "two kinds"},
        {"crc_errors = 0x04 wrap write-only", "cannot be write-only"},
        {"lock_losses = 0x04[0] write-0-clear", "Did you mean 'write-0-to-clear'?"},
        {"equalizer = 0x04[3:0] self-clearing", "is not a reset"},
        {"equalizer = 0x04[3:0] default 3", "follows 'write-only'"},
        {"[formats]\n1 = 1080i50", "5: error: [formats] lists the values of 'format_code'"},
        {"format_code = 0x04[1:0]\n[formats]\n4 = PAL", "7: error: '4' is not a code that fits"},
        {"format_code = 0x04[1:0]\n[formats]\n1 = PAL\n0x1 = NTSC",
         "8: error: The code 0x1 is here twice"},
        {"format_code = 0x04[1:0]\n[formats]\n1 = PAL 3G", "7: error: 'PAL 3G'"},
        {"[flag Fan]\nfield = 0x04[0]", "5: error: 'Fan' cannot name a flag"},
        {"[flag loopback]\nfield = 0x04[0]", "such as board_loopback"},
        {"[counter crc]\nfield = 0x04 wrap", "such as board_crc"},
        {"[flag a]\nfield = 0x04[0]\n[counter a]\nfield = 0x08 wrap",
         "7: error: This map already has"},
        {"[flag a]\nfield = 0x04[3:0] wrap", "6: error: 'a' is a flag"},
        {"[counter a]\nfield = 0x04[3:0]", "6: error: 'a' is a counter. Say how"},
        {"[measurement a]\nunit = C", "5: error: A measurement has either"},
        {"[measurement a]\nfield = 0x04\nscale = 0,5", "7: error: '0,5' is not a usable 'scale'"},
        {"[measurement a]\nfield = 0x04\nscale = 1/0", "7: error: '1/0'"},
        {"[measurement a]\nfield = 0x04\nscael = 2", "Did you mean 'scale'?"},
        {"[measurement a]\nfile = /sys/{index}", "6: error: Only {n}"}};
    for (size_t i = 0; i < COUNT_OF(cases); i++) {
        struct findings findings;
        char *text = alloc_printf(GENERIC "%s\n", cases[i][0]);
        assert_null(parse(text, &findings));
        assert_int_equal(findings.count, 1);
        assert_contains(findings.messages[0], cases[i][1]);
        findings_free(&findings);
        free(text);
    }
}

TEST(channels_run_on_into_the_following_registers_until_another_field)
{
    struct findings findings;
    struct place place = {"site.conf", 9};
    struct hal_map *map =
        parse("[map]\ncore = generic\n[signals]\nlocked = @0x100[n]\n"
              "aligned = @0x110[1 + 2*n]\nformat_code = @0x200[n*3+2:3n]\n" FORMATS,
              &findings);
    const struct hal_map *at = hal_map_at(map, 33, place, &findings);
    const uint32_t offsets[] = {0x104, 0x118, 0x20C}, masks[] = {0x2, 0x8, 0x38};
    for (size_t i = 0; i < COUNT_OF(offsets); i++) {
        assert_int_equal(at->registers[i].offset, offsets[i]);
        assert_int_equal(at->registers[i].named, masks[i]);
    }
    assert_false(hal_map_equal(map, at));
    assert_null(hal_map_at(map, 10, place, &findings));
    assert_contains(findings.messages[0],
                    "site.conf:9: error: With index 10, 'format_code' on line 6");
    assert_null(hal_map_at(map, 129, place, &findings));
    assert_contains(findings.messages[1], "index 0 to 128, and then 'locked' runs into 'aligned'");
    findings_free(&findings);
    hal_map_free(map);
}

TEST(a_reload_sees_every_difference)
{
    static const char *const variants[] = {"",
                                           "crc_errors = 4 wrap",
                                           "crc_errors = 4 wrap latch 8[0]",
                                           "crc_errors = 4 wrap latch 8[1]",
                                           "trs_errors = 4[0] sticky",
                                           "trs_errors = 4[0] write-0-to-clear",
                                           "trs_errors = 4[n] sticky",
                                           "reset = 4[0]",
                                           "reset = 4[0] self-clearing",
                                           "reset = 4[0] write-only",
                                           "reset = 4[0] write-only default 2",
                                           "format_code = 4\n[formats]\n1 = PAL",
                                           "format_code = 4\n[formats]\n1 = NTSC",
                                           "format_code = 4\n[formats]\n2 = PAL",
                                           "[flag a]\nfield = 4",
                                           "[flag b]\nfield = 4",
                                           "[flag a]\nfield = 4\nfault = yes",
                                           "[flag a]\nfield = 4\nmeaning = x",
                                           "[counter a]\nfield = 4 wrap",
                                           "[measurement a]\nfield = 4",
                                           "[measurement a]\nfield = 4\nsigned = yes",
                                           "[measurement a]\nfield = 4\nscale = 2",
                                           "[measurement a]\nfield = 4\noffset = 2",
                                           "[measurement a]\nfield = 4\nunit = C",
                                           "[measurement a]\nfile = /a",
                                           "[measurement a]\nfile = /b"};
    struct hal_map *maps[2][COUNT_OF(variants)];
    for (size_t i = 0; i < COUNT_OF(variants); i++) {
        struct findings findings;
        char *text = alloc_printf("; one more line\n" GENERIC "%s\n", variants[i]);
        maps[0][i] = parse(text, &findings);
        maps[1][i] = parse(strchr(text, '['), &findings);
        free(text);
    }
    for (size_t i = 0; i < COUNT_OF(variants); i++)
        for (size_t j = 0; j < COUNT_OF(variants); j++)
            assert_int_equal(hal_map_equal(maps[0][i], maps[1][j]), i == j);
    for (size_t i = 0; i < 2 * COUNT_OF(variants); i++)
        hal_map_free(maps[i % 2][i / 2]);
}

RUN_TESTS(CASE(locked_alone_is_enough_and_nothing_else_is_guessed),
          CASE(format_codes_mean_what_the_map_says),
          CASE(a_sticky_flag_stays_up_for_longer_than_an_alarm_waits),
          CASE(a_reset_that_clears_itself_is_written_once),
          CASE(a_write_only_register_has_a_shadow_and_says_so),
          CASE(an_undo_does_not_claim_to_restore_what_was_never_known),
          CASE(the_simulator_plays_all_that_a_map_can_say),
          CASE(each_mistake_has_its_line_and_a_suggestion),
          CASE(channels_run_on_into_the_following_registers_until_another_field),
          CASE(a_reload_sees_every_difference))
