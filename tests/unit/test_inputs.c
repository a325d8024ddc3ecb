/* A card behind the input interface, and a monitor of many channels. */
#include <semaphore.h>
#include <stdatomic.h>
#include <stdlib.h>

#include "core/base/alloc.h"
#include "core/base/text.h"
#include "core/hal/sampler.h"
#include "core/monitor/monitor.h"
#include "tests/support/check.h"

enum { MANY = 2000 };

/* The card's thread publishes `next` each time that the test lets it. */
static struct {
    sem_t go, done;
    struct reading next;
    atomic_bool unplugged;
} card;

static struct {
    struct device_setup device;
    struct watched_channel channels[MANY];
    struct plant plant;
    struct monitor *monitor;
    struct moment now;
    size_t reports; /* of a status, in the last poll */
    struct measured measured;
} site;

static void *open_card(const char *address, char fault[FAULT_SIZE])
{
    text_format(fault, FAULT_SIZE, "no card at %s", address);
    return card.unplugged ? NULL : &card;
}

static void run_card(struct sampler *sampler, void *state)
{
    (void)state;
    for (bool running = true; running; sem_post(&card.done)) {
        sem_wait(&card.go);
        running = !card.unplugged;
        if (running)
            sampler_publish(sampler, &card.next, NULL);
        else
            sampler_fail(sampler, "it was unplugged");
    }
}

static void close_card(void *state)
{
    (void)state;
}

static const struct extras card_extras = {.measurements = {{"temperature", "C"}},
                                          .measurement_count = 1};

static const struct sampler_kind card_input = {
    {.name = "card", .ops = &sampler_ops, .core = "card", .extras = &card_extras},
    open_card,
    run_card,
    close_card};

static void take_record(void *context, const struct record *record)
{
    (void)context;
    if (record->kind == RECORD_MEASUREMENT)
        site.measured = record->measured;
}

static void take_status(void *context, size_t channel, const struct channel_status *status)
{
    (void)context;
    (void)channel;
    (void)status;
    site.reports++;
}

static void poll_after(int64_t ms)
{
    site.now.mono_ns += ms * NS_PER_MS;
    site.now.wall_ms += ms;
    site.reports = 0;
    monitor_poll(site.monitor, site.now);
}

static const struct channel_status *status(size_t channel)
{
    return monitor_status(site.monitor, channel);
}

static void publish(enum hal_lock lock, uint32_t crc_errors)
{
    card.next =
        (struct reading){.lock = lock,
                         .link = {SDI_HD, SDI_LEVEL_NONE, SDI_NO},
                         .timing = {1920, 1080, false, 25},
                         .tallies[COUNTER_CRC] = {.count = crc_errors, .precision = HAL_EXACT},
                         .extra_values.measurements = {41.5}};
    sem_post(&card.go);
    sem_wait(&card.done);
}

static void start(size_t channel_count)
{
    sem_init(&card.go, 0, 0);
    sem_init(&card.done, 0, 0);
    card.unplugged = false;
    site.device = (struct device_setup){.id = "slot",
                                        .hardware = {.kind = &card_input.kind, .address = "7"},
                                        .poll_ns = 10 * NS_PER_MS};
    for (size_t i = 0; i < channel_count; i++) {
        site.channels[i] = (struct watched_channel){NO_GROUPS_OR_TAGS, .hardware.map = &hal_no_map};
        TEXT_SET(site.channels[i].setup.id, "in%zu", i);
    }
    site.plant = (struct plant){.devices = &site.device,
                                .device_count = 1,
                                .channels = site.channels,
                                .channel_count = channel_count};
    struct channel_memory *none = alloc_zeroed(channel_count, sizeof *none);
    site.monitor = monitor_create(
        &site.plant, 0, none, (struct monitor_hooks){{take_record, NULL}, take_status, NULL, NULL},
        site.now);
    free(none);
    poll_after(10);
    publish(HAL_LOCK_FULL, 99);
    for (int i = 0; i < 300; i++) {
        publish(HAL_LOCK_FULL, 0);
        poll_after(10);
    }
    assert_int_equal(status(0)->view.state, STATE_LOCKED);
}

static void unplug(void)
{
    card.unplugged = true;
    sem_post(&card.go);
    sem_wait(&card.done);
}

static void stop(void)
{
    unplug();
    monitor_stop(site.monitor, site.now);
    monitor_destroy(site.monitor);
}

TEST(all_that_a_card_finds_between_two_polls_is_counted)
{
    start(1);
    assert_text(sdi_format_name(status(0)->view.format), "1080i50");
    for (int poll = 0; poll < 2; poll++) {
        publish(HAL_LOCK_FULL, 3);
        publish(HAL_LOCK_FULL, 4);
        poll_after(10);
        poll_after(10);
    }
    assert_int_equal(status(0)->totals.counts[COUNTER_CRC], 14);
    publish(HAL_LOCK_NONE, 0);
    publish(HAL_LOCK_FULL, 0);
    poll_after(10);
    poll_after(10); /* which shows that it was only a glitch */
    assert_int_equal(status(0)->totals.counts[COUNTER_LOCK_LOSSES], 1);
    stop();
    assert_text(site.measured.kind.name, "temperature");
}

TEST(a_card_that_hangs_or_is_unplugged_is_unreachable_until_it_is_back)
{
    start(1);
    poll_after(800);
    assert_int_equal(status(0)->view.state, STATE_LOCKED);
    poll_after(800);
    assert_text(status(0)->reason, "its heartbeat has stopped");
    publish(HAL_LOCK_FULL, 0);
    poll_after(10);
    assert_int_equal(status(0)->view.state, STATE_LOCKED);

    unplug();
    poll_after(10);
    assert_text(status(0)->reason, "it was unplugged");
    card.unplugged = false;
    poll_after(250);
    publish(HAL_LOCK_FULL, 0);
    poll_after(10);
    assert_int_equal(status(0)->view.state, STATE_LOCKED);
    stop();
}

TEST(a_change_to_thousands_of_channels_is_spread_over_polls)
{
    start(MANY);
    for (enum channel_watch watch = WATCH_OPTIONAL; watch <= WATCH_OFF; watch++) {
        for (size_t i = 1; i < MANY; i++)
            monitor_set_arming(site.monitor, i, (struct arming){watch, 0}, "test", site.now);
        for (int poll = 0; poll < 20; poll++) {
            poll_after(10);
            assert_in_range(site.reports, 0, 256);
        }
        for (size_t i = 1; i < MANY; i++)
            assert_true(watch == WATCH_OFF ? status(i)->view.state == STATE_DISABLED
                                           : status(i)->view.optional);
    }
    assert_int_equal(status(0)->view.state, STATE_LOCKED);
    stop();
}

RUN_TESTS(CASE(all_that_a_card_finds_between_two_polls_is_counted),
          CASE(a_card_that_hangs_or_is_unplugged_is_unreachable_until_it_is_back),
          CASE(a_change_to_thousands_of_channels_is_spread_over_polls))
