#include "core/hal/discover/discover.h"

#include <string.h>

#include "core/base/alloc.h"
#include "core/hal/discover/finders.h"

enum { COMMENT_WIDTH = 98 };

static void (*const finders[])(struct inventory *inventory) = {
    find_uio_nodes, find_platform_cores, find_v4l2_devices,
    find_aja_cards, find_decklink_cards, find_pci_functions};

/* A command stays on one line, to be copied. */
static void write_comment(FILE *out, const char *text)
{
    bool is_command = *text == ' ';
    while (*text) {
        size_t length = strlen(text);
        const char *space =
            is_command || length <= COMMENT_WIDTH ? NULL : memrchr(text, ' ', COMMENT_WIDTH + 1);
        length = space ? (size_t)(space - text) : length;
        fprintf(out, "; %.*s\n", (int)length, text);
        text += length + strspn(text + length, " ");
    }
}

/* Within double quotes only another can end a value, so those become single ones. */
static void write_value(FILE *out, const char *key, const char *value)
{
    bool plain =
        (unsigned char)*value > ' ' && (unsigned char)*value < 0x7F && !strpbrk(value, ";#\"'");
    fprintf(out, "%s = %s", key, plain ? "" : "\"");
    for (; *value; value++)
        fputc(*value == '"' ? '\'' : *value, out);
    fputs(plain ? "\n" : "\"\n", out);
}

static void write_comments(FILE *out, const struct inventory_entry *entry)
{
    fputc('\n', out);
    write_comment(out, entry->title);
    for (size_t i = 0; i < entry->note_count; i++)
        write_comment(out, entry->notes[i]);
}

static void write_device(FILE *out, const struct inventory_entry *entry)
{
    write_comments(out, entry);
    fprintf(out, "[device %s]\n", entry->id);
    write_value(out, "bus", entry->bus);
    fputs("access = read-only\n", out);
    for (size_t i = 0; i < entry->channel_count; i++) {
        fprintf(out, "\n[channel %s", entry->id);
        if (entry->channel_count > 1)
            fprintf(out, "-in%zu", i + 1);
        fprintf(out, "]\ndevice = %s\n", entry->id);
        if (*entry->channels[i].map)
            write_value(out, "map", entry->channels[i].map);
        write_value(out, "name", entry->channels[i].name);
    }
}

struct discovery discover(const char *root, FILE *out)
{
    struct inventory inventory = {.root = root};
    struct discovery found = {0};
    for (size_t i = 0; i < COUNT_OF(finders); i++)
        finders[i](&inventory);
    fputs("; Written by 'sdimon discover'. History goes by a channel's id, so choose the ids now.\n"
          "; Give each channel its name and 'expect', and 'watch = optional' if it may have no "
          "signal.\n",
          out);
    for (size_t i = 0; i < inventory.count; i++) {
        if (!inventory.entries[i]->bus)
            continue;
        write_device(out, inventory.entries[i]);
        found.devices++;
        found.channels += inventory.entries[i]->channel_count;
    }
    if (!found.devices)
        fputs("\n; No SDI input was recognised. A board on the network is not looked for: see "
              "etherbone.md.\n",
              out);
    for (size_t i = 0; i < inventory.count; i++) {
        if (inventory.entries[i]->bus)
            continue;
        if (found.others++ == 0)
            fputs("\n; ---- Seen, but not watched ----\n", out);
        write_comments(out, inventory.entries[i]);
    }
    inventory_free(&inventory);
    return found;
}
