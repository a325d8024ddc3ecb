#include "core/hal/regs/sim/scenario.h"
#include "tests/support/rig.h"

static const char *const maps[] = {"xilinx-triple-rate-example", "amd-uhd-sdi"};
static const char *const every_core[] = {
    "xilinx-triple-rate-duplex-example", "amd-uhd-sdi",  "intel-sdi-example", "intel-sdi2-example",
    "lattice-tri-rate-example",          "aja-ntv2-sdi3"};

static void start(const char *map, const char *signal)
{
    RIG(.map = map, .signal = signal);
    rig_run(50);
    rig_events();
}

/* The models against the vendors' documents, with no driver in between. */
TEST(the_registers_hold_the_documented_codes)
{
    static const struct {
        size_t map;
        const char *signal;
        uint32_t offset, word;
    } cases[] = {{0, "1080i50", 0x00, 0x43C},
                 {0, "1080i50", 0x04, 0x01200585},
                 {0, "720p59.94 no-vpid", 0x00, 0x17C},
                 {0, "1080p50 level-b", 0x00, 0x63E},
                 {0, "1080p50 level-b", 0x04, 0x0120498A},
                 {1, "2160p59.94", 0x44, 0x0E},
                 {1, "2160p59.94", 0x48, 0xA03},
                 {1, "2160p59.94", 0x1C, 0x0180CACE},
                 {1, "625i50", 0x48, 0x591},
                 {1, "1080p23.98", 0x48, 0x203}};
    for (size_t i = 0; i < COUNT_OF(cases); i++) {
        RIG(.map = maps[cases[i].map], .signal = cases[i].signal);
        struct hal_device_spec spec = rig.plant.devices[0].hardware;
        spec.channels = &rig.plant.channels[0].hardware;
        spec.channel_count = 1;
        struct hal_bus *bus = hal_sim_bus.create(&spec);
        uint32_t word = 0;
        assert_true(hal_sim_bus.open(bus, rig.now) &&
                    hal_sim_bus.read(bus, &cases[i].offset, 1, &word, rig.now));
        hal_sim_bus.destroy(bus);
        assert_int_equal(word, cases[i].word);
    }
}

TEST(every_format_comes_through_the_amd_driver)
{
    for (size_t i = 0; i < sdi_format_count; i++) {
        start(maps[1], sdi_formats[i].name);
        bool in_a_family = sdi_formats[i].height != 1035;
        assert_text(sdi_format_name(STATUS.view.format), in_a_family ? sdi_formats[i].name : NULL);
    }
}

TEST(no_core_names_a_format_that_rules_out_the_true_one)
{
    for (size_t core = 0; core < COUNT_OF(every_core); core++) {
        size_t named = 0;
        for (size_t i = 0; i < sdi_format_count * 4; i++) {
            const struct sdi_format *format = &sdi_formats[i / 4];
            char signal[64];
            snprintf(signal, sizeof signal, "%s%s%s", format->name, i & 1 ? " level-b" : "",
                     i & 2 ? " no-vpid" : "");
            start(every_core[core], signal);
            rig_run(400);
            named += STATUS.view.format == format;
            if (STATUS.vpid_agrees == SDI_NO ||
                (STATUS.view.format && !sdi_set_has(STATUS.picture.candidates, format)))
                fail_msg("%s takes %s for %s", every_core[core], signal, or_null(FORMAT));
        }
        assert_true(named >= 40);
    }
}

TEST(every_core_counts_a_burst_and_a_glitch_exactly)
{
    for (size_t core = 0; core < COUNT_OF(every_core); core++) {
        start(every_core[core], "1080p50 level-b");
        rig_inject("crc_burst 25");
        rig_run(2000);
        assert_int_equal(TOTAL(COUNTER_CRC), 25);
        rig_inject("glitch");
        rig_run(2000);
        assert_int_equal(TOTAL(COUNTER_LOCK_LOSSES), 1);
        assert_int_equal(STATUS.view.state, STATE_LOCKED);
        assert_string_equal(rig_faults(0), "");
    }
}

TEST(faults_beside_the_state_start_and_end)
{
    static const char *const cases[][3] = {
        {"xilinx-triple-rate-duplex-example", "tx_cable_pull 2s", "tx_cable"},
        {"xilinx-triple-rate-duplex-example", "tx_pll_loss 2s", "tx_pll"},
        {"amd-uhd-sdi", "overflow 2s", "rx_overflow"},
        {"amd-uhd-sdi", "underflow 2s", "rx_underflow"},
        {"amd-uhd-sdi-tx", "overflow 2s", "tx_overflow"},
        {"amd-uhd-sdi-tx-vtc", "underflow 2s", "tx_underflow"},
        {"intel-sdi-example", "tx_pll_loss 2s", "tx_pll"},
        {"intel-sdi2-example", "vpid_damage 2s", "vpid_checksum"},
        {"lattice-tri-rate-example", "vpid_damage 2s", "vpid_checksum"}};
    for (size_t i = 0; i < COUNT_OF(cases); i++) {
        start(cases[i][0], "1080i50");
        rig_inject(cases[i][1]);
        rig_run(1000);
        assert_string_equal(rig_faults(0), cases[i][2]);
        assert_int_equal(STATUS.view.state, STATE_LOCKED);
        rig_run(3000);
        assert_string_equal(rig_faults(0), "");
        assert_int_equal(rig_event_count(EVENT_FAULT_STARTED), 1);
        assert_int_equal(rig_event_count(EVENT_FAULT_ENDED), 1);
    }
}

