/* Retention, and histories whose clock has stepped. */
#include "core/store/read/query.h"
#include "tests/support/archive.h"

#define DAY(n) (JANUARY_5_MS + (n)*MS_PER_DAY)
#define KEEP_ALL ((struct retention){0})

static const struct channel_view locked = {.state = STATE_LOCKED},
                                 lost = {.state = STATE_NO_SIGNAL};

static void add_event(int64_t at_ms)
{
    struct record event = record_event(EVENT_CRC_ERRORS, "one", at_ms);
    archive_take(&event);
}

/* Locked throughout, with an error and its event every minute. */
static void fill(int days)
{
    archive_open(DAY(0), KEEP_ALL);
    archive_span(locked, DAY(0), INT64_MAX);
    for (int64_t at_ms = DAY(0); at_ms < DAY(days); at_ms += MS_PER_MINUTE) {
        archive_errors(at_ms, COUNTER_CRC, 1);
        add_event(at_ms);
    }
    archive_commit(DAY(days));
    archive_do_housekeeping(SIZE_MAX);
}

static int64_t count_rows(void)
{
    return archive_sql("SELECT (SELECT count(*) FROM events) + (SELECT count(*) FROM rollups) + "
                       "(SELECT count(*) FROM errored_seconds)");
}

static size_t count_events(int64_t from_ms, int64_t to_ms, int64_t *newest_ms)
{
    struct event_query query = query_all_events(100000);
    struct queue found = QUEUE_OF(struct record);
    query.from_ms = from_ms;
    query.to_ms = to_ms;
    assert_true(query_events(archive_reader(), &query, &found));
    size_t count = found.count;
    *newest_ms = count ? ((struct record *)queue_at(&found, 0))->time_ms : -1;
    queue_free(&found);
    return count;
}

TEST(age_deletes_in_small_steps_and_never_leaves_uptime_without_its_errors)
{
    fill(4);
    archive_open(DAY(4), (struct retention){.keep_ms = 36 * MS_PER_HOUR});
    for (int64_t rows = count_rows(); archive_do_housekeeping(1);) {
        assert_in_range(rows - count_rows() + 1, 0, 600);
        rows = count_rows();
        struct summary all = archive_summary(DAY(0), DAY(4));
        assert_int_equal(all.bucket.ms_in[STATE_LOCKED], all.seconds.errored * MS_PER_MINUTE);
    }
    struct summary all = archive_summary(DAY(0), DAY(4));
    assert_int_equal(all.bucket.ms_in[STATE_UNOBSERVED], 60 * MS_PER_HOUR);
    assert_int_equal(all.bucket.counts[COUNTER_CRC], 36 * 60);
    int64_t newest_ms;
    assert_int_equal(count_events(0, DAY(4), &newest_ms), 36 * 60);
    assert_int_equal(archive_sql("SELECT min(start_ms) FROM rollups"), DAY(4) - 36 * MS_PER_HOUR);
}

TEST(age_spares_what_has_not_ended_and_each_newest_id)
{
    archive_open(DAY(0), KEEP_ALL);
    archive_sql("INSERT INTO alarms (incident, type, severity, began_ms, raised_ms, cleared_ms) "
                "VALUES (1, '', '', 1, 1, 2), (2, '', '', 1, 1, NULL), (3, '', '', 1, 1, 9e12), "
                "(4, '', '', 1, 1, 2)");
    archive_sql("INSERT INTO silences (from_ms, until_ms) VALUES (1, 2), (1, 9e12), (1, 2)");
    archive_sql("INSERT INTO sources VALUES (1, 1, 1, 'a'), (2, 1, 2, 'b'), (3, 1, 9e12, 'c')");
    archive_sql("INSERT INTO commands (command_id, channel, created_ms, finished_ms, command, "
                "status) VALUES (1, 1, 1, 2, '', ''), (2, 1, 1, NULL, '', '')");
    archive_sql("INSERT INTO trials VALUES (1, 0, 1, 0, 0, 0, 0, 0), (2, 0, 1, 0, 0, 0, 0, 0)");
    archive_open(DAY(2), (struct retention){.keep_ms = MS_PER_DAY});
    archive_do_housekeeping(SIZE_MAX);
    assert_int_equal(
        archive_sql("SELECT group_concat(id, '') FROM (SELECT id FROM alarms ORDER BY +id)"), 234);
    assert_int_equal(archive_sql("SELECT group_concat(id, '') FROM silences"), 23);
    assert_int_equal(archive_sql("SELECT group_concat(id, '') FROM sources"), 23);
    assert_int_equal(archive_sql("SELECT group_concat(id, '') FROM runs"), 2);
    assert_int_equal(archive_sql("SELECT group_concat(command_id, '') FROM commands"), 2);
    assert_int_equal(archive_sql("SELECT group_concat(command_id, '') FROM trials"), 2);
}

TEST(size_deletes_the_oldest_until_it_fits_and_shrinks_the_file)
{
    static const char *const file_bytes =
        "SELECT page_count * page_size FROM pragma_page_count, pragma_page_size";
    static const char *const free_bytes =
        "SELECT freelist_count * page_size FROM pragma_freelist_count, pragma_page_size";
    fill(10);
    assert_true(archive_sql(file_bytes) > 3000000);
    archive_open(DAY(10), (struct retention){.max_bytes = 1000000});
    archive_do_housekeeping(SIZE_MAX);
    assert_in_range(archive_sql(file_bytes) - archive_sql(free_bytes), 900000, 1000000);
    assert_in_range(archive_sql(file_bytes), 900000, 2100000);
    assert_int_equal(archive_summary(DAY(9), DAY(10)).bucket.counts[COUNTER_CRC], 1440);
    assert_int_equal(archive_summary(DAY(0), DAY(1)).bucket.ms_in[STATE_UNOBSERVED], MS_PER_DAY);
}

