/* A monitor that follows a schedule, in made-up time. */
#include "tests/support/rig.h"

static struct weekly_window fridays = {0x10, 23 * MS_PER_HOUR, 25 * MS_PER_HOUR};
static const struct schedule late = {
    .windows = &fridays, .window_count = 1, .warn_before_ns = 600 * NS_PER_S};

static void assert_at(const char *time, enum schedule_phase phase, enum channel_watch watch)
{
    assert_true(timestamp_parse(time, 0, &rig.now.wall_ms));
    rig_run(30);
    assert_int_equal(STATUS.schedule_phase, phase);
    assert_int_equal(STATUS.watch, watch);
    assert_int_equal(STATUS.view.optional, watch == WATCH_OPTIONAL);
}

TEST(the_watch_follows_the_clock_also_when_that_is_set_back)
{
    RIG(.map = XILINX_MAP, .schedule = &late);
    assert_at("2027-01-08T22:49:59Z", SCHEDULE_CLOSED, WATCH_OPTIONAL);
    assert_at("2027-01-08T22:50:00Z", SCHEDULE_OPENING, WATCH_OPTIONAL);
    assert_at("2027-01-08T22:59:59Z", SCHEDULE_OPENING, WATCH_OPTIONAL);
    assert_int_equal(rig_event_count(EVENT_CHANNEL_CHANGED), 0);
    assert_at("2027-01-08T23:00:00Z", SCHEDULE_OPEN, WATCH_REQUIRED);
    assert_at("2027-01-09T00:59:59Z", SCHEDULE_OPEN, WATCH_REQUIRED);
    assert_at("2027-01-09T01:00:00Z", SCHEDULE_CLOSED, WATCH_OPTIONAL);
    assert_at("2027-01-09T00:30:00Z", SCHEDULE_OPEN, WATCH_REQUIRED);
    assert_at("2027-01-09T23:30:00Z", SCHEDULE_CLOSED, WATCH_OPTIONAL);
    assert_at("2027-01-15T23:30:00Z", SCHEDULE_OPEN, WATCH_REQUIRED);
    assert_int_equal(rig_event_count(EVENT_CHANNEL_CHANGED), 5);
}

TEST(a_window_does_not_arm_what_a_person_has_disarmed)
{
    RIG(.map = XILINX_MAP, .schedule = &late);
    monitor_set_arming(rig.monitor, 0, (struct arming){WATCH_OFF, 0}, "ops", rig.now);
    assert_at("2027-01-08T23:00:00Z", SCHEDULE_OPEN, WATCH_OFF);
    monitor_set_arming(rig.monitor, 0, (struct arming){WATCH_REQUIRED, 0}, "ops", rig.now);
    assert_at("2027-01-08T23:10:00Z", SCHEDULE_OPEN, WATCH_REQUIRED);
}

RUN_TESTS(CASE(the_watch_follows_the_clock_also_when_that_is_set_back),
          CASE(a_window_does_not_arm_what_a_person_has_disarmed))
