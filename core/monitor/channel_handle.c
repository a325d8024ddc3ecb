#include "core/monitor/channel_handle.h"

#include <stdlib.h>

#include "core/base/alloc.h"

struct handle_entry {
    uint32_t number;
    size_t place;
};

static int compare_numbers(const void *a, const void *b)
{
    const struct handle_entry *first = a, *second = b;
    return (first->number > second->number) - (first->number < second->number);
}

struct handle_table handle_table_make(size_t count, const struct handle_table *before,
                                      const size_t *was)
{
    struct handle_table table = {alloc_zeroed(count, sizeof *table.of_place),
                                 alloc_zeroed(count, sizeof *table.sorted), count,
                                 before ? before->last_number : 0};
    for (size_t i = 0; i < count; i++) {
        table.of_place[i].number =
            before && was[i] != SIZE_MAX ? before->of_place[was[i]].number : ++table.last_number;
        table.sorted[i] = (struct handle_entry){table.of_place[i].number, i};
    }
    qsort(table.sorted, count, sizeof *table.sorted, compare_numbers);
    return table;
}

void handle_table_free(struct handle_table *table)
{
    free(table->of_place);
    free(table->sorted);
}

bool handle_table_find(const struct handle_table *table, struct channel_handle handle,
                       size_t *place)
{
    const struct handle_entry *found =
        bsearch(&(struct handle_entry){.number = handle.number}, table->sorted, table->count,
                sizeof *found, compare_numbers);
    if (found)
        *place = found->place;
    return found;
}
