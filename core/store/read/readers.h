/* The pool of read connections. It lends fewer than libuv has workers, so that a disk that hangs
 * cannot hold them all.
 *
 * Ownership: it owns the connections, lent ones too. Threading: any thread. */
#pragma once

#include <sqlite3.h>
#include <stdbool.h>

struct readers;

/* `path` must outlast it. */
struct readers *readers_create(const char *path);
void readers_free(struct readers *readers);

/* Waits for its turn. NULL if the file cannot be opened, or no connection has been lent or given
 * back for some seconds. */
sqlite3 *readers_borrow(struct readers *readers);

/* Returns whether the connection met damage. */
bool readers_give_back(struct readers *readers, sqlite3 *reader);

/* Waits for every connection and closes it. None is lent until readers_resume(). */
void readers_suspend(struct readers *readers);
void readers_resume(struct readers *readers);
