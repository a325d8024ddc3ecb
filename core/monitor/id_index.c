#include "core/monitor/id_index.h"

#include <stdlib.h>
#include <string.h>

#include "core/base/alloc.h"

static int compare_ids(const void *a, const void *b)
{
    return strcmp(((const struct id_entry *)a)->id, ((const struct id_entry *)b)->id);
}

static struct id_index make(const struct plant *plant, size_t count, bool of_channels)
{
    struct id_index index = {alloc_zeroed(count, sizeof *index.entries), count};
    for (size_t i = 0; i < count; i++)
        index.entries[i] =
            (struct id_entry){of_channels ? plant->channels[i].setup.id : plant->devices[i].id, i};
    qsort(index.entries, count, sizeof *index.entries, compare_ids);
    return index;
}

struct id_index id_index_of_channels(const struct plant *plant)
{
    return make(plant, plant->channel_count, true);
}

struct id_index id_index_of_devices(const struct plant *plant)
{
    return make(plant, plant->device_count, false);
}

void id_index_free(struct id_index *index)
{
    free(index->entries);
}

bool id_index_find(const struct id_index *index, const char *id, size_t *place)
{
    const struct id_entry *found = bsearch(&(struct id_entry){.id = id}, index->entries,
                                           index->count, sizeof *found, compare_ids);
    if (found)
        *place = found->place;
    return found;
}
