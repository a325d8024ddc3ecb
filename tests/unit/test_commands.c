/* Every command succeeds, times out and rolls back, on a board of plain words. */
#include "core/hal/regs/commands/planner.h"
#include "tests/support/rig.h"

#define XILINX                                                                                     \
    XILINX_MAP                                                                                     \
    "GTXRXRESET = 0x0C[1]\nframe_en = 0x0C[2]\nloopback = 0x0C[3]\nRXEQMIX = 0x0C[5:4]\n"          \
    "cable_equalizer = 0x0C[9:8]\ntxplllkdet = 0x20[0]\nGTXTXRESET = 0x24[0]\ntx_mode = "          \
    "0x24[2:1]\n"                                                                                  \
    "TXPLLREFSELDY = 0x24[6:4]\ninsert_crc = 0x24[8]\ninsert_edh = 0x24[9]\npassthrough = "        \
    "0x24[12]\n"                                                                                   \
    "tx.pattern = 0x24[18:16]\nTXDIFFCTRL = 0x28[3:0]\nTXPOSTEMPHASIS = 0x28[12:8]\n"              \
    "tx.integer_clock = constant 0\ntx.fractional_clock = constant 1\n"                            \
    "daddr = 0x34[7:0]\nden = 0x34[8]\ndwe = 0x34[9]\ndi = 0x34[31:16]\ndrpdo = 0x38[15:0]\n"      \
    "drdy = 0x38[16]\nport.request = 0x34[10]\nport.in_use = 0x38[17]\n[attributes]\ngain = "      \
    "0x2D[6:4]\n"

/* After a success, the word at `offset` is `word`. */
static const struct trial {
    const char *command;
    uint32_t offset, word;
} trials[HAL_COMMAND_TYPES] = {
    [HAL_RESET_RX] = {"reset_rx", 0x0C, 0},
    [HAL_RESET_RX_TRANSCEIVER] = {"reset_rx_transceiver", 0x0C, 0},
    [HAL_SET_RX_RATES] = {"set_rx_rates rates=HD,3G", 0x04, 0x0520},
    [HAL_FORCE_RX_RATE] = {"force_rx_rate forced_rate=HD", 0x04, 0x3F00},
    [HAL_SET_SYNC_SWITCH] = {"set_sync_switch sync_switch=on", 0x0C, 0x4},
    [HAL_SET_EQUALIZER] = {"set_equalizer equalizer=3", 0x0C, 0x30},
    [HAL_SET_CABLE_EQUALIZER] = {"set_cable_equalizer cable_equalizer=2", 0x0C, 0x200},
    [HAL_SWEEP_EQUALIZER] = {"sweep_equalizer dwell_ms=100", 0x0C, 0},
    [HAL_SWEEP_CABLE_EQUALIZER] = {"sweep_cable_equalizer dwell_ms=100", 0x0C, 0},
    [HAL_RESET_TX] = {"reset_tx", 0x24, 0},
    [HAL_SET_TX_FORMAT] = {"set_tx_format format=1080p59.94", 0x24, 0x14},
    [HAL_SET_TX_CLOCK] = {"set_tx_clock fractional=true", 0x24, 0x10},
    [HAL_SET_TX_DRIVER] = {"set_tx_driver swing=9 post_emphasis=17", 0x28, 0x1109},
    [HAL_SET_TX_PATTERN] = {"set_tx_pattern pattern=checkfield", 0x24, 0x40000},
    [HAL_SET_TX_INSERTION] = {"set_tx_insertion insert_crc=on insert_edh=on", 0x24, 0x300},
    [HAL_SET_LOOPBACK] = {"set_loopback loopback=on", 0x0C, 0x8},
    [HAL_SET_PASSTHROUGH] = {"set_passthrough passthrough=on", 0x24, 0x1000},
    [HAL_READ_ATTRIBUTE] = {"read_attribute @gain", 0x3C, 0xA5A5},
    [HAL_SET_ATTRIBUTE] = {"set_attribute @gain value=5", 0x3C, 0xA5D5},
};

