#include "core/hal/discover/inventory.h"

#include <glib.h>
#include <stdarg.h>
#include <stdio.h>
#include <stdlib.h>

#include "core/base/alloc.h"
#include "core/base/text.h"

/* It leaves room for a number that tells twins apart, and for a channel's. */
enum { MAX_ID_STEM = ID_SIZE - 16, TEXT_SIZE = 1024 };

#define FORMAT_INTO(array, format)                                                                 \
    do {                                                                                           \
        va_list arguments;                                                                         \
        va_start(arguments, format);                                                               \
        vsnprintf(array, sizeof(array), format, arguments);                                        \
        va_end(arguments);                                                                         \
        text_make_printable(array);                                                                \
    } while (0)

struct inventory_entry *inventory_add(struct inventory *inventory, const char *title, ...)
{
    char text[TEXT_SIZE];
    FORMAT_INTO(text, title);
    struct inventory_entry *entry = alloc_zeroed(1, sizeof *entry);
    entry->title = alloc_string(text);
    inventory->entries =
        alloc_append(inventory->entries, inventory->count, sizeof(struct inventory_entry *));
    return inventory->entries[inventory->count++] = entry;
}

void inventory_note(struct inventory_entry *entry, const char *note, ...)
{
    char text[TEXT_SIZE];
    FORMAT_INTO(text, note);
    entry->notes = alloc_append(entry->notes, entry->note_count, sizeof *entry->notes);
    entry->notes[entry->note_count++] = alloc_string(text);
}

static bool is_taken(const struct inventory *inventory, const struct inventory_entry *entry)
{
    for (size_t i = 0; i < inventory->count; i++)
        if (inventory->entries[i] != entry && strcasecmp(inventory->entries[i]->id, entry->id) == 0)
            return true;
    return false;
}

void inventory_offer(struct inventory *inventory, struct inventory_entry *entry, const char *kind,
                     const char *address, const char *id, ...)
{
    char stem[MAX_ID_STEM];
    FORMAT_INTO(stem, id);
    g_strcanon(stem, G_CSET_a_2_z G_CSET_A_2_Z G_CSET_DIGITS "_.", '-');
    TEXT_SET(entry->id, "%s", stem);
    for (unsigned twin = 2; is_taken(inventory, entry); twin++)
        TEXT_SET(entry->id, "%s-%u", stem, twin);
    entry->bus = text_make_printable(alloc_printf("%s:%s", kind, address));
}

void inventory_add_channel(struct inventory_entry *entry, const char *map, const char *name, ...)
{
    if (entry->channel_count == INVENTORY_MAX_CHANNELS)
        return;
    struct inventory_channel *channel = &entry->channels[entry->channel_count++];
    FORMAT_INTO(channel->name, name);
    TEXT_SET(channel->map, "%s", map);
}

void inventory_free(struct inventory *inventory)
{
    for (size_t i = 0; i < inventory->count; i++) {
        struct inventory_entry *entry = inventory->entries[i];
        for (size_t note = 0; note < entry->note_count; note++)
            free(entry->notes[note]);
        free(entry->notes);
        free(entry->title);
        free(entry->bus);
        free(entry);
    }
    free(inventory->entries);
    *inventory = (struct inventory){0};
}
