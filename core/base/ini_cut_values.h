/* Warns where a comment sign or a quote seems to take away a part of a value.
 *
 * Ownership: nothing is kept. Threading: any thread. */
#pragma once

#include "core/base/ini_document.h"

/* What a key holds. Where no rule names a key, as for a number or a choice, nothing that follows a
 * comment sign could be a part of its value. */
struct ini_value_rule {
    const char *section, *key; /* NULL: any */
    enum {
        INI_LIST,
        INI_TEXT,
        INI_SECRET, /* text that no message may repeat */
        INI_PROSE   /* text that is read from the entry's `prose` */
    } holds;
    /* For a list: whether the start of a comment, up to a comma, would be one more item. */
    bool (*is_item)(void *context, const char *text);
};

void ini_warn_of_cut_value(const struct ini_entry *entry, const struct ini_value_rule *rule,
                           void *context, struct findings *findings);

/* The first rule that fits an entry decides. */
void ini_warn_of_cut_values(const struct ini_document *document, const struct ini_value_rule *rules,
                            size_t count, void *context, struct findings *findings);