static bool on_amd;
static unsigned failing_sides;
static enum { NEVER, WHILE_CHANGED, FOR_GOOD } signal_fails;
static uint32_t before[0x40 / 4];

static bool is_changed(void)
{
    static const uint32_t settings[] = {0x04, 0x0C, 0x24, 0x28, 0x3C};
    for (size_t i = 0; i < COUNT_OF(settings); i++)
        if (WORD(settings[i]) != before[settings[i] / 4])
            return true;
    return false;
}

/* The word behind the DRP is kept at 0x3C. */
static void play_board(void)
{
    bool up =
        signal_fails == NEVER || !(signal_fails == FOR_GOOD ? rig.writes.count : is_changed());
    if (on_amd) {
        WORD(0x44) = up ? 0x8 : 0;
        WORD(0x48) = up ? 0x501 : 0;
        return;
    }
    WORD(0x00) = up || !(failing_sides & HAL_RX) ? LOCKED_1080I50 : 0;
    WORD(0x20) = up || !(failing_sides & HAL_TX);
    if ((WORD(0x34) & 0x300) == 0x300)
        WORD(0x3C) = WORD(0x34) >> 16;
    WORD(0x38) = WORD(0x34) & 0x100 ? 0x10000 | WORD(0x3C) : 0;
}

static void start(enum hal_command_type type, int fails)
{
    on_amd = type == HAL_SET_RX_RATES || type == HAL_FORCE_RX_RATE;
    signal_fails = fails;
    failing_sides = hal_command_kinds[type].side;
    RIG(.map = on_amd ? "amd-uhd-sdi" : XILINX);
    rig.before_poll = play_board;
    WORD(0x00) = 1;
    WORD(0x04) = on_amd ? 0x3F20 : 0;
    WORD(0x3C) = 0xA5A5;
    memcpy(before, rig.words, sizeof before);
    rig_run(400);
    assert_non_null(trials[type].command);
}

static void expect(enum hal_command_type type, enum command_status status, const char *part)
{
    const struct command *command = rig_do(trials[type].command);
    if (command->summary.status != status || !strstr(command->detail, part))
        fail_msg("%s %s: %s", trials[type].command, command_status_names[command->summary.status],
                 command->detail);
    assert_int_equal(rig_event_count(EVENT_COMMAND), 1);
    assert_int_equal(WORD(0x34) & 0x700, 0);
}

TEST(each_succeeds)
{
    for (enum hal_command_type type = 0; type < HAL_COMMAND_TYPES; type++) {
        start(type, NEVER);
        expect(type, COMMAND_SUCCEEDED,
               hal_command_kinds[type].action == HAL_SWEEPS ? "inconclusive" : "done");
        assert_true(rig.writes.count > 0);
        assert_int_equal(WORD(trials[type].offset), trials[type].word);
    }
}

TEST(each_times_out_on_a_board_that_takes_no_write_and_names_the_step)
{
    for (enum hal_command_type type = 0; type < HAL_COMMAND_TYPES; type++) {
        start(type, NEVER);
        memset(rig.deaf, 0xFF, sizeof rig.deaf);
        const struct command *command = rig_do(trials[type].command);
        assert_int_not_equal(command->summary.status, COMMAND_SUCCEEDED);
        assert_contains(command->detail, "could not ");
        assert_contains(command->detail, "does not read back");
        assert_in_range(command->finished_ms - INT64_C(1767579247400), 500, 2000);
    }
}

TEST(each_setting_that_breaks_the_signal_is_rolled_back)
{
    for (enum hal_command_type type = 0; type < HAL_COMMAND_TYPES; type++) {
        if (hal_command_kinds[type].action != HAL_SETS && type != HAL_SET_ATTRIBUTE)
            continue;
        start(type, WHILE_CHANGED);
        expect(type, COMMAND_ROLLED_BACK, "again within 2 s; the old settings are back");
        assert_false(is_changed());
        rig_run(2000);
        assert_int_equal(STATUS.view.state, STATE_LOCKED);
        assert_int_equal(TOTAL(COUNTER_LOCK_LOSSES), 0);
        assert_int_equal(STATUS.totals.errored_seconds, 0);
        assert_string_equal(rig_faults(0), "");
    }
}

