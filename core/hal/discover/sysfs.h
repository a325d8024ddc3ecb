/* Reads sysfs, which reaches no device's registers.
 *
 * Ownership: plain values, but for a list. Threading: any thread. */
#pragma once

#include <limits.h>
#include <stdbool.h>
#include <stddef.h>

struct sysfs_path {
    char text[PATH_MAX];
};

/* Empty where there is none. */
struct sysfs_value {
    char text[256];
};

/* The names in a folder, with uio2 before uio10. */
struct sysfs_list {
    char **names;
    size_t count;
};

/* Empty if it would be too long. */
struct sysfs_path sysfs_path(const char *format, ...) __attribute__((format(printf, 1, 2)));

/* Trimmed, and made printable. */
struct sysfs_value sysfs_read(const char *folder, const char *attribute);

/* 0 where there is none. */
unsigned long sysfs_number(const char *folder, const char *attribute);

/* The last part of where a link leads. */
struct sysfs_value sysfs_link(const char *folder, const char *link);

/* Whether one of the device's "compatible" strings matches this shell pattern. */
bool sysfs_is_compatible(const char *device, const char *pattern);

/* Empty if there is no such folder. The caller frees it with sysfs_list_free(). */
struct sysfs_list sysfs_list(const char *folder, const char *pattern);
void sysfs_list_free(struct sysfs_list *list);

/* The name of the first member of a class that matches `pattern`, and belongs to this device. */
struct sysfs_value sysfs_child(const char *root, const char *class, const char *pattern,
                               const char *device);
