#include "core/store/schema.h"

#include <sys/stat.h>

#include "core/base/alloc.h"
#include "core/base/text.h"
#include "core/model/counter.h"
#include "core/store/migrations.h"

enum { BUSY_TIMEOUT_MS = 2000 };

/* With "./" before it, SQLite takes neither ":memory:" nor "file:" for more than a name. */
char *schema_file_name(const char *path)
{
    return alloc_printf("%s%s", *path == '/' ? "" : "./", path);
}

static bool execute(sqlite3 *db, const char *sql)
{
    return sqlite3_exec(db, sql, NULL, NULL, NULL) == SQLITE_OK;
}

int schema_version(sqlite3 *db, char *error, size_t error_size)
{
    sqlite3_stmt *statement = NULL;
    sqlite3_prepare_v2(db,
                       "SELECT application_id, user_version, (SELECT count(*) FROM sqlite_schema) "
                       "FROM pragma_application_id, pragma_user_version",
                       -1, &statement, NULL);
    int version = -1;
    if (!statement || sqlite3_step(statement) != SQLITE_ROW) {
        text_format(error, error_size, "%s", sqlite3_errmsg(db));
    } else {
        int application = sqlite3_column_int(statement, 0);
        int found = sqlite3_column_int(statement, 1);
        bool empty = application == 0 && found == 0 && sqlite3_column_int(statement, 2) == 0;
        if (!empty && (application != SCHEMA_APPLICATION_ID || found < 1))
            text_format(error, error_size, "it is another program's database");
        else if (found > migration_count)
            text_format(error, error_size,
                        "a newer sdimon wrote it (format %d; this one reads up to %d)", found,
                        migration_count);
        else
            version = found;
    }
    sqlite3_finalize(statement);
    return version;
}

static bool migrate(sqlite3 *db, int version)
{
    if (version == migration_count)
        return true;
    bool done = execute(db, "BEGIN IMMEDIATE");
    for (; done && version < migration_count; version++)
        done = execute(db, migrations[version]);
    char stamp[96];
    TEXT_SET(stamp, "PRAGMA application_id = %d; PRAGMA user_version = %d; COMMIT",
             SCHEMA_APPLICATION_ID, migration_count);
    return done && execute(db, stamp);
}

/* So a new counter needs no new format: a release that lacks it leaves its columns alone. */
static bool add_counter_columns(sqlite3 *db)
{
    static const char *const tables[] = {"errored_seconds", "rollups"};
    bool done = true;
    for (size_t i = 0; done && i < COUNT_OF(tables) * PER_SECOND_COUNTERS; i++) {
        const char *table = tables[i / PER_SECOND_COUNTERS],
                   *name = counter_kinds[i % PER_SECOND_COUNTERS].name;
        char sql[160];
        TEXT_SET(sql, "SELECT %s FROM %s LIMIT 0", name, table);
        if (execute(db, sql))
            continue;
        TEXT_SET(sql, "ALTER TABLE %s ADD %s INTEGER NOT NULL DEFAULT 0", table, name);
        done = sqlite3_errcode(db) == SQLITE_ERROR && execute(db, sql);
    }
    return done;
}

void schema_close_untouched(sqlite3 *db)
{
    const char *path = db ? sqlite3_db_filename(db, "main") : NULL;
    struct stat log;
    if (path && *path && stat(sqlite3_filename_wal(path), &log) == 0 && log.st_size > 0)
        sqlite3_db_config(db, SQLITE_DBCONFIG_NO_CKPT_ON_CLOSE, 1, (int *)NULL);
    sqlite3_close(db);
}

bool schema_open(const char *path, sqlite3 **connection, char *error, size_t error_size)
{
    *error = '\0';
    int flags = SQLITE_OPEN_READWRITE | SQLITE_OPEN_CREATE | SQLITE_OPEN_NOMUTEX;
    bool opened = sqlite3_open_v2(path, connection, flags, NULL) == SQLITE_OK;
    sqlite3 *db = alloc_check(*connection);
    if (opened) {
        sqlite3_busy_timeout(db, BUSY_TIMEOUT_MS);
        int version = schema_version(db, error, error_size);
        if (version == 0) /* so that retention can give space back */
            execute(db, "PRAGMA auto_vacuum = INCREMENTAL");
        /* FULL syncs every commit, so that "durable" holds through a power cut. The cache
         * is small since the kernel has the same pages. */
        if (version >= 0 &&
            execute(db, "PRAGMA journal_mode = WAL; PRAGMA synchronous = FULL; "
                        "PRAGMA journal_size_limit = 8388608; PRAGMA cache_size = -384") &&
            migrate(db, version) && add_counter_columns(db))
            return true;
    }
    if (!*error)
        text_format(error, error_size, "%s", sqlite3_errmsg(db));
    return false;
}
