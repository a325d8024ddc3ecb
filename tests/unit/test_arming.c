#include "tests/support/rig.h"

TEST(a_disarmed_channel_is_not_read_and_its_neighbour_loses_nothing)
{
    RIG(.two_channels = true);
    WORD(0x00) = WORD(RIG_STRIDE) = LOCKED_1080I50;
    rig_run(50);
    rig_events();
    monitor_set_arming(rig.monitor, 0, (struct arming){WATCH_OFF, 0}, "ops", rig.now);
    unsigned reads = rig.reads[0];
    WORD(0x08) = 0x00050100;
    WORD(RIG_STRIDE + 0x08) = 7;
    rig_run(2000);
    assert_int_equal(rig.reads[0], reads);
    assert_int_equal(STATUS.view.state, STATE_DISABLED);
    assert_string_equal(rig_events(), "channel_changed state_changed");

    monitor_set_arming(rig.monitor, 0, (struct arming){WATCH_REQUIRED, 0}, "ops", rig.now);
    WORD(RIG_STRIDE + 0x08) = 9;
    rig_run(2000);
    assert_int_equal(STATUS.view.state, STATE_LOCKED);
    assert_int_equal(TOTAL(COUNTER_CRC) + TOTAL(COUNTER_LOCK_LOSSES), 0);
    assert_int_equal(rig.status[1].totals.counts[COUNTER_CRC], 9);
    assert_int_equal(rig_event_count(EVENT_DEVICE_UNREACHABLE), 0);
}

TEST(a_routed_channel_counts_only_a_brief_isolated_burst_apart)
{
    static const struct {
        int after_ms;
        uint32_t errors, crc, switching;
    } steps[] = {{2000, 2, 0, 2},  {10, 2, 0, 4},    {2000, 8, 0, 12}, {2000, 9, 9, 12},
                 {2000, 1, 9, 13}, {300, 1, 10, 13}, {900, 1, 11, 13}};
    RIG(.routed = true);
    WORD(0x00) = LOCKED_1080I50;
    for (size_t i = 0; i < COUNT_OF(steps); i++) {
        rig_run(steps[i].after_ms);
        WORD(0x08) += steps[i].errors;
        rig_poll();
        assert_int_equal(TOTAL(COUNTER_CRC), steps[i].crc);
        assert_int_equal(TOTAL(COUNTER_SWITCHING_LINE), steps[i].switching);
    }
}

RUN_TESTS(CASE(a_disarmed_channel_is_not_read_and_its_neighbour_loses_nothing),
          CASE(a_routed_channel_counts_only_a_brief_isolated_burst_apart))
