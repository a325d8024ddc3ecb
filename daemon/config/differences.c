#include "daemon/config/differences.h"

#include <glib.h>
#include <string.h>

#include "core/base/text.h"

/* Every reader of the API sees the audit, so values are shown only for these, and never a map's. */
#define OPEN_KINDS "channel,link,alarm,pair,schedule"

enum { MAX_NAMED = 3 };

/* Sections of one kind that changed in the same way. */
struct difference {
    char *what;
    GString *sections; /* the first MAX_NAMED */
    size_t count;
};

struct differences {
    GPtrArray *in_order;
    GHashTable *by_change;
};

static char *name_of(const struct ini_section *section)
{
    g_autofree char *kind = g_ascii_strdown(section->kind, -1);
    return g_strdup_printf("[%s%s%s]", kind, *section->id ? " " : "", section->id);
}

/* Ids that differ in letter case are different channels to the history. */
static GHashTable *index_sections(const struct ini_document *document)
{
    GHashTable *sections = g_hash_table_new_full(g_str_hash, g_str_equal, g_free, NULL);
    for (size_t i = 0; i < document->count; i++)
        g_hash_table_insert(sections, name_of(&document->sections[i]), &document->sections[i]);
    return sections;
}

static void note(struct differences *all, const struct ini_section *section, const char *what)
{
    char *change = g_strdup_printf("%s %s", section->kind, what);
    struct difference *one = g_hash_table_lookup(all->by_change, change);
    if (!one) {
        one = g_new(struct difference, 1);
        *one = (struct difference){g_strdup(what), g_string_new(""), 0};
        g_ptr_array_add(all->in_order, one);
    }
    g_hash_table_insert(all->by_change, change, one);
    g_autofree char *name = name_of(section);
    if (one->count++ < MAX_NAMED)
        g_string_append_printf(one->sections, "%s%s", one->count > 1 ? ", " : "", name);
}

/* All the lines of a key that repeats. Only free text keeps what follows a '#'. */
static char *value_of(const struct ini_section *section, const char *key)
{
    GString *text = g_string_new("");
    for (const struct ini_entry *entry = section->entries;
         entry < section->entries + section->count; entry++) {
        bool is_prose = ini_key_is(entry, "name") || ini_key_is(entry, "source");
        if (ini_key_is(entry, key))
            g_string_append_printf(text, "%s%s", text->len ? " + " : "",
                                   is_prose ? entry->prose : entry->value);
    }
    return g_string_free(text, FALSE);
}

static bool has_key(const struct ini_section *section, size_t count, const char *key)
{
    for (size_t i = 0; i < count; i++)
        if (ini_key_is(&section->entries[i], key))
            return true;
    return false;
}

static void compare_key(struct differences *all, const struct ini_section *before,
                        const struct ini_section *after, const struct ini_entry *entry)
{
    g_autofree char *was = value_of(before, entry->key), *is = value_of(after, entry->key);
    if (strcmp(was, is) == 0)
        return;
    char what[DETAIL_SIZE];
    if (text_list_has(OPEN_KINDS, after->kind) && !ini_key_is(entry, "map"))
        TEXT_SET(what, "%s %.80s -> %.80s", entry->key, *was ? was : "(not set)",
                 *is ? is : "(not set)");
    else
        TEXT_SET(what, "%s %s", entry->key, !*was ? "set" : !*is ? "removed" : "changed");
    note(all, after, what);
}

static void compare_section(struct differences *all, const struct ini_section *before,
                            const struct ini_section *after)
{
    for (size_t i = 0; i < after->count; i++)
        if (!has_key(after, i, after->entries[i].key))
            compare_key(all, before, after, &after->entries[i]);
    for (size_t i = 0; i < before->count; i++) {
        const char *key = before->entries[i].key;
        if (!has_key(before, i, key) && !has_key(after, after->count, key))
            compare_key(all, before, after, &before->entries[i]);
    }
}

static char *take_line(struct difference *one)
{
    if (one->count > MAX_NAMED)
        g_string_append_printf(one->sections, " and %zu more", one->count - MAX_NAMED);
    g_string_append_printf(one->sections, ": %s", one->what);
    char *line = g_string_free(one->sections, FALSE);
    g_free(one->what);
    g_free(one);
    return line;
}

static void compare_maps(const struct config *before, const struct config *after, GPtrArray *lines)
{
    for (size_t i = 0; i < after->map_count; i++) {
        const struct loaded_map *is = &after->maps[i];
        for (const struct loaded_map *was = before->maps; was < before->maps + before->map_count;
             was++) {
            if (strcmp(was->path, is->path) != 0 || hal_map_equal(was->map, is->map))
                continue;
            g_autofree char *name = g_path_get_basename(is->path);
            g_ptr_array_add(lines, g_strdup_printf("the map %s: changed", name));
        }
    }
}

char **config_differences(const struct config *before, const struct config *after)
{
    g_autoptr(GHashTable) old = index_sections(&before->document);
    struct differences all = {g_ptr_array_new(),
                              g_hash_table_new_full(g_str_hash, g_str_equal, g_free, NULL)};
    for (size_t i = 0; i < after->document.count; i++) {
        const struct ini_section *section = &after->document.sections[i];
        g_autofree char *name = name_of(section);
        const struct ini_section *was = g_hash_table_lookup(old, name);
        if (was)
            compare_section(&all, was, section);
        else
            note(&all, section, "added");
        g_hash_table_remove(old, name);
    }
    for (size_t i = 0; i < before->document.count; i++) {
        g_autofree char *name = name_of(&before->document.sections[i]);
        if (g_hash_table_contains(old, name))
            note(&all, &before->document.sections[i], "removed");
    }
    g_hash_table_unref(all.by_change);
    for (size_t i = 0; i < all.in_order->len; i++)
        all.in_order->pdata[i] = take_line(all.in_order->pdata[i]);
    compare_maps(before, after, all.in_order);
    g_ptr_array_add(all.in_order, NULL);
    return (char **)g_ptr_array_free(all.in_order, FALSE);
}
