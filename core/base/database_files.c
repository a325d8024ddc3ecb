#include "core/base/database_files.h"

#include <errno.h>
#include <stdlib.h>
#include <sys/stat.h>
#include <unistd.h>

#include "core/base/alloc.h"

void database_files_note(struct database_files *files, const char *path, const char *real_path)
{
    static const char *const endings[DATABASE_FILES] = {"", "-wal", "-shm"};
    database_files_free(files);
    for (size_t i = 0; i < DATABASE_FILES; i++) {
        char *name = alloc_printf("%s%s", i == DATABASE_MAIN ? path : real_path, endings[i]);
        struct stat status;
        bool exists = stat(name, &status) == 0;
        files->of[i] =
            (struct database_file){name, exists ? status.st_dev : 0, exists ? status.st_ino : 0};
    }
}

void database_files_free(struct database_files *files)
{
    for (size_t i = 0; i < DATABASE_FILES; i++)
        free(files->of[i].path);
    *files = (struct database_files){0};
}

static bool has_moved(const struct database_file *file)
{
    struct stat status;
    if (stat(file->path, &status) != 0)
        return errno == ENOENT || errno == ENOTDIR;
    return status.st_dev != file->device || status.st_ino != file->inode;
}

bool database_files_moved(const struct database_files *files)
{
    /* A file system on which SQLite cannot keep a log has none to lose. */
    for (size_t i = 0; i < DATABASE_FILES && files->of[i].path; i++)
        if ((i == DATABASE_MAIN || files->of[i].inode) && has_moved(&files->of[i]))
            return true;
    return false;
}

bool database_files_replaced(const struct database_files *files)
{
    const struct database_file *file = &files->of[DATABASE_MAIN];
    struct stat status;
    return has_moved(file) && stat(file->path, &status) == 0 && status.st_size > 0;
}

void database_files_remove_log(const struct database_files *files)
{
    bool replaced = database_files_replaced(files);
    for (size_t i = DATABASE_MAIN + 1; i < DATABASE_FILES; i++)
        if (!replaced || !has_moved(&files->of[i]))
            unlink(files->of[i].path);
}
