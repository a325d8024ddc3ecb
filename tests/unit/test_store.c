#include <semaphore.h>
#include <stdlib.h>
#include <unistd.h>

#include "core/base/text.h"
#include "core/store/read/history.h"
#include "core/store/read/query.h"
#include "core/store/row.h"
#include "core/store/store.h"
#include "tests/support/rig.h"

static char folder[32], path[64];
static sem_t progress;
static struct store *store;
static struct run_memory memory;
static char published[256];

static void on_progress(void *context)
{
    sem_post(context);
}

static void on_event(void *context, const struct record *event, bool durable)
{
    (void)context;
    size_t used = strlen(published);
    text_format(published + used, sizeof published - used, "%s%s ",
                event_type_names[event->event.type], durable ? "" : "?");
}

/* A '?' marks an event that was not durable. */
static const char *publish(void)
{
    *published = '\0';
    store_publish(store, rig.now, on_event, NULL);
    return published;
}

static void settle(void)
{
    while (store_health(store).queued)
        sem_wait(&progress);
}

static void open_store(size_t max_queued)
{
    char error[DETAIL_SIZE];
    store = store_open(
        &(struct store_options){path, &rig.plant, max_queued, on_progress, &progress, {0, 0}},
        &memory, rig.now, error, sizeof error);
    assert_non_null(store);
    settle();
    assert_string_equal(publish(), "daemon_started ");
}

static void close_store(void)
{
    assert_int_equal(store_stop(store, rig.now), STORE_WRITTEN);
    run_memory_free(&memory);
    store_free(store);
}

static int set_up(void **state)
{
    (void)state;
    RIG(.map = XILINX_MAP);
    TEXT_SET(folder, "/tmp/sdimon-test-XXXXXX");
    TEXT_SET(path, "%s/history.db", mkdtemp(folder));
    return sem_init(&progress, 0, 0);
}

static int tear_down(void **state)
{
    (void)state;
    return unlink(path) || rmdir(folder);
}

static void append(struct record record)
{
    store_append(store, &record, rig.now);
}

static void store_rig_records(void)
{
    for (size_t i = 0; i < rig.records.count; i++)
        store_append(store, queue_at(&rig.records, i), rig.now);
    queue_free(&rig.records);
}

static struct history read_history(int64_t from_ms, int64_t step_ms, size_t max_intervals)
{
    struct history history;
    settle();
    sqlite3 *db = store_borrow_reader(store);
    struct history_query query = {"one",   from_ms,         rig.now.wall_ms,
                                  step_ms, rig.now.wall_ms, max_intervals};
    assert_int_equal(history_read(db, &query, &history), SQLITE_OK);
    store_return_reader(store, db);
    return history;
}

static sqlite3 *lock_database(void)
{
    sqlite3 *db;
    assert_int_equal(sqlite3_open(path, &db), SQLITE_OK);
    sqlite3_busy_timeout(db, 30000);
    assert_int_equal(sqlite3_exec(db, "BEGIN IMMEDIATE", NULL, NULL, NULL), SQLITE_OK);
    return db;
}

TEST(history_has_every_millisecond_once)
{
    int64_t start_ms = rig.now.wall_ms;
    open_store(store_room_for(1));
    WORD(0x00) = LOCKED_1080I50;
    rig_run(2000);
    WORD(0x08) = 3;
    rig_run(1500);
    WORD(0x00) = 0;
    rig_run(500);
    monitor_stop(rig.monitor, rig.now);
    store_rig_records();
    close_store();
    rig.now.wall_ms += 2000;
    open_store(store_room_for(1));
    assert_int_equal(memory.channels[0].totals.counts[COUNTER_CRC], 3);
    assert_int_equal(memory.channels[0].totals.errored_seconds, 2);

    struct history history = read_history(start_ms + 1000, 2000, 100);
    static const int64_t expected[][3] = {
        {STATE_LOCKED, 1000, 3510}, {STATE_NO_SIGNAL, 3510, 4000}, {STATE_UNOBSERVED, 4000, 6000}};
    assert_int_equal(history.intervals.count, COUNT_OF(expected));
    for (size_t i = 0; i < COUNT_OF(expected); i++) {
        const struct history_interval *interval = queue_at(&history.intervals, i);
        assert_int_equal(interval->span.view.state, expected[i][0]);
        assert_int_equal(interval->from_ms - start_ms, expected[i][1]);
        assert_int_equal(interval->span.end_ms - start_ms, expected[i][2]);
    }
    assert_int_equal(history.bucket_count, 3);
    assert_int_equal(history.buckets[0].counts[COUNTER_CRC], 3);
    assert_int_equal(history.buckets[1].counts[COUNTER_LOCK_LOSSES], 1);
    assert_int_equal(history.buckets[1].ms_in[STATE_LOCKED], 510);
    assert_int_equal(history.buckets[1].ms_in[STATE_UNOBSERVED], 1000);
    history_free(&history);

    history = read_history(start_ms + 1000, 2000, 1);
    assert_int_equal(history.rest_from_ms - start_ms, 3510);
    assert_int_equal(history.sum.ms_in[STATE_NO_SIGNAL], 490);
    history_free(&history);
    close_store();
}

