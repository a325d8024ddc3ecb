/* The outbox: restarts, a disk that fails, and its limits. */
#include <sqlite3.h>

#include "tests/support/notify_rig.h"

static sqlite3 *open_with(const char *sql)
{
    sqlite3 *db;
    assert_int_equal(sqlite3_open(rig.path, &db), SQLITE_OK);
    sqlite3_busy_timeout(db, PATIENCE_MS);
    assert_int_equal(sqlite3_exec(db, sql, NULL, NULL, NULL), SQLITE_OK);
    return db;
}

TEST(no_notifier_makes_no_file)
{
    rig_start(0, NULL, 0);
    CHANGED(rig_alarm(1, "cam1"));
    assert_text(rig_trouble(), "");
    assert_int_equal(access(rig.path, F_OK), -1);
}

TEST(a_restart_tells_what_changed_and_nothing_twice)
{
    struct alarm stays = rig_alarm(1, "cam1"), hushed = rig_alarm(4, "cam2");
    hushed.silenced = true;
    rig_start(1, NULL, 0);
    CHANGED(stays, rig_alarm(2, "cam2"));
    assert_received(0, "raised 1; raised 2; ");
    rig_start(2, (struct alarm[]){stays, rig_alarm(3, "feed1"), hushed}, 3);
    CHANGED(cleared(stays));
    assert_received(0, "raised 1; raised 2; cleared 2; raised 3; cleared 1; ");
    assert_received(1, "raised 1; raised 3; cleared 1; ");
}

TEST(an_id_that_comes_again_is_another_alarm)
{
    rig_start(1, (struct alarm[]){rig_alarm(1, "cam1")}, 1);
    assert_received(0, "raised 1; ");
    rig.ahead_ns += NS_PER_S;
    rig_start(1, (struct alarm[]){rig_alarm(1, "cam2")}, 1);
    assert_received(0, "raised 1; cleared 1; raised 1; ");
    assert_text(message_text(received(0, 1), "summary"),
                "[north] Ended, outcome not known: Signal lost on Camera 1");
}

TEST(a_clearing_follows_its_raising_whatever_the_routing_is_by_then)
{
    struct alarm alarm = rig_alarm(1, "cam1");
    rig_start(1, &alarm, 1);
    assert_received(0, "raised 1; ");
    rig.setups[0].groups = "lines";
    rig_start(1, &alarm, 1);
    CHANGED(rig_alarm(2, "feed1"));
    CHANGED(cleared(alarm));
    assert_received(0, "raised 1; raised 2; cleared 1; ");
}

TEST(what_waits_outlasts_restarts_in_order)
{
    rig.answers[0] = FAILS;
    for (int64_t id = 1; id <= 6; id++)
        rig_start(1, (struct alarm[]){rig_alarm(id, "cam1")}, 1);
    rig_stop();
    rig.answers[0] = TAKES;
    rig_start(1, NULL, 0);
    assert_received(0, "raised 1; cleared 1; raised 2; cleared 2; raised 3; cleared 3; raised 4; "
                       "cleared 4; raised 5; cleared 5; raised 6; cleared 6; ");
}

TEST(it_goes_on_from_memory_and_the_file_catches_up)
{
    struct alarm alarm = rig_alarm(1, "cam1");
    rig_start(1, NULL, 0);
    sqlite3 *blocker = open_with("BEGIN IMMEDIATE");
    CHANGED(alarm);
    assert_received(0, "raised 1; ");
    assert_text(rig_trouble(), "the outbox is not being saved: database is locked");
    sqlite3_close(blocker);
    rig.ahead_ns += 2 * NS_PER_S;
    EVENTUALLY(!*rig_trouble());
    rig_start(1, &alarm, 1);
    CHANGED(cleared(alarm));
    assert_received(0, "raised 1; cleared 1; ");
}

TEST(a_foreign_or_newer_file_is_left_alone)
{
    static const char *const cases[][2] = {
        {"CREATE TABLE entries (key, text); INSERT INTO entries VALUES ('k', 't')",
         "not an sdimon outbox"},
        {"PRAGMA application_id = 1396983618; PRAGMA user_version = 2", "a newer sdimon"}};
    for (size_t i = 0; i < COUNT_OF(cases); i++) {
        sqlite3_close(open_with(cases[i][0]));
        rig_start(1, (struct alarm[]){rig_alarm(1, "cam1")}, 1);
        assert_received(0, i ? "raised 1; raised 1; " : "raised 1; ");
        assert_contains(rig_trouble(), cases[i][1]);
        rig_stop();
        sqlite3 *db = open_with("UPDATE entries SET text = text");
        assert_int_equal(sqlite3_changes(db), 1);
        sqlite3_exec(db, "UPDATE entries SET text = text WHERE key = 'k'", NULL, NULL, NULL);
        assert_int_equal(sqlite3_changes(db), 1);
        sqlite3_close(db);
    }
}

TEST(a_full_queue_drops_messages_and_is_then_reconciled)
{
    TEXT_SET(rig.path, "%s/none/outbox", rig.folder); /* so that no disk has to keep up */
    struct alarm ends = rig_alarm(1, "cam1"), passes = rig_alarm(2, "cam2");
    rig.answers[0] = HANGS;
    rig_start(1, &ends, 1);
    EVENTUALLY(status_of(0).queued == 1);
    for (int i = 1; i < 10000; i++)
        assert_int_equal(notify_hooks(rig.notify).test(rig.notify, "a"), NOTIFY_TEST_QUEUED);
    assert_int_equal(notify_hooks(rig.notify).test(rig.notify, "a"), NOTIFY_TEST_QUEUE_FULL);
    CHANGED(cleared(ends), passes, rig_alarm(3, "feed1"));
    CHANGED(cleared(passes));
    EVENTUALLY(status_of(0).dropped == 3);
    assert_int_equal(status_of(0).queued, 10000);
    rig.answers[0] = TAKES;
    EVENTUALLY(status_of(0).delivered == 10002);
    assert_contains(received_text(0), "test; cleared 1; raised 3; ");
}

RUN_TESTS(RIG_CASE(no_notifier_makes_no_file),
          RIG_CASE(a_restart_tells_what_changed_and_nothing_twice),
          RIG_CASE(an_id_that_comes_again_is_another_alarm),
          RIG_CASE(a_clearing_follows_its_raising_whatever_the_routing_is_by_then),
          RIG_CASE(what_waits_outlasts_restarts_in_order),
          RIG_CASE(it_goes_on_from_memory_and_the_file_catches_up),
          RIG_CASE(a_foreign_or_newer_file_is_left_alone),
          RIG_CASE(a_full_queue_drops_messages_and_is_then_reconciled))
