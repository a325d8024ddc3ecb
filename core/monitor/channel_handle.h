/* Names a channel for as long as it stays in the plant, whatever reloads do to its place. Whatever
 * refers to a channel from another thread, or may outlast a reload, holds one of these.
 *
 * Ownership: a table belongs to its plant. Threading: constant once made. */
#pragma once

#include <stdbool.h>
#include <stddef.h>
#include <stdint.h>

/* No number is used twice in a run, and none is 0. */
struct channel_handle {
    uint32_t number;
};

struct handle_table {
    struct channel_handle *of_place;
    struct handle_entry *sorted;
    size_t count;
    uint32_t last_number;
};

/* For `count` channels. `was` gives each one's place in `before`, or SIZE_MAX if it is new; both
 * are NULL for the first plant. */
struct handle_table handle_table_make(size_t count, const struct handle_table *before,
                                      const size_t *was);
void handle_table_free(struct handle_table *table);

/* Returns false if the channel has been removed. */
bool handle_table_find(const struct handle_table *table, struct channel_handle handle,
                       size_t *place);
