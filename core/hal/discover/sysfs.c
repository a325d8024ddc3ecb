#include "core/hal/discover/sysfs.h"

#include <dirent.h>
#include <fcntl.h>
#include <fnmatch.h>
#include <stdarg.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <unistd.h>

#include "core/base/alloc.h"
#include "core/base/text.h"

struct sysfs_path sysfs_path(const char *format, ...)
{
    struct sysfs_path path;
    va_list arguments;
    va_start(arguments, format);
    if (vsnprintf(path.text, sizeof path.text, format, arguments) >= PATH_MAX)
        *path.text = '\0';
    va_end(arguments);
    return path;
}

/* Returns the length of what it read, which it ends with a NUL. */
static size_t read_bytes(const char *folder, const char *attribute, char *bytes, size_t size)
{
    int file = open(sysfs_path("%s/%s", folder, attribute).text, O_RDONLY | O_NONBLOCK | O_CLOEXEC);
    ssize_t count = file < 0 ? 0 : read(file, bytes, size - 1);
    if (file >= 0)
        close(file);
    size_t length = count > 0 ? (size_t)count : 0;
    bytes[length] = '\0';
    return length;
}

struct sysfs_value sysfs_read(const char *folder, const char *attribute)
{
    struct sysfs_value raw, value;
    read_bytes(folder, attribute, raw.text, sizeof raw.text);
    TEXT_SET(value.text, "%s", text_trim(raw.text));
    return value;
}

unsigned long sysfs_number(const char *folder, const char *attribute)
{
    return strtoul(sysfs_read(folder, attribute).text, NULL, 0);
}

struct sysfs_value sysfs_link(const char *folder, const char *link)
{
    char real[PATH_MAX];
    struct sysfs_value name = {""};
    if (realpath(sysfs_path("%s/%s", folder, link).text, real))
        TEXT_SET(name.text, "%s", basename(real));
    return name;
}

bool sysfs_is_compatible(const char *device, const char *pattern)
{
    char strings[1024];
    size_t length = read_bytes(device, "of_node/compatible", strings, sizeof strings);
    for (size_t at = 0; at < length; at += strlen(strings + at) + 1)
        if (fnmatch(pattern, strings + at, FNM_EXTMATCH) == 0)
            return true;
    return false;
}

struct sysfs_list sysfs_list(const char *folder, const char *pattern)
{
    struct sysfs_list list = {0};
    struct dirent **found = NULL;
    int count = scandir(folder, &found, NULL, versionsort);
    for (int i = 0; i < count; i++) {
        if (*found[i]->d_name != '.' && fnmatch(pattern, found[i]->d_name, FNM_EXTMATCH) == 0) {
            list.names = alloc_append(list.names, list.count, sizeof *list.names);
            list.names[list.count++] = alloc_string(found[i]->d_name);
        }
        free(found[i]);
    }
    free(found);
    return list;
}

void sysfs_list_free(struct sysfs_list *list)
{
    for (size_t i = 0; i < list->count; i++)
        free(list->names[i]);
    free(list->names);
    *list = (struct sysfs_list){0};
}

struct sysfs_value sysfs_child(const char *root, const char *class, const char *pattern,
                               const char *device)
{
    struct sysfs_value child = {""};
    struct sysfs_path folder = sysfs_path("%s/sys/class/%s", root, class);
    struct sysfs_list members = sysfs_list(folder.text, pattern);
    for (size_t i = 0; i < members.count && !*child.text; i++)
        if (strcmp(sysfs_link(folder.text, sysfs_path("%s/device", members.names[i]).text).text,
                   device) == 0)
            TEXT_SET(child.text, "%s", members.names[i]);
    sysfs_list_free(&members);
    return child;
}
