#include "core/store/recover/damage.h"

#include <errno.h>
#include <stdint.h>
#include <string.h>
#include <sys/stat.h>
#include <unistd.h>

#include "core/base/text.h"
#include "core/sdi/kernel/bytes.h"
#include "core/store/migrations.h"
#include "core/store/row.h"
#include "core/store/schema.h"

/* The last row id is the one value that SQLite before 3.44 lets us keep with a connection. */
#define REMEMBERED INT64_MIN

/* From SQLite's "Database File Format". */
#define MAGIC "SQLite format 3"
enum { PAGE_BYTES = 4096, USER_VERSION_AT = 60, APPLICATION_ID_AT = 68 };

bool damage_is_claimed(sqlite3 *db)
{
    return sqlite3_errcode(db) == SQLITE_CORRUPT || sqlite3_errcode(db) == SQLITE_NOTADB;
}

int damage_disk_error(sqlite3 *db)
{
    int error = 0;
    sqlite3_file *log = NULL;
    if (sqlite3_file_control(db, "main", SQLITE_FCNTL_LAST_ERRNO, &error) != SQLITE_OK)
        return sqlite3_system_errno(db) ? sqlite3_system_errno(db) : EIO; /* it never opened */
    sqlite3_file_control(db, "main", SQLITE_FCNTL_JOURNAL_POINTER, &log);
    if (!error && log && log->pMethods)
        log->pMethods->xFileControl(log, SQLITE_FCNTL_LAST_ERRNO, &error);
    return error;
}

void damage_remember(sqlite3 *db)
{
    if (damage_is_claimed(db))
        sqlite3_set_last_insert_rowid(db, REMEMBERED);
}

bool damage_was_met(sqlite3 *db)
{
    bool remembered = sqlite3_last_insert_rowid(db) == REMEMBERED;
    if (remembered)
        sqlite3_set_last_insert_rowid(db, 0);
    return (remembered || damage_is_claimed(db)) && !damage_disk_error(db);
}

bool damage_search(sqlite3 *db, bool thorough)
{
    struct row check =
        row_prepare(db, thorough ? "PRAGMA integrity_check(1)" : "PRAGMA quick_check(1)");
    bool found = check.statement && sqlite3_step(check.statement) == SQLITE_ROW
                     ? strcmp(row_get_text(&check), "ok") != 0
                     : damage_is_claimed(db);
    row_finalize(&check);
    return found && !damage_disk_error(db);
}

bool damage_may_be_history(int descriptor)
{
    uint8_t page[PAGE_BYTES] = {0};
    struct stat file;
    if (fstat(descriptor, &file) != 0 || pread(descriptor, page, sizeof page, 0) < 0)
        return false;
    if (memcmp(page, MAGIC, sizeof MAGIC) == 0)
        return load_be32(page + APPLICATION_ID_AT) == SCHEMA_APPLICATION_ID &&
               load_be32(page + USER_VERSION_AT) <= (uint32_t)migration_count;
    /* The header is gone. A path that names some other file by mistake seldom has this shape. */
    bool is_text = text_utf8_prefix((const char *)page, sizeof page) > sizeof page - 4;
    return !is_text && file.st_size > PAGE_BYTES && file.st_size % PAGE_BYTES == 0;
}
