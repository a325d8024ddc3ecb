/* Numbers filed under names, to find those of a name in any letter case.
 *
 * Ownership: zeroed to start; it borrows the names, and name_table_free() frees the rest.
 * Threading: one thread. */
#pragma once

#include <stddef.h>

struct name_table {
    struct name_entry {
        const char *name;
        size_t length, number;
    } * entries;
    size_t count;
};

/* Files the number under each name of a list that is split on commas. */
void name_table_add(struct name_table *table, const char *list, size_t number);

/* Call after the last name_table_add(), and before the first name_table_find(). */
void name_table_sort(struct name_table *table);

/* Returns how many entries have this name. They start at `*first`, with the lowest number. */
size_t name_table_find(const struct name_table *table, const char *name, size_t length,
                       const struct name_entry **first);

void name_table_free(struct name_table *table);

/* Steps through such a list: `name` and `length` are each name's in turn. */
#define FOR_EACH_NAME(name, length, list)                                                          \
    for ((name) = (list); ((length) = strcspn(name, ","));                                         \
         (name) += (length) + ((name)[length] == ','))
