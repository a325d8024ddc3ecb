#include "core/store/write/writer_file.h"

#include <errno.h>
#include <fcntl.h>
#include <stdlib.h>
#include <string.h>
#include <sys/file.h>
#include <sys/stat.h>
#include <unistd.h>

#include "core/base/alloc.h"
#include "core/base/text.h"
#include "core/store/read/query.h"
#include "core/store/recover/damage.h"
#include "core/store/recover/database_copy.h"
#include "core/store/recover/quarantine.h"
#include "core/store/row.h"
#include "core/store/schema.h"

enum { MAX_BYTES_CHECKED_QUICKLY = 32 * 1000 * 1000, STEPS_PER_PROGRESS = 10000, FILE_MODE = 0640 };

void writer_file_init(struct writer_file *file, const char *path)
{
    *file = (struct writer_file){.path = alloc_string(path), .lock_fd = -1};
}

static int note_progress(void *file)
{
    ((struct writer_file *)file)->progress++;
    return 0;
}

static void finalize_all(sqlite3_stmt *statements[STATEMENTS])
{
    for (size_t i = 0; i < STATEMENTS; i++) {
        sqlite3_finalize(statements[i]);
        statements[i] = NULL;
    }
}

static void disconnect(struct writer_file *file)
{
    finalize_all(file->statements);
    if (file->condition == FILE_SOUND)
        sqlite3_close(file->db);
    else
        schema_close_untouched(file->db);
    file->db = NULL;
    database_files_free(&file->opened);
}

static void unlock(struct writer_file *file)
{
    if (file->lock_fd >= 0)
        close(file->lock_fd);
    file->lock_fd = -1;
}

void writer_file_release(struct writer_file *file)
{
    disconnect(file);
    unlock(file);
    file->is_history = false;
    file->condition = FILE_SOUND;
}

void writer_file_free(struct writer_file *file)
{
    writer_file_release(file);
    free(file->quarantine_path);
    free(file->path);
}

static void make_folders_for(const char *path)
{
    char *folder = alloc_string(path);
    for (char *slash = folder; *slash && (slash = strchr(slash + 1, '/'));) {
        *slash = '\0';
        mkdir(folder, 0750); /* if it matters that this fails, opening the file says why */
        *slash = '/';
    }
    free(folder);
}

/* Opens whatever is at the path, or a new file there, and keeps other daemons off it. Returns the
 * descriptor, or -1. Closing any descriptor of a file drops SQLite's locks on it, so it must stay
 * open until SQLite has closed the file. */
static int open_locked(struct writer_file *file)
{
    make_folders_for(file->path);
    int descriptor = open(file->path, O_RDWR | O_CREAT | O_CLOEXEC, FILE_MODE);
    if (descriptor >= 0 && flock(descriptor, LOCK_EX | LOCK_NB) == 0)
        return descriptor;
    file->unsuitable = errno == EWOULDBLOCK;
    TEXT_SET(file->error, "%s", file->unsuitable ? "another sdimon is using it" : strerror(errno));
    if (descriptor >= 0)
        close(descriptor);
    return -1;
}

/* After `db` has failed, and `error` has SQLite's account of it. */
static void judge(struct writer_file *file, sqlite3 *db, bool newly_connected)
{
    if (!damage_is_claimed(db))
        return;
    int disk_error = damage_disk_error(db);
    if (disk_error)
        TEXT_SET(file->error, "%s", sqlite3_errstr(SQLITE_IOERR));
    bool certain = newly_connected && !disk_error &&
                   (file->is_history || damage_may_be_history(file->lock_fd));
    file->condition = certain ? FILE_DAMAGED : FILE_SUSPECT;
}

/* After a new connection has failed: whether a disk that works would not have helped. */
static bool is_unsuitable(const struct writer_file *file, sqlite3 *db)
{
    int code = sqlite3_errcode(db);
    return (code == SQLITE_OK || code == SQLITE_ERROR || damage_is_claimed(db)) &&
           !damage_disk_error(db) && file->condition != FILE_DAMAGED;
}

