/* Notices that an open SQLite database has been deleted, renamed or replaced. SQLite itself goes on
 * writing to such a file, and reports success.
 *
 * Ownership: database_files_free() frees it; zeroed, it watches nothing.
 * Threading: one thread at a time. Every call may block on the disk. */
#pragma once

#include <stdbool.h>
#include <sys/types.h>

/* The database, its write-ahead log and that log's index. */
enum { DATABASE_MAIN, DATABASE_FILES = 3 };

struct database_files {
    struct database_file {
        char *path;
        dev_t device;
        ino_t inode; /* 0: there was no such file */
    } of[DATABASE_FILES];
};

/* Call while the database is open. `real_path` is SQLite's name for it, which has no links. */
void database_files_note(struct database_files *files, const char *path, const char *real_path);
void database_files_free(struct database_files *files);

/* Whether any path now leads to another file, or to none. A disk that fails does not count. */
bool database_files_moved(const struct database_files *files);

/* Whether the database's path leads to another file that is not empty. */
bool database_files_replaced(const struct database_files *files);

/* Deletes the log and its index, which SQLite would play into the next database at that path.
 * Those of a database that has replaced it stay. */
void database_files_remove_log(const struct database_files *files);
