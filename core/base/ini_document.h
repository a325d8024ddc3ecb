/* An INI file as sections and entries that know their line, for configuration and register maps.
 *
 * Ownership: the document owns all of its strings. A place borrows the name of the document that
 * it was parsed in.
 * Threading: any thread; constant once parsed. */
#pragma once

#include <stdbool.h>
#include <stdint.h>

#include "core/base/findings.h"
#include "core/base/names.h"

enum { INI_MAX_LINE = 4096 };

struct ini_entry {
    struct place place;
    char *key;
    char *value; /* without its quotes or comment */
    /* The same, but " # " is kept: for free text such as "Camera # 1". What it has beyond `value`
     * may be a comment in any encoding, so check it with ini_check_utf8() before use. */
    char *prose;
    char *comment; /* all that follows `value` and its quotes, from the white space on */
    bool quoted;
    char *with_quotes; /* NULL, unless the quotes that `value` lost are no pair: "A" and "B" */
};

/* "[channel cam1]" has the kind "channel" and the id "cam1". */
struct ini_section {
    struct place place;
    char *kind;
    char *id; /* empty where there is none */
    struct ini_entry *entries;
    size_t count;
    size_t ordinal; /* from 0, if it is one of a range */
};

struct ini_document {
    char *file;
    struct ini_section *sections;
    size_t count;
};

/* A key that a section may have. */
struct ini_key {
    const char *name;
    enum { INI_OPTIONAL, INI_REQUIRED, INI_REPEATED } use;
    const char *example;
};

/* `text` has "\n" line ends. Lines that cannot be read are reported and left out. */
struct ini_document ini_document_parse(const char *file, const char *text,
                                       struct findings *findings);
void ini_document_free(struct ini_document *document);

/* Takes over `section`. */
void ini_document_add(struct ini_document *document, struct ini_section section);

/* Moves the sections of one kind to a new document, which has no `file`. */
struct ini_document ini_document_take(struct ini_document *document, const char *kind);

/* Returns the copy. */
struct ini_entry *ini_section_add_copy(struct ini_section *section, const struct ini_entry *entry);
bool ini_section_is(const struct ini_section *section, const char *kind);
void ini_section_free(struct ini_section *section);

/* Reports the first byte that is not UTF-8, and returns whether there is none. */
bool ini_check_utf8(const char *text, struct place place, struct findings *findings);

/* Reports keys that are unknown, repeated, empty or missing. */
void ini_check_keys(const struct ini_section *section, const struct ini_key *keys, size_t count,
                    struct findings *findings);

bool ini_key_is(const struct ini_entry *entry, const char *key);

/* NULL where the key is absent or empty. */
const struct ini_entry *ini_find(const struct ini_section *section, const char *key);

/* The first with this key among the first `count` entries, even if it has no value; or NULL. */
const struct ini_entry *ini_find_among(const struct ini_section *section, size_t count,
                                       const char *key);

/* Each of these returns `fallback` where the key is absent, or after reporting a bad value. */
int ini_choice(const struct ini_section *section, const char *key, struct names choices,
               int fallback, struct findings *findings);
int64_t ini_duration(const struct ini_section *section, const char *key, int64_t min_ns,
                     int64_t max_ns, int64_t fallback, struct findings *findings);
uint64_t ini_number(const struct ini_section *section, const char *key, uint64_t min,
                    uint64_t limit, uint64_t fallback, struct findings *findings);
/* yes or no, in any of their usual spellings; no where it is absent. */
bool ini_switch(const struct ini_section *section, const char *key, struct findings *findings);
/* A count of bytes up to `limit`, which must be a whole number of 32-bit words. */
uint64_t ini_byte_count(const struct ini_section *section, const char *key, uint64_t limit,
                        uint64_t fallback, struct findings *findings);
