/* Measurements, from readings through the tracker into the history, and back. */
#include <math.h>

#include "core/monitor/track/tracker.h"
#include "core/store/read/measurements.h"
#include "tests/support/archive.h"

static const struct measurement_kind temperature = {"temperature", "C"};
static struct tracker tracker;
static int64_t now_ms;

static void take(void *context, const struct record *record)
{
    (void)context;
    archive_take(record);
}

static struct moment now(void)
{
    return (struct moment){(now_ms - JANUARY_5_MS) * NS_PER_MS, now_ms};
}

static void start(struct retention retention)
{
    static const struct channel_setup setup = {.id = "one"};
    now_ms = JANUARY_5_MS;
    archive_open(now_ms, retention);
    tracker_init(&tracker, &setup, &(struct channel_totals){0}, (struct record_sink){take, NULL});
}

/* The value stands for so long. */
static void measure(double value, int64_t duration_ms, const char *unreachable)
{
    static const struct extras extras = {.measurements = {{"cable", "m"}, {"temperature", "C"}},
                                         .measurement_count = 2};
    struct reading reading = {
        .unreachable = unreachable, .extras = &extras, .extra_values.measurements = {120, value}};
    tracker_step(&tracker, &reading, now());
    now_ms += duration_ms;
}

static void stop(void)
{
    tracker_pause(&tracker, now());
    archive_commit(now_ms);
}

static void read_steps(int64_t from_ms, int64_t to_ms, int64_t step_ms,
                       struct measurement_summary *steps)
{
    struct channel_reader reader;
    channel_reader_open(&reader, archive_reader());
    channel_reader_select(&reader, "one", now_ms);
    measurements_read(&reader, &temperature, JANUARY_5_MS + from_ms, JANUARY_5_MS + to_ms, step_ms,
                      steps);
    assert_int_equal(channel_reader_close(&reader), SQLITE_OK);
}

static void assert_summary(struct measurement_summary got, struct measurement_summary wanted)
{
    assert_int_equal(got.measured_ms, wanted.measured_ms);
    assert_true(got.minimum == wanted.minimum && got.maximum == wanted.maximum);
    assert_true(fabs(got.mean - wanted.mean) < 1e-9);
}

TEST(the_mean_weighs_each_value_by_its_time_and_invents_none)
{
    start((struct retention){0});
    measure(40, 45000, NULL);
    measure(-8, 30000, NULL);
    measure(NAN, 15000, NULL);
    stop();
    now_ms += 10000;
    measure(70, 5000, NULL);
    measure(99, 75000, "gone");
    stop();
    struct measurement_summary minutes[3] = {0};
    read_steps(0, 3 * MS_PER_MINUTE, MS_PER_MINUTE, minutes);
    assert_summary(minutes[0], (struct measurement_summary){60000, -8, 28, 40});
    assert_summary(minutes[1], (struct measurement_summary){20000, -8, 11.5, 70});
    assert_int_equal(minutes[2].measured_ms, 0);
}

TEST(long_steps_have_the_same_figures_and_retention_deletes_the_oldest)
{
    start((struct retention){.keep_ms = 30 * MS_PER_HOUR});
    for (int hour = 0; hour < 50; hour++)
        measure(hour, MS_PER_HOUR, NULL);
    stop();
    struct measurement_summary days[3] = {0}, left[3] = {0};
    read_steps(0, 49 * MS_PER_HOUR + 30 * MS_PER_MINUTE, MS_PER_DAY, days);
    assert_summary(days[0], (struct measurement_summary){MS_PER_DAY, 0, 11.5, 23});
    assert_summary(days[1], (struct measurement_summary){MS_PER_DAY, 24, 35.5, 47});
    assert_summary(days[2], (struct measurement_summary){90 * MS_PER_MINUTE, 48, 48 + 1.0 / 3, 49});

    /* A first run takes the clock as it finds it; after a leap, retention waits a day. */
    archive_open(now_ms, (struct retention){.keep_ms = 30 * MS_PER_HOUR});
    archive_do_housekeeping(SIZE_MAX);
    assert_int_equal(archive_sql("SELECT min(start_ms) FROM measurements"),
                     JANUARY_5_MS + 20 * MS_PER_HOUR);
    read_steps(0, 3 * MS_PER_DAY, MS_PER_DAY, left);
    assert_summary(left[0], (struct measurement_summary){4 * MS_PER_HOUR, 20, 21.5, 23});
    assert_summary(left[1], days[1]);
}

#define ARCHIVE_CASE(test) cmocka_unit_test_teardown(test, archive_remove)

RUN_TESTS(ARCHIVE_CASE(the_mean_weighs_each_value_by_its_time_and_invents_none),
          ARCHIVE_CASE(long_steps_have_the_same_figures_and_retention_deletes_the_oldest))
