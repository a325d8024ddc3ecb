/* A configuration key is one row: its type, range and default, where its value goes, and whether it
 * reloads. Reading, checking, suggestions and the note of a reload all follow the rows, and
 * tests/unit/test_config_manual.c holds the manual against them.
 *
 * Ownership: rows are constant, and the config owns the text that they store.
 * Threading: the thread that loads. */
#pragma once

#include "core/base/alloc.h"
#include "core/base/ini_document.h"
#include "daemon/config/keys/reader.h"

enum key_type {
    KEY_OTHER,    /* only its `read` knows */
    KEY_SWITCH,   /* yes or no */
    KEY_CHOICE,   /* the place of one of `choices` */
    KEY_NUMBER,   /* from `min` to `max` */
    KEY_ADDRESS,  /* a multiple of 4 up to `max` */
    KEY_DURATION, /* from `min` to `max`, in nanoseconds */
    KEY_SIZE,     /* from `min` to `max`, in bytes; needs a `read` */
    KEY_LIST,     /* needs a `read` */
    KEY_NAME,     /* free text in an array, which has up to `max` bytes */
    /* The rest are a `const char *`, of up to `max` bytes if that is set. */
    KEY_TEXT,
    KEY_SECRET, /* no message may repeat it */
    KEY_PATH
};

/* One value on its way to where its row puts it. */
struct config_value {
    struct config_reader *reader;
    const struct ini_section *section;
    const struct config_key *key;
    const struct ini_entry *entry;
    void *target; /* what the section fills */
    void *field;  /* the row's part of that */
};

struct config_key {
    const char *name;
    enum key_type type;
    bool repeats;
    bool reconnects;      /* a notifier's: a change of it needs a new connection */
    size_t offset, size;  /* KEY_FIELD(). With neither this nor `read`, its section reads the key */
    const char *fallback; /* the default, as it would be typed; NULL leaves the field as it is */
    uint64_t min, max;
    struct names choices;
    const char *required; /* an example of its value, if the key must be there; its section checks
                             one that repeats */
    /* What a reload calls it, if only a restart changes it. For [server] and [history]. */
    const char *restart;
    /* Takes the place of what the type does with a value. */
    void (*read)(const struct config_value *value);
    /* Whether the start of a comment would be one more item of the list. */
    bool (*is_item)(void *reader, const char *text);
};

struct config_keys {
    const struct config_key *rows;
    size_t count;
};

#define KEY_FIELD(type, member) .offset = offsetof(type, member), .size = sizeof((type *)0)->member
#define KEY_CHOICES(table) .choices = {(table), COUNT_OF(table), sizeof((table)[0])}
#define CONFIG_KEYS(rows)                                                                          \
    {                                                                                              \
        (rows), COUNT_OF(rows)                                                                     \
    }

enum { MAX_SECTION_KEYS = 32 };

/* Reports keys that are unknown, repeated, empty or missing. */
void config_check_keys(struct config_reader *reader, const struct ini_section *section,
                       struct config_keys keys);

/* Stores each row's default in `target`, and then the section's value if that is good. */
void config_read_keys(struct config_reader *reader, const struct ini_section *section,
                      struct config_keys keys, void *target);

/* For a `read` that adds to what its type does. */
void config_store(const struct config_value *value);

/* Reports a mistake on the value's line. */
#define config_refuse(value, ...)                                                                  \
    findings_error((value)->reader->findings, (value)->entry->place, __VA_ARGS__)

/* A copy of the value that the config owns, for a `read` to cut up. */
char *config_copy(const struct config_value *value);

bool config_key_differs(const struct config_key *key, const void *target, const void *other);
