#include "core/store/recover/database_copy.h"

#include <errno.h>
#include <fcntl.h>
#include <libgen.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <sys/stat.h>
#include <unistd.h>

#include "core/base/alloc.h"

enum { PAGES_IN_A_STEP = 256 };

/* Returns an SQLite result code. Each step is synced, so that no long sync at the end passes for a
 * disk that hangs. */
static int copy_pages(sqlite3 *from, sqlite3 *to, int descriptor, _Atomic unsigned *progress)
{
    sqlite3_exec(to, "PRAGMA journal_mode = OFF", NULL, NULL, NULL);
    sqlite3_backup *backup = sqlite3_backup_init(to, "main", from, "main");
    if (!backup)
        return sqlite3_errcode(to);
    int result;
    while ((result = sqlite3_backup_step(backup, PAGES_IN_A_STEP)) == SQLITE_OK) {
        if (fdatasync(descriptor) != 0) {
            result = SQLITE_IOERR;
            break;
        }
        ++*progress;
    }
    sqlite3_backup_finish(backup);
    return result == SQLITE_DONE ? SQLITE_OK : result;
}

const char *database_copy_begin(struct database_copy *copy, const char *target)
{
    char *draft = alloc_printf("%s.partial-XXXXXX", target);
    *copy = (struct database_copy){.descriptor = mkostemp(draft, O_CLOEXEC)};
    if (copy->descriptor < 0) {
        const char *cause = strerror(errno);
        free(draft);
        return cause;
    }
    copy->draft = draft;
    fchmod(copy->descriptor, 0640); /* a memory stick may have no modes */
    return NULL;
}

const char *database_copy_write(struct database_copy *copy, sqlite3 *db, const char *target,
                                _Atomic unsigned *progress)
{
    const char *failure = database_copy_begin(copy, target);
    if (failure)
        return failure;
    sqlite3 *to;
    int result = sqlite3_open_v2(copy->draft, &to, SQLITE_OPEN_READWRITE, NULL);
    if (result == SQLITE_OK)
        result = copy_pages(db, to, copy->descriptor, progress);
    sqlite3_close(to);
    if (result != SQLITE_OK)
        return sqlite3_errstr(result);
    return fsync(copy->descriptor) == 0 ? NULL : strerror(errno);
}

const char *database_copy_publish(struct database_copy *copy, const char *target)
{
    if (rename(copy->draft, target) != 0)
        return strerror(errno);
    int folder = open(dirname(copy->draft), O_RDONLY | O_DIRECTORY | O_CLOEXEC);
    if (folder >= 0) {
        fsync(folder);
        close(folder);
    }
    free(copy->draft);
    copy->draft = NULL;
    return NULL;
}

void database_copy_free(struct database_copy *copy)
{
    if (copy->draft)
        unlink(copy->draft);
    if (copy->descriptor >= 0)
        close(copy->descriptor);
    free(copy->draft);
}
