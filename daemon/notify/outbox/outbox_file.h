/* The outbox's SQLite file.
 *
 * Ownership: it borrows the path. Threading: one thread at a time. */
#pragma once

#include <jansson.h>
#include <sqlite3.h>

#include "core/base/database_files.h"
#include "core/model/channel.h"

struct outbox_file {
    const char *path;
    sqlite3 *db; /* opened when needed, and closed by a failure */
    struct database_files opened;
    char error[DETAIL_SIZE];
};

/* Adds every entry to `entries`, in the order of their keys. */
bool outbox_file_read(struct outbox_file *file, json_t *entries);

/* One transaction. Each member is a string to keep or a null to remove; with `replace`, all else
 * goes. A foreign or newer file is left untouched. */
bool outbox_file_write(struct outbox_file *file, json_t *changes, bool replace);

/* Whether the open file has been deleted, renamed or replaced. If so it is closed, and the next
 * write goes to its path again. */
bool outbox_file_close_if_moved(struct outbox_file *file);

void outbox_file_close(struct outbox_file *file);