TEST(each_says_so_when_the_signal_does_not_come_back)
{
    for (enum hal_command_type type = 0; type < HAL_COMMAND_TYPES; type++) {
        if (type == HAL_READ_ATTRIBUTE) /* it disturbs nothing, so it confirms nothing */
            continue;
        start(type, FOR_GOOD);
        bool pulses = hal_command_kinds[type].action == HAL_PULSES;
        expect(type, pulses ? COMMAND_FAILED : COMMAND_ROLLED_BACK,
               pulses ? "within 2 s" : "but the signal is not");
        assert_false(is_changed());
        rig_run(100);
        assert_false(STATUS.view.maintenance); /* from here on, the outage counts */
    }
}

TEST(each_leaves_nothing_behind_when_cancelled_at_any_poll)
{
    for (enum hal_command_type type = 0; type < HAL_COMMAND_TYPES; type++) {
        for (int polls = 0; polls < 70; polls++) {
            start(type, NEVER);
            rig_command(0, trials[type].command);
            rig_run(10 * polls);
            if (!monitor_is_busy(rig.monitor))
                break;
            monitor_cancel(rig.monitor, NULL, "cancelled");
            assert_contains(rig_finish_command()->detail, "cancelled");
            if (is_changed() || WORD(0x34) & 0x700 || (on_amd && WORD(0x00) != 1))
                fail_msg("%s, after %d polls", trials[type].command, polls);
        }
    }
}

TEST(a_protected_channel_takes_only_what_is_forced_or_harmless)
{
    for (enum hal_command_type type = 0; type < HAL_COMMAND_TYPES; type++) {
        start(type, NEVER);
        monitor_protect(rig.monitor, 0, true, "ops", rig.now);
        if (type == HAL_READ_ATTRIBUTE) {
            expect(type, COMMAND_SUCCEEDED, "done");
            continue;
        }
        expect(type, COMMAND_FAILED, "protected");
        assert_int_equal(rig.writes.count, 0);
        char forced[80];
        snprintf(forced, sizeof forced, "%s force", trials[type].command);
        assert_int_equal(rig_do(forced)->summary.status, COMMAND_SUCCEEDED);
    }
}

TEST(a_value_that_does_not_fit_is_never_cut_to_size)
{
    start(HAL_SET_EQUALIZER, NEVER);
    assert_ends("set_equalizer equalizer=4", FAILED, "takes 0 to 3, not 4");
    assert_ends("set_tx_driver pre_emphasis=1", FAILED, "no 'tx.pre_emphasis' signal");
    assert_ends("set_tx_format format=2160p50", FAILED, "goes up to 3G");
    assert_ends("set_equalizer equalizer=0", SUCCEEDED, "nothing to change");
    assert_int_equal(rig.writes.count, 0);
}

TEST(the_audit_has_before_and_after)
{
    start(HAL_SET_TX_FORMAT, NEVER);
    const struct command_summary *summary = &rig_do("set_tx_format format=1080p59.94")->summary;
    assert_string_equal(hal_settings_text(&summary->before).text, "standard=HD fractional=false");
    assert_string_equal(hal_settings_text(&summary->after).text, "standard=3G fractional=true");
}

RUN_TESTS(CASE(each_succeeds),
          CASE(each_times_out_on_a_board_that_takes_no_write_and_names_the_step),
          CASE(each_setting_that_breaks_the_signal_is_rolled_back),
          CASE(each_says_so_when_the_signal_does_not_come_back),
          CASE(each_leaves_nothing_behind_when_cancelled_at_any_poll),
          CASE(a_protected_channel_takes_only_what_is_forced_or_harmless),
          CASE(a_value_that_does_not_fit_is_never_cut_to_size),
          CASE(the_audit_has_before_and_after))
