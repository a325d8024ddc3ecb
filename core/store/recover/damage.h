/* Tells a damaged history from a failing disk. SQLite reports a read that fails with EIO as
 * corruption too, and a good file must not be given up for that.
 *
 * Ownership: nothing is kept. Threading: one thread for each connection. */
#pragma once

#include <sqlite3.h>
#include <stdbool.h>

/* Whether the connection's last call failed with a code that means damage, truly or not. */
bool damage_is_claimed(sqlite3 *db);

/* The errno of a system call that has ever failed on this connection's files, or 0. */
int damage_disk_error(sqlite3 *db);

/* Call after a failure, if clearing up will overwrite the connection's error code. */
void damage_remember(sqlite3 *db);

/* Whether damage is claimed or was remembered, with no fault of the disk to explain it. Forgets
 * what was remembered. */
bool damage_was_met(sqlite3 *db);

/* Reads the whole file, or up to its first damage. `thorough` also holds each index to its table.
 * False if the disk failed meanwhile. */
bool damage_search(sqlite3 *db, bool thorough);

/* Whether a file that SQLite cannot open may have been a history that this version reads. */
bool damage_may_be_history(int descriptor);
