/* What a look at this machine has found: devices to watch, and notes on the rest.
 *
 * Ownership: an inventory starts zeroed but for `root`, which it borrows, and owns all else until
 * inventory_free(). Every text is made printable as it is added. Threading: one thread. */
#pragma once

#include <stdbool.h>
#include <stddef.h>

#include "core/model/channel.h"

enum { INVENTORY_MAX_CHANNELS = 8 };

/* A device to watch; or, without a `bus`, something that was only seen. */
struct inventory_entry {
    char *title;
    char **notes; /* sentences, and commands, which start with two spaces */
    size_t note_count;
    char id[ID_SIZE];
    char *bus;
    struct inventory_channel {
        char name[NAME_SIZE];
        char map[32]; /* empty on an input without registers */
    } channels[INVENTORY_MAX_CHANNELS];
    size_t channel_count;
};

struct inventory {
    const char *root; /* the folder that has sys/ and dev/; "" for this machine's */
    struct inventory_entry **entries;
    size_t count;
};

#define INVENTORY_PRINTF(format_at) __attribute__((format(printf, (format_at), (format_at) + 1)))

struct inventory_entry *inventory_add(struct inventory *inventory, const char *title, ...)
    INVENTORY_PRINTF(2);
void inventory_note(struct inventory_entry *entry, const char *note, ...) INVENTORY_PRINTF(2);

/* Makes the entry a device, with an id like `id` that is valid and its own. */
void inventory_offer(struct inventory *inventory, struct inventory_entry *entry, const char *kind,
                     const char *address, const char *id, ...) INVENTORY_PRINTF(5);

void inventory_add_channel(struct inventory_entry *entry, const char *map, const char *name, ...)
    INVENTORY_PRINTF(3);

void inventory_free(struct inventory *inventory);