bool writer_file_connect(struct writer_file *file)
{
    file->unsuitable = false;
    if (file->lock_fd < 0 && (file->lock_fd = open_locked(file)) < 0)
        return false;
    sqlite3 *db;
    sqlite3_stmt *statements[STATEMENTS] = {0};
    bool ready = schema_open(file->path, &db, file->error, sizeof file->error);
    file->is_history |= ready;
    for (size_t i = 0; ready && i < STATEMENTS; i++) {
        ready = sqlite3_prepare_v2(db, writer_sql[i], -1, &statements[i], NULL) == SQLITE_OK;
        if (!ready)
            TEXT_SET(file->error, "%s", sqlite3_errmsg(db));
    }
    if (!ready) {
        judge(file, db, true);
        file->unsuitable = is_unsuitable(file, db);
        finalize_all(statements);
        schema_close_untouched(db);
        return false;
    }
    /* Only now: with no connection left, SQLite would read its log anew, and could find there a
     * commit whose sync had failed, and which is about to be made again. */
    disconnect(file);
    file->db = db;
    sqlite3_progress_handler(db, STEPS_PER_PROGRESS, note_progress, file);
    database_files_note(&file->opened, file->path, sqlite3_db_filename(db, "main"));
    memcpy(file->statements, statements, sizeof statements);
    file->newly_connected = true;
    file->condition = FILE_SOUND;
    return true;
}

bool writer_file_end_transaction(struct writer_file *file, bool succeeded)
{
    bool committed = succeeded && row_execute(&(struct row){.statement = file->statements[COMMIT]});
    if (!committed) {
        TEXT_SET(file->error, "%s", sqlite3_errmsg(file->db));
        judge(file, file->db, file->newly_connected);
        sqlite3_exec(file->db, "ROLLBACK", NULL, NULL, NULL);
    }
    file->newly_connected = false;
    return committed;
}

static bool check(struct writer_file *file, sqlite3 *db, bool thorough)
{
    if (damage_search(db, thorough)) {
        file->condition = FILE_DAMAGED;
        TEXT_SET(file->error, "%s", sqlite3_errstr(SQLITE_CORRUPT));
    }
    return file->condition == FILE_DAMAGED;
}

bool writer_file_check_quickly(struct writer_file *file)
{
    struct stat status;
    return fstat(file->lock_fd, &status) == 0 && status.st_size <= MAX_BYTES_CHECKED_QUICKLY &&
           check(file, file->db, false);
}

bool writer_file_check_fully(struct writer_file *file)
{
    sqlite3 *db = query_connect(file->path);
    if (db) {
        sqlite3_progress_handler(db, STEPS_PER_PROGRESS, note_progress, file);
        check(file, db, true);
        sqlite3_close(db);
    }
    return file->condition == FILE_DAMAGED;
}

bool writer_file_quarantine(struct writer_file *file, int64_t now_ms)
{
    disconnect(file);
    char *quarantine_path = quarantine_move(file->path, QUARANTINE_DAMAGED, now_ms);
    if (!quarantine_path) {
        TEXT_SET(file->error, "it is damaged, and cannot be set aside: %s", strerror(errno));
        return false;
    }
    unlock(file);
    free(file->quarantine_path);
    file->quarantine_path = quarantine_path;
    file->condition = FILE_SOUND;
    return true;
}

static bool fail_with_errno(struct writer_file *file)
{
    TEXT_SET(file->error, "%s", strerror(errno));
    return false;
}

/* Leaves an empty file at the path, unless the open one is still there. */
static bool clear_place(struct writer_file *file, int64_t now_ms)
{
    /* So that a file that was only renamed is whole without its log. */
    sqlite3_wal_checkpoint_v2(file->db, NULL, SQLITE_CHECKPOINT_FULL, NULL, NULL);
    if (database_files_replaced(&file->opened)) {
        int other = open_locked(file);
        if (other < 0)
            return false;
        database_files_remove_log(&file->opened);
        char *name = quarantine_move(file->path, QUARANTINE_FOUND, now_ms);
        bool moved = name || fail_with_errno(file);
        free(name);
        close(other);
        if (!moved)
            return false;
    }
    if (access(file->path, F_OK) == 0)
        return true;
    int empty = open_locked(file);
    return empty >= 0 && close(empty) == 0;
}

bool writer_file_save_again(struct writer_file *file, int64_t now_ms)
{
    if (!clear_place(file, now_ms))
        return false;
    char *target = realpath(file->path, NULL);
    if (!target)
        return fail_with_errno(file);
    struct database_copy copy;
    const char *failure = database_copy_write(&copy, file->db, target, &file->progress);
    if (!failure) {
        flock(copy.descriptor, LOCK_EX | LOCK_NB);
        database_files_remove_log(&file->opened);
        failure = database_copy_publish(&copy, target);
    }
    if (failure) {
        TEXT_SET(file->error, "%s", failure);
    } else {
        /* Closing must not touch the copy's log, which will have the name that the old one had. */
        sqlite3_db_config(file->db, SQLITE_DBCONFIG_NO_CKPT_ON_CLOSE, 1, (int *)NULL);
        writer_file_release(file);
        file->lock_fd = copy.descriptor;
        copy.descriptor = -1;
    }
    database_copy_free(&copy);
    free(target);
    if (!failure)
        writer_file_connect(file); /* or else the next commit does */
    return !failure;
}
