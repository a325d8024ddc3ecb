#include "core/store/recover/backup.h"

#include <errno.h>
#include <fcntl.h>
#include <libgen.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <sys/stat.h>
#include <unistd.h>

#include "core/base/alloc.h"
#include "core/base/text.h"
#include "core/store/read/query.h"
#include "core/store/row.h"
#include "core/store/schema.h"

struct source {
    sqlite3 *db;
    bool at_rest;       /* it is read without its locks, so it must stay as it is */
    struct stat before; /* if at rest */
};

static bool has_log(sqlite3 *db)
{
    return access(sqlite3_filename_wal(sqlite3_db_filename(db, "main")), F_OK) == 0;
}

/* A stopped daemon leaves no write-ahead log, and SQLite would have to make one to read the file,
 * which takes the right to write in its folder. A file that it takes for immutable needs none. */
static void reopen_at_rest(struct source *source)
{
    const char *path = sqlite3_db_filename(source->db, "main");
    sqlite3_str *uri = sqlite3_str_new(NULL);
    sqlite3_str_appendall(uri, "file:");
    for (const char *at = path; *at; at++)
        sqlite3_str_appendf(uri, "%%%02X", (unsigned char)*at);
    sqlite3_str_appendall(uri, "?immutable=1");
    char *text = alloc_check(sqlite3_str_finish(uri));
    source->at_rest = !has_log(source->db) && stat(path, &source->before) == 0;
    if (source->at_rest) {
        sqlite3_close(source->db);
        sqlite3_open_v2(text, &source->db, SQLITE_OPEN_READONLY | SQLITE_OPEN_URI, NULL);
    }
    sqlite3_free(text);
}

/* A daemon that starts meanwhile writes to its log, and later to the file itself. */
static bool has_changed(const struct source *source)
{
    struct stat now;
    return source->at_rest &&
           (has_log(source->db) || stat(sqlite3_db_filename(source->db, "main"), &now) != 0 ||
            now.st_mtim.tv_sec != source->before.st_mtim.tv_sec ||
            now.st_mtim.tv_nsec != source->before.st_mtim.tv_nsec);
}

static bool open_history(const char *history, struct source *source, char *error, size_t error_size)
{
    char *path = schema_file_name(history), why[DETAIL_SIZE] = "it is empty";
    *source = (struct source){.db = access(path, R_OK) == 0 ? query_connect(path) : NULL};
    if (source->db)
        reopen_at_rest(source);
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

static void sync_folder_of(char *path)
{
    int folder = open(dirname(path), O_RDONLY | O_DIRECTORY | O_CLOEXEC);
    if (folder >= 0) {
        fsync(folder);
        close(folder);
    }
}

/* Returns NULL, or why it failed. One read transaction holds up no writer of a write-ahead log. */
static const char *write_copy(const struct source *source, char *draft, const char *copy)
{
    sqlite3 *db = source->db;
    int file = mkostemp(draft, O_CLOEXEC);
    if (file < 0)
        return strerror(errno);
    struct row vacuum = row_prepare(db, "VACUUM INTO ?");
    row_put_text(&vacuum, draft);
    sqlite3_step(vacuum.statement);
    const char *failure = row_finalize(&vacuum) ? NULL : sqlite3_errmsg(db);
    if (has_changed(source))
        failure = "a daemon has started on the history meanwhile. Try again";
    fchmod(file, 0640); /* a memory stick may have no modes */
    if (!failure && (fsync(file) != 0 || rename(draft, copy) != 0))
        failure = strerror(errno);
    close(file);
    if (failure)
        unlink(draft);
    else
        sync_folder_of(draft);
    return failure;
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
    char *name = schema_file_name(copy), *draft = alloc_printf("%s.partial-XXXXXX", name);
    const char *failure =
        is_in_use(history, copy) ? "it is a history in use" : write_copy(&source, draft, copy);
    if (failure)
        text_format(error, error_size, "cannot write %s: %s", copy, failure);
    free(draft);
    free(name);
    sqlite3_close(source.db);
    return !failure;
}
