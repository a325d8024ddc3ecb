/* What a look at this machine has found: devices to watch, and notes on the rest.
 *
 * Ownership: a survey starts zeroed but for `root`, which it borrows, and owns all else until
 * survey_free(). Every text is made printable as it is added. Threading: one thread. */
#pragma once

#include <stdbool.h>
#include <stddef.h>

#include "core/model/channel.h"

enum { SURVEY_MAX_CHANNELS = 8 };

/* A device to watch; or, without a `bus`, something that was only seen. */
struct survey_entry {
    char *title;
    char **notes; /* sentences, and commands, which start with two spaces */
    size_t note_count;
    char id[ID_SIZE];
    char *bus;
    struct survey_channel {
        char name[NAME_SIZE];
        char map[32]; /* empty on an input without registers */
    } channels[SURVEY_MAX_CHANNELS];
    size_t channel_count;
};

struct survey {
    const char *root; /* the folder that has sys/ and dev/; "" for this machine's */
    struct survey_entry **entries;
    size_t count;
};

#define SURVEY_PRINTF(format_at) __attribute__((format(printf, (format_at), (format_at) + 1)))

struct survey_entry *survey_add(struct survey *survey, const char *title, ...) SURVEY_PRINTF(2);
void survey_note(struct survey_entry *entry, const char *note, ...) SURVEY_PRINTF(2);

/* Makes the entry a device, with an id like `id` that is valid and its own. */
void survey_offer(struct survey *survey, struct survey_entry *entry, const char *kind,
                  const char *address, const char *id, ...) SURVEY_PRINTF(5);

void survey_add_channel(struct survey_entry *entry, const char *map, const char *name, ...)
    SURVEY_PRINTF(3);

void survey_free(struct survey *survey);