TEST(an_event_waits_100_ms_for_the_disk_and_is_written_later)
{
    open_store(store_room_for(1));
    sqlite3 *other = lock_database();
    append(record_event(EVENT_LOCK_LOST, "one", rig.now.wall_ms));
    rig.now.mono_ns += 99 * NS_PER_MS;
    assert_string_equal(publish(), "");
    rig.now.mono_ns += NS_PER_MS;
    assert_string_equal(publish(), "lock_lost? ");
    sqlite3_close(other);
    settle();
    assert_string_equal(publish(), "");

    struct queue events = QUEUE_OF(struct record);
    struct event_query query = query_all_events(10);
    sqlite3 *db = store_borrow_reader(store);
    assert_true(query_events(db, &query, &events));
    store_return_reader(store, db);
    assert_int_equal(events.count, 2);
    assert_int_equal(((struct record *)queue_at(&events, 0))->event.type, EVENT_LOCK_LOST);
    queue_free(&events);
    close_store();
}

TEST(an_overflow_is_published_and_recorded_as_a_gap)
{
    int64_t start_ms = rig.now.wall_ms;
    open_store(2);
    struct record span = record_make(RECORD_SPAN, "one", start_ms);
    span.span.view.state = STATE_LOCKED;
    sqlite3 *other = lock_database();
    append(span);
    append(record_event(EVENT_CRC_ERRORS, "one", start_ms));
    rig.now.wall_ms += 1000;
    append(record_event(EVENT_LOCK_LOST, "one", rig.now.wall_ms));
    assert_null(store_take_gap(store, rig.now));
    sqlite3_close(other);
    settle();
    rig.now.wall_ms += 4000;
    assert_non_null(store_take_gap(store, rig.now));
    settle();
    assert_string_equal(publish(), "crc_errors lock_lost? gap ");

    struct history history = read_history(start_ms, 1000, 10);
    assert_int_equal(history.sum.ms_in[STATE_LOCKED], 1000);
    assert_int_equal(history.sum.ms_in[STATE_UNOBSERVED], 4000);
    history_free(&history);
    close_store();
}

TEST(bound_text_outlasts_its_buffer)
{
    sqlite3 *db;
    assert_int_equal(sqlite3_open(":memory:", &db), SQLITE_OK);
    struct row query = row_prepare(db, "SELECT ?");
    char text[] = "pattern=off";
    row_put_text(&query, text);
    memset(text, 0, sizeof text);
    assert_int_equal(sqlite3_step(query.statement), SQLITE_ROW);
    assert_string_equal(row_get_text(&(struct row){.statement = query.statement}), "pattern=off");
    assert_true(row_finalize(&query));
    sqlite3_close(db);
}

#define STORE_CASE(test) cmocka_unit_test_setup_teardown(test, set_up, tear_down)

RUN_TESTS(STORE_CASE(history_has_every_millisecond_once),
          STORE_CASE(an_event_waits_100_ms_for_the_disk_and_is_written_later),
          STORE_CASE(an_overflow_is_published_and_recorded_as_a_gap),
          cmocka_unit_test(bound_text_outlasts_its_buffer))
