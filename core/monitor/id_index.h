/* Finds a plant's channel or device by its exact id, in logarithmic time.
 *
 * Ownership: id_index_free() frees it; it borrows the plant's ids.
 * Threading: constant once made. */
#pragma once

#include "core/monitor/plant.h"

struct id_entry {
    const char *id;
    size_t place;
};

struct id_index {
    struct id_entry *entries;
    size_t count;
};

struct id_index id_index_of_channels(const struct plant *plant);
struct id_index id_index_of_devices(const struct plant *plant);
void id_index_free(struct id_index *index);

/* Returns whether the id is there, and if so sets `place` to its place in the plant. */
bool id_index_find(const struct id_index *index, const char *id, size_t *place);
