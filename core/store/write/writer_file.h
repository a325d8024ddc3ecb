/* The writer's hold on the history's file, and what is known of that file's health. For the
 * writer alone.
 *
 * Ownership: it owns its strings, the connection, and a lock that keeps other daemons off the file.
 * Threading: one thread at a time. Every call may block on the disk. */
#pragma once

#include <sqlite3.h>

#include "core/base/database_files.h"
#include "core/model/channel.h"
#include "core/store/write/writer_sql.h"

enum file_condition {
    FILE_SOUND,
    FILE_SUSPECT, /* SQLite claims damage; only a new connection can tell if the disk is at fault */
    FILE_DAMAGED
};

struct writer_file {
    char *path;
    char *quarantine_path; /* of the last file that was quarantined, or NULL */
    int lock_fd;
    sqlite3 *db; /* NULL until connected */
    sqlite3_stmt *statements[STATEMENTS];
    struct database_files opened; /* as they were when it connected */
    _Atomic unsigned progress;    /* changes while SQLite gets work done; any thread may read it */
    bool unsuitable;      /* the last connection failed on what the file is, or on another daemon */
    bool is_history;      /* it has been opened as one */
    bool newly_connected; /* and has ended no transaction since */
    enum file_condition condition;
    char error[DETAIL_SIZE];
};

void writer_file_init(struct writer_file *file, const char *path);
void writer_file_free(struct writer_file *file);

/* Lets go of the file, and forgets what was known of it. */
void writer_file_release(struct writer_file *file);

/* Makes a new connection, and the file and its folders if need be. A failure leaves the old
 * connection. */
bool writer_file_connect(struct writer_file *file);

/* Commits if `succeeded`. Otherwise, or if that fails, notes why and rolls back. */
bool writer_file_end_transaction(struct writer_file *file, bool succeeded);

/* Each looks for damage, and returns whether the file is now known to have some. The first does
 * nothing to a large file; the second takes as long as it takes, on a connection of its own. */
bool writer_file_check_quickly(struct writer_file *file);
bool writer_file_check_fully(struct writer_file *file);

/* Disconnects, and renames the file. No reader may be open. */
bool writer_file_quarantine(struct writer_file *file, int64_t now_ms);

/* For a file that has been deleted, renamed or replaced: copies what the connection still holds to
 * the path, and goes on with the copy. No reader may be open. A failure can be tried again. */
bool writer_file_save_again(struct writer_file *file, int64_t now_ms);
