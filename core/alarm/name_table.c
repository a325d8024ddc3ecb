#include "core/alarm/name_table.h"

#include <stdlib.h>
#include <string.h>
#include <strings.h>

#include "core/base/alloc.h"

void name_table_add(struct name_table *table, const char *list, size_t number)
{
    const char *name;
    size_t length;
    FOR_EACH_NAME (name, length, list) {
        table->entries = alloc_append(table->entries, table->count, sizeof *table->entries);
        table->entries[table->count++] = (struct name_entry){name, length, number};
    }
}

static int compare_names(const struct name_entry *a, const struct name_entry *b)
{
    if (a->length != b->length)
        return a->length < b->length ? -1 : 1;
    return strncasecmp(a->name, b->name, a->length);
}

static int compare_entries(const void *first, const void *second)
{
    const struct name_entry *a = first, *b = second;
    int order = compare_names(a, b);
    return order ? order : (a->number > b->number) - (a->number < b->number);
}

void name_table_sort(struct name_table *table)
{
    if (table->count)
        qsort(table->entries, table->count, sizeof *table->entries, compare_entries);
}

/* How many entries come before the name, or with `inclusive`, before it or under it. */
static size_t rank_of(const struct name_table *table, const struct name_entry *wanted,
                      int inclusive)
{
    size_t low = 0, high = table->count;
    while (low < high) {
        size_t middle = (low + high) / 2;
        if (compare_names(&table->entries[middle], wanted) < inclusive)
            low = middle + 1;
        else
            high = middle;
    }
    return low;
}

size_t name_table_find(const struct name_table *table, const char *name, size_t length,
                       const struct name_entry **first)
{
    struct name_entry wanted = {name, length, 0};
    size_t start = rank_of(table, &wanted, 0), count = rank_of(table, &wanted, 1) - start;
    *first = count ? &table->entries[start] : NULL;
    return count;
}

void name_table_free(struct name_table *table)
{
    free(table->entries);
}
