/* Copies an open database to a file that gets its name only when it is whole and on the disk.
 *
 * Ownership: call database_copy_free() after beginning or writing, whatever that returned.
 * Threading: the connection's. Every call may block on the disk. */
#pragma once

#include <sqlite3.h>

struct database_copy {
    char *draft; /* its name so far, or NULL */
    int descriptor;
};

/* Makes an empty draft beside `target`, for the caller to fill and sync. Returns NULL, or why it
 * failed. */
const char *database_copy_begin(struct database_copy *copy, const char *target);

/* Writes a draft beside `target`, and changes `progress` as it goes. Returns NULL, or why it
 * failed. */
const char *database_copy_write(struct database_copy *copy, sqlite3 *db, const char *target,
                                _Atomic unsigned *progress);

/* Renames the draft, over any file of that name. Returns NULL, or why it failed. */
const char *database_copy_publish(struct database_copy *copy, const char *target);

/* Deletes a draft that was not published. */
void database_copy_free(struct database_copy *copy);
