#include "core/store/recover/backup.h"

#include <errno.h>
#include <glib.h>
#include <stdlib.h>
#include <string.h>
#include <sys/stat.h>
#include <unistd.h>

#include "core/base/alloc.h"
#include "core/base/text.h"
#include "core/store/read/query.h"
#include "core/store/recover/database_copy.h"
#include "core/store/row.h"
#include "core/store/schema.h"

struct source {
    sqlite3 *db;
    bool immutable;     /* it is read without its locks, so it must stay as it is */
    struct stat before; /* if immutable */
};

static bool has_log(sqlite3 *db)
{
    return access(sqlite3_filename_wal(sqlite3_db_filename(db, "main")), F_OK) == 0;
}

/* A stopped daemon leaves no write-ahead log, and SQLite would have to make one to read the file,
 * which takes the right to write in its folder. A file that it takes for immutable needs none. */
static void reopen_immutable(struct source *source)
{
    const char *path = sqlite3_db_filename(source->db, "main");
    char *escaped = g_uri_escape_string(path, NULL, FALSE);
    char *uri = alloc_printf("file:%s?immutable=1", escaped);
    source->immutable = !has_log(source->db) && stat(path, &source->before) == 0;
    if (source->immutable) {
        sqlite3_close(source->db);
        sqlite3_open_v2(uri, &source->db, SQLITE_OPEN_READONLY | SQLITE_OPEN_URI, NULL);
    }
    free(uri);
    g_free(escaped);
}

/* A daemon that starts meanwhile writes to its log, and later to the file itself. */
static bool has_changed(const struct source *source)
{
    struct stat now;
    return source->immutable &&
           (has_log(source->db) || stat(sqlite3_db_filename(source->db, "main"), &now) != 0 ||
            now.st_mtim.tv_sec != source->before.st_mtim.tv_sec ||
            now.st_mtim.tv_nsec != source->before.st_mtim.tv_nsec);
}

static bool open_history(const char *history, struct source *source, char *error, size_t error_size)
{
    char *path = schema_file_name(history), why[DETAIL_SIZE] = "it is empty";
    *source = (struct source){.db = access(path, R_OK) == 0 ? query_connect(path) : NULL};
    if (source->db)
        reopen_immutable(source);
    else
        TEXT_SET(why, "%s", strerror(errno));
    free(path);
    if (source->db && schema_version(source->db, why, sizeof why) > 0) {
        sqlite3_progress_handler(source->db, 0, NULL, NULL);
        return true;
    }
    text_format(error, error_size, "cannot read the history %s: %s", history, why);
    sqlite3_close(source->db);
    return false;
}

/* Returns NULL, or why it failed. One read transaction holds up no writer of a write-ahead log. */
static const char *write_copy(const struct source *source, struct database_copy *copy,
                              const char *target)
{
    const char *failure = database_copy_begin(copy, target);
    if (failure)
        return failure;
    struct row vacuum = row_prepare(source->db, "VACUUM INTO ?");
    row_put_text(&vacuum, copy->draft);
    sqlite3_step(vacuum.statement);
    failure = row_finalize(&vacuum) ? NULL : sqlite3_errmsg(source->db);
    if (has_changed(source))
        return "a daemon has started on the history meanwhile. Try again";
    if (failure)
        return failure;
    return fsync(copy->descriptor) == 0 ? database_copy_publish(copy, target) : strerror(errno);
}

/* A log beside it would be played into the copy. */
static bool is_in_use(const char *history, const char *copy)
{
    struct stat original, target, log;
    char *log_path = alloc_printf("%s-wal", copy);
    bool copy_has_log = stat(log_path, &log) == 0;
    free(log_path);
    return copy_has_log || (stat(history, &original) == 0 && stat(copy, &target) == 0 &&
                            original.st_dev == target.st_dev && original.st_ino == target.st_ino);
}

bool backup_make(const char *history, const char *copy, char *error, size_t error_size)
{
    struct source source;
    if (!open_history(history, &source, error, error_size))
        return false;
    char *name = schema_file_name(copy);
    struct database_copy draft = {.descriptor = -1};
    const char *failure =
        is_in_use(history, copy) ? "it is a history in use" : write_copy(&source, &draft, name);
    if (failure)
        text_format(error, error_size, "cannot write %s: %s", copy, failure);
    database_copy_free(&draft);
    free(name);
    sqlite3_close(source.db);
    return !failure;
}
