/* Cable tests in the history.
 *
 * Ownership: results are appended to the caller's queue of struct cable_test. Threading: the
 * connection's. Queries may block on the disk. */
#pragma once

#include "core/base/queue.h"
#include "core/store/row.h"

#define CABLE_TEST_COLUMNS                                                                         \
    "id, actor, transmitter, receiver, label, forced, simulated, proof, duration_ms, started_ms, " \
    "finished_ms, result, detail, format, standard, counted_ms, errors, lock_losses, bits, "       \
    "restoration, restoration_detail, transmitter_before, receiver_before"
#define PUT_CABLE_TEST_SQL                                                                         \
    "REPLACE INTO cable_tests (" CABLE_TEST_COLUMNS ") VALUES "                                    \
    "(?, ?, ?, ?, ?, ?, ?, ?, ?, ?, ?, ?, ?, ?, ?, ?, ?, ?, ?, ?, ?, ?, ?)"

void row_put_cable_test(struct row *row, const struct cable_test *test);

/* Appends one, or none. */
bool query_cable_test(sqlite3 *db, const char *id, struct queue *tests);

/* The latest of those that began before `to_ms`. `channel` is at either end, or NULL for any. */
bool query_cable_tests(sqlite3 *db, const char *channel, int64_t to_ms, int64_t limit,
                       struct queue *tests);

/* Those that have left something to put back. */
bool query_unrestored_cable_tests(sqlite3 *db, struct queue *tests);