TEST(a_size_that_cannot_be_met_leaves_the_last_minutes)
{
    fill(1);
    archive_open(DAY(1), (struct retention){.max_bytes = 1});
    archive_do_housekeeping(SIZE_MAX);
    assert_int_equal(archive_summary(DAY(0), DAY(1)).bucket.counts[COUNTER_CRC], 10);
}

TEST(a_clock_set_far_ahead_deletes_nothing_for_a_day)
{
    fill(1);
    archive_open(DAY(1), (struct retention){.keep_ms = 30 * MS_PER_DAY});
    for (int64_t at_ms = DAY(400); at_ms <= DAY(401); at_ms += MS_PER_HOUR) {
        assert_int_equal(archive_summary(DAY(0), DAY(1)).bucket.counts[COUNTER_CRC], 1440);
        archive_commit(at_ms);
        archive_do_housekeeping(SIZE_MAX);
    }
    assert_int_equal(count_rows(), 0);
}

TEST(an_outage_in_an_hour_that_the_clock_repeats_is_not_hidden)
{
    archive_open(DAY(0), KEEP_ALL);
    archive_span(locked, DAY(0), DAY(1));
    archive_commit(DAY(1));
    archive_do_housekeeping(SIZE_MAX);
    int64_t back_ms = DAY(1) - MS_PER_HOUR;
    archive_span(locked, back_ms, back_ms + 5000);
    archive_span(lost, back_ms + 5000, back_ms + 17000);
    archive_span(locked, back_ms + 17000, INT64_MAX);
    archive_commit(DAY(2));
    for (int pass = 0; pass < 2; pass++) {
        struct summary all = archive_summary(DAY(0), DAY(2));
        assert_int_equal(all.outages.longest_ms, 12000);
        assert_int_equal(all.seconds.unavailable, 12);
        assert_int_equal(all.bucket.ms_in[STATE_LOCKED], 2 * MS_PER_DAY - 12000);
        archive_do_housekeeping(SIZE_MAX);
    }
}

static void run_and_store(int ms)
{
    rig_run(ms);
    for (size_t i = 0; i < rig.records.count; i++)
        archive_take(queue_at(&rig.records, i));
    queue_free(&rig.records);
    archive_commit(rig.now.wall_ms);
    archive_do_housekeeping(SIZE_MAX);
}

TEST(a_boot_in_1970_keeps_durations_order_and_the_history_before_it)
{
    fill(4);
    RIG(.map = XILINX_MAP);
    rig.now.wall_ms = 20000;
    archive_open(rig.now.wall_ms, (struct retention){.keep_ms = 30 * MS_PER_DAY});
    struct record label = record_make(RECORD_SOURCE, "one", rig.now.wall_ms);
    label.source[0] = 'A';
    archive_take(&label);
    WORD(0x00) = LOCKED_1080I50;
    run_and_store(3000);
    assert_int_equal(archive_sql("SELECT since_ms FROM sources"), DAY(4));
    WORD(0x00) = 0;
    run_and_store(2000);
    WORD(0x00) = LOCKED_1080I50;
    run_and_store(1000);
    struct summary unset = archive_summary(0, DAY(0));
    assert_int_equal(unset.outages.longest_ms, 2000);
    assert_in_range(unset.bucket.ms_in[STATE_LOCKED], 3970, 4000);
    assert_int_equal(archive_summary(DAY(0), DAY(4)).bucket.counts[COUNTER_CRC], 4 * 1440);

    rig.now.wall_ms = DAY(5);
    run_and_store(5000);
    struct summary all = archive_summary(0, DAY(6));
    assert_in_range(all.bucket.ms_in[STATE_LOCKED] - 4 * MS_PER_DAY, 4970, 5000);
    assert_int_equal(all.bucket.counts[COUNTER_CRC], 4 * 1440);
    int64_t newest_ms;
    assert_int_equal(count_events(0, DAY(0), &newest_ms), 3);
    assert_int_equal(count_events(0, DAY(1), &newest_ms), 1443);
    assert_in_range(newest_ms, 25000, 26000);
}

TEST(a_crash_just_after_the_clock_is_set_back_invents_no_time)
{
    archive_open(DAY(1), KEEP_ALL);
    archive_span(locked, DAY(1), DAY(1) + 5000);
    archive_commit(DAY(1) + 5000);
    archive_span(locked, DAY(0), INT64_MAX);
    archive_flush();
    archive_open(DAY(2), KEEP_ALL);
    assert_int_equal(archive_summary(DAY(0), DAY(2)).bucket.ms_in[STATE_LOCKED], 5000);
}

RUN_TESTS(ARCHIVE_CASE(age_deletes_in_small_steps_and_never_leaves_uptime_without_its_errors),
          ARCHIVE_CASE(age_spares_what_has_not_ended_and_each_newest_id),
          ARCHIVE_CASE(size_deletes_the_oldest_until_it_fits_and_shrinks_the_file),
          ARCHIVE_CASE(a_size_that_cannot_be_met_leaves_the_last_minutes),
          ARCHIVE_CASE(a_clock_set_far_ahead_deletes_nothing_for_a_day),
          ARCHIVE_CASE(an_outage_in_an_hour_that_the_clock_repeats_is_not_hidden),
          ARCHIVE_CASE(a_boot_in_1970_keeps_durations_order_and_the_history_before_it),
          ARCHIVE_CASE(a_crash_just_after_the_clock_is_set_back_invents_no_time))
