#include "daemon/notify/outbox/outbox_file.h"

#include "core/base/text.h"

#define APPLICATION_ID 1396983618 /* "SDOB" */
#define FORMAT 1
#define QUOTED(number) #number
#define SQL_NUMBER(number) QUOTED(number)

enum { BUSY_TIMEOUT_MS = 1000 };

static bool execute(struct outbox_file *file, const char *sql)
{
    return sqlite3_exec(file->db, sql, NULL, NULL, NULL) == SQLITE_OK;
}

static sqlite3_stmt *prepare(struct outbox_file *file, const char *sql)
{
    sqlite3_stmt *statement = NULL;
    sqlite3_prepare_v2(file->db, sql, -1, &statement, NULL);
    return statement;
}

void outbox_file_close(struct outbox_file *file)
{
    sqlite3_close_v2(file->db);
    file->db = NULL;
    database_files_free(&file->opened);
}

bool outbox_file_close_if_moved(struct outbox_file *file)
{
    if (!database_files_moved(&file->opened))
        return false;
    database_files_remove_log(&file->opened);
    outbox_file_close(file);
    return true;
}

/* Closing rolls back, and lets the next attempt find a file that was put right meanwhile. */
static bool fail(struct outbox_file *file, const char *why)
{
    TEXT_SET(file->error, "%s", why ? why : sqlite3_errmsg(file->db));
    outbox_file_close(file);
    return false;
}

static bool open_file(struct outbox_file *file)
{
    if (file->db)
        return true;
    if (sqlite3_open(file->path, &file->db) != SQLITE_OK)
        return fail(file, NULL);
    sqlite3_busy_timeout(file->db, BUSY_TIMEOUT_MS);
    sqlite3_stmt *stamp =
        prepare(file, "SELECT application_id, user_version, (SELECT count(*) FROM sqlite_master) "
                      "FROM pragma_application_id, pragma_user_version");
    bool read = stamp && sqlite3_step(stamp) == SQLITE_ROW;
    int application = read ? sqlite3_column_int(stamp, 0) : 0;
    int format = read ? sqlite3_column_int(stamp, 1) : 0;
    bool empty = read && !application && !format && !sqlite3_column_int(stamp, 2);
    sqlite3_finalize(stamp);
    if (!read)
        return fail(file, NULL);
    if (!empty && application != APPLICATION_ID)
        return fail(file, "it is not an sdimon outbox");
    if (format > FORMAT)
        return fail(file, "a newer sdimon wrote it");
    static const char create[] =
        "BEGIN; CREATE TABLE entries (key TEXT PRIMARY KEY, text TEXT NOT NULL);"
        "PRAGMA application_id = " SQL_NUMBER(APPLICATION_ID) ";"
                                                              "PRAGMA user_version = " SQL_NUMBER(
                                                                  FORMAT) "; COMMIT";
    if (!execute(file, "PRAGMA journal_mode = WAL; PRAGMA synchronous = FULL; "
                       "PRAGMA journal_size_limit = 4194304") ||
        (empty && !execute(file, create)))
        return fail(file, NULL);
    database_files_note(&file->opened, file->path, sqlite3_db_filename(file->db, "main"));
    return true;
}

bool outbox_file_read(struct outbox_file *file, json_t *entries)
{
    if (!open_file(file))
        return false;
    sqlite3_stmt *rows = prepare(file, "SELECT key, text FROM entries ORDER BY key");
    int step = SQLITE_ERROR;
    while (rows && (step = sqlite3_step(rows)) == SQLITE_ROW)
        json_object_set_new(entries, (const char *)sqlite3_column_text(rows, 0),
                            json_string((const char *)sqlite3_column_text(rows, 1)));
    sqlite3_finalize(rows);
    return step == SQLITE_DONE || fail(file, NULL);
}

static bool write_change(struct outbox_file *file, const char *key, const char *text)
{
    sqlite3_stmt *statement = prepare(file, text ? "REPLACE INTO entries VALUES (?, ?)"
                                                 : "DELETE FROM entries WHERE key = ?");
    if (!statement)
        return false;
    sqlite3_bind_text(statement, 1, key, -1, SQLITE_STATIC);
    if (text)
        sqlite3_bind_text(statement, 2, text, -1, SQLITE_STATIC);
    sqlite3_step(statement);
    return sqlite3_finalize(statement) == SQLITE_OK;
}

bool outbox_file_write(struct outbox_file *file, json_t *changes, bool replace)
{
    if (!open_file(file))
        return false;
    bool good = execute(file, replace ? "BEGIN IMMEDIATE; DELETE FROM entries" : "BEGIN IMMEDIATE");
    const char *key;
    json_t *value;
    json_object_foreach (changes, key, value)
        good = good && write_change(file, key, json_string_value(value));
    return (good && execute(file, "COMMIT")) || fail(file, NULL);
}
