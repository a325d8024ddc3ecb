/* A monitor on a bus that takes some polls to open, in made-up time. */
#include "tests/support/rig.h"

static struct hal_bus_type slow_bus;
static unsigned polls_to_open, polls_left, opens;

static bool begin_open(struct hal_bus *bus, struct moment now)
{
    (void)bus;
    (void)now;
    opens++;
    polls_left = polls_to_open;
    return true;
}

static enum hal_transfer finish_open(struct hal_bus *bus)
{
    (void)bus;
    return polls_left-- ? HAL_PENDING : HAL_DONE;
}

static void take_record(void *context, const struct record *record)
{
    (void)context;
    queue_push(&rig.records, record);
}

static void take_status(void *context, size_t channel, const struct channel_status *status)
{
    (void)context;
    rig.status[channel] = *status;
}

static void start(unsigned polls, int64_t poll_ns)
{
    static const struct channel_memory none[RIG_MAX_CHANNELS];
    RIG(.two_channels = true);
    monitor_destroy(rig.monitor);
    struct device_setup *device = (struct device_setup *)&rig.plant.devices[0];
    slow_bus = *hal_bus_type_of(&device->hardware);
    slow_bus.open = begin_open;
    slow_bus.finish_open = finish_open;
    device->hardware.kind = &slow_bus.kind;
    device->hardware.address = "far";
    device->poll_ns = poll_ns;
    polls_to_open = polls;
    opens = 0;
    rig.monitor = monitor_create(
        &rig.plant, 0, none, (struct monitor_hooks){{take_record, NULL}, take_status, NULL, NULL},
        rig.now);
    WORD(0) = LOCKED_1080I50;
}

TEST(an_open_of_3_s_is_unreachable_after_one_and_is_not_begun_again)
{
    start(300, 10 * NS_PER_MS);
    rig_run(990);
    assert_false(monitor_has_sampled(rig.monitor));
    rig_run(30);
    assert_int_equal(STATUS.view.state, STATE_UNREACHABLE);
    assert_contains(monitor_fault(rig.monitor), "still opening");
    rig_run(2020);
    assert_int_equal(STATUS.view.state, STATE_LOCKED);
    assert_int_equal(opens, 1);
}

TEST(a_slow_beat_does_not_wait_a_whole_turn_for_a_reopen)
{
    start(1, 10 * NS_PER_S);
    rig_run(30);
    assert_int_equal(monitor_interval_ns(rig.monitor), 10 * NS_PER_S);
    monitor_set_arming(rig.monitor, 1, (struct arming){WATCH_OFF, 0}, "test", rig.now);
    rig_poll();
    assert_int_equal(monitor_interval_ns(rig.monitor), 10 * NS_PER_MS);
}

TEST(a_change_of_watch_at_every_poll_costs_the_neighbour_no_error)
{
    start(1, 10 * NS_PER_MS);
    rig_run(400);
    rig_events();
    for (uint32_t errors = 1; errors <= 20; errors++) {
        monitor_set_arming(rig.monitor, 1,
                           (struct arming){errors % 2 ? WATCH_OFF : WATCH_REQUIRED, 0}, "test",
                           rig.now);
        WORD(8) = errors;
        rig_poll();
    }
    assert_in_range(TOTAL(COUNTER_CRC), 19, 20);
    rig_run(30);
    assert_int_equal(TOTAL(COUNTER_CRC), 20);
    assert_int_equal(rig_event_count(EVENT_DEVICE_UNREACHABLE), 0);
    assert_int_equal(rig.status[1].view.state, STATE_NO_SIGNAL);
}

RUN_TESTS(CASE(an_open_of_3_s_is_unreachable_after_one_and_is_not_begun_again),
          CASE(a_slow_beat_does_not_wait_a_whole_turn_for_a_reopen),
          CASE(a_change_of_watch_at_every_poll_costs_the_neighbour_no_error))