/* The model finds its picture by its own table of VPIDs, so this checks the encoder too. */
TEST(what_is_sent_comes_back_through_the_loopback)
{
    static const char *const formats[][2] = {
        {"720p59.94", ""}, {"1080p50", " level=B"}, {"625i50", ""}, {"1080p59.94", " level=A"},
        {"525i59.94", ""}, {"1080p24", ""},         {"1080i50", ""}};
    static const char *const duplex[] = {"xilinx-triple-rate-duplex-example", "intel-sdi2-example",
                                         "lattice-tri-rate-example"};
    for (size_t core = 0; core < COUNT_OF(duplex); core++) {
        start(duplex[core], "none");
        assert_ends("set_loopback loopback=on", SUCCEEDED, "done");
        for (size_t i = 0; i < COUNT_OF(formats); i++) {
            char command[80];
            snprintf(command, sizeof command, "set_tx_format format=%s%s", formats[i][0],
                     formats[i][1]);
            assert_ends(command, SUCCEEDED, "done");
            rig_run(500);
            assert_text(FORMAT, formats[i][0]);
            assert_string_equal(rig_faults(0), "loopback");
        }
        assert_int_equal(TOTAL(COUNTER_LOCK_LOSSES), 0);
    }
}

TEST(a_pulled_cable_goes_through_every_stage)
{
    for (size_t i = 0; i < COUNT_OF(maps); i++) {
        start(maps[i], "1080i50");
        rig_inject("cable_pull 2s");
        rig_run(2000);
        assert_int_equal(STATUS.view.state, STATE_NO_SIGNAL);
        rig_run(50);
        assert_int_equal(STATUS.view.state, STATE_ACQUIRING);
        rig_run(2000);
        assert_string_equal(rig_events(), "lock_lost lock_acquired");
        assert_int_equal(TOTAL(COUNTER_CRC), 0);
        assert_true(STATUS.totals.acquisition_crc > 0);
    }
}

TEST(each_fault_leaves_its_mark)
{
    static const char *const cases[][2] = {
        {"glitch", "crc_errors*15 lock_lost lock_acquired"},
        {"crc_burst 25", "crc_errors*25"},
        {"router_switch", "crc_errors*2"},
        {"format_change 720p50", "lock_lost lock_acquired format_changed"},
        {"format_change 1080p50 level-b", "lock_lost lock_acquired format_changed"},
        {"board_hang 1s", "device_unreachable device_recovered"},
        {"fpga_reload", "device_unreachable device_recovered lock_acquired"}};
    for (size_t m = 0; m < COUNT_OF(maps); m++) {
        for (size_t i = 0; i < COUNT_OF(cases); i++) {
            start(maps[m], "1080i50");
            rig_inject(cases[i][0]);
            rig_run(4000);
            assert_string_equal(rig_events(), cases[i][1]);
            assert_int_equal(STATUS.view.state, STATE_LOCKED);
        }
    }
}

TEST(a_marginal_cable_takes_errors_until_restored)
{
    start(maps[0], "1080i50");
    rig_inject("marginal_cable");
    rig_run(120 * 1000);
    assert_in_range(STATUS.totals.errored_seconds, 119, 121);
    assert_true(TOTAL(COUNTER_LOCK_LOSSES) > 0);
    rig_inject("restore");
    rig_run(100);
    uint64_t errors = TOTAL(COUNTER_CRC);
    rig_run(5000);
    assert_int_equal(TOTAL(COUNTER_CRC), errors);
}

TEST(commands_work_on_the_models)
{
    for (size_t i = 0; i < COUNT_OF(maps); i++) {
        start(maps[i], "1080p50");
        rig_command(0, "reset_rx");
        assert_int_equal(rig_finish_command()->summary.status, COMMAND_SUCCEEDED);
        assert_int_equal(TOTAL(COUNTER_LOCK_LOSSES), 0);
        assert_int_equal(STATUS.totals.maintenance_lock_losses, 1);
    }
    rig_command(0, "set_rx_rates rates=HD");
    assert_contains(rig_finish_command()->detail, "rules out the present signal");
    rig_run(1000);
    assert_int_equal(STATUS.view.state, STATE_NO_SIGNAL);
    rig_command(0, "set_rx_rates rates=3G");
    rig_run(1000);
    assert_int_equal(STATUS.view.state, STATE_LOCKED);
}

RUN_TESTS(CASE(the_registers_hold_the_documented_codes),
          CASE(every_format_comes_through_the_amd_driver),
          CASE(no_core_names_a_format_that_rules_out_the_true_one),
          CASE(every_core_counts_a_burst_and_a_glitch_exactly),
          CASE(faults_beside_the_state_start_and_end),
          CASE(what_is_sent_comes_back_through_the_loopback),
          CASE(a_pulled_cable_goes_through_every_stage), CASE(each_fault_leaves_its_mark),
          CASE(a_marginal_cable_takes_errors_until_restored), CASE(commands_work_on_the_models))
