/* Rewrites a configuration in its long form: with the included files, a section for each number of
 * a range, and each channel's defaults among its own keys. Every entry keeps its place.
 *
 * Ownership: the document owns what is added to it. Threading: the thread that loads. */
#pragma once

#include "daemon/config/keys/keys.h"

enum { EXPAND_MAX_BYTES = 32 << 20 };

struct expansion {
    struct ini_document *document;
    struct config_reader *reader;
    size_t bytes; /* that have been added */
};

/* In this order. The first and the last take their own sections out of the document. */
void expand_includes(struct expansion *expansion);
void expand_ranges(struct expansion *expansion);
void expand_defaults(struct expansion *expansion, struct config_keys channel_keys);

/* Counts what is about to be added. Past the limit it returns false, and reports that once. */
bool expansion_has_room(struct expansion *expansion, struct place place, size_t bytes);

/* The same for a copy of an entry. */
bool expansion_has_room_for(struct expansion *expansion, const struct ini_entry *entry);
