/* A history file for two channels, written record by record in made-up time.
 *
 * Ownership: there is one archive; archive_remove() deletes it. Threading: one thread. */
#pragma once

#include "core/store/read/intervals.h"
#include "core/store/read/summary.h"
#include "core/store/retention.h"
#include "tests/support/rig.h"

#define JANUARY_5_MS INT64_C(1767571200000) /* 2026, at midnight */

/* Starts a run, in a new file if there is none. One that is open ends as in a crash. */
void archive_open(int64_t now_ms, struct retention retention);
int archive_remove(void **state);

void archive_take(const struct record *record);

/* These are of the channel "one". */
void archive_span(struct channel_view view, int64_t from_ms, int64_t to_ms);
void archive_errors(int64_t at_ms, enum counter counted, uint64_t count);

/* Commits what was taken. */
void archive_flush(void);

/* The same, and vouches for the time up to then. */
void archive_commit(int64_t watched_ms);

/* Takes steps of housekeeping until there are none, or `limit`. Returns how many. */
size_t archive_do_housekeeping(size_t limit);

sqlite3 *archive_reader(void);
struct summary archive_summary(int64_t from_ms, int64_t to_ms);

/* Runs it on a connection of its own, and returns its first value. */
int64_t archive_sql(const char *sql);

#define ARCHIVE_CASE(test) cmocka_unit_test_teardown(test, archive_remove)
