#include "core/store/recover/quarantine.h"

#include <dirent.h>
#include <errno.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <sys/stat.h>
#include <time.h>

#include "core/base/alloc.h"
#include "core/base/moment.h"

/* The log goes first: left beside a new, empty history, SQLite would delete it. */
static const char *const endings[] = {"-wal", "-shm", ""};

static bool is_taken(const char *path)
{
    bool taken = false;
    for (size_t i = 0; i < COUNT_OF(endings); i++) {
        char *name = alloc_printf("%s%s", path, endings[i]);
        taken |= lstat(name, &(struct stat){0}) == 0;
        free(name);
    }
    return taken;
}

static char *unused_name(const char *path, const char *why, int64_t now_ms)
{
    char stamp[32] = "";
    struct tm utc;
    if (gmtime_r(&(time_t){(time_t)(now_ms / MS_PER_S)}, &utc))
        strftime(stamp, sizeof stamp, "%Y%m%dT%H%M%SZ", &utc);
    char *name = alloc_printf("%s.%s-%s", path, why, stamp);
    for (int number = 2; is_taken(name); number++) {
        free(name);
        name = alloc_printf("%s.%s-%s.%d", path, why, stamp, number);
    }
    return name;
}

/* Returns 0 or an errno. */
static int move(const char *from, const char *to, const char *ending)
{
    char *old = alloc_printf("%s%s", from, ending), *new = alloc_printf("%s%s", to, ending);
    int error = rename(old, new) == 0 || errno == ENOENT ? 0 : errno;
    free(new);
    free(old);
    return error;
}

char *quarantine_move(const char *path, const char *why, int64_t now_ms)
{
    char *real = realpath(path, NULL);
    if (!real)
        return NULL;
    char *name = unused_name(real, why, now_ms);
    size_t moved = 0;
    int error = 0;
    while (moved < COUNT_OF(endings) && !(error = move(real, name, endings[moved])))
        moved++;
    if (error) {
        while (moved--)
            move(name, real, endings[moved]);
        free(name);
        name = NULL;
    }
    free(real);
    errno = error;
    return name;
}

bool quarantine_exists(const char *path)
{
    char *real = realpath(path, NULL);
    if (!real)
        return false;
    char *name = strrchr(real, '/') + 1, *start = alloc_printf("%s." QUARANTINE_DAMAGED "-", name);
    *name = '\0';
    DIR *folder = opendir(real);
    bool found = false;
    for (const struct dirent *entry; folder && !found && (entry = readdir(folder));)
        found = strncmp(entry->d_name, start, strlen(start)) == 0;
    if (folder)
        closedir(folder);
    free(start);
    free(real);
    return found;
}
