/* [defaults], [defaults device ID] and [defaults group ID]: keys for channels that lack them. */
#include <glib.h>
#include <stdlib.h>
#include <string.h>

#include "core/base/text.h"
#include "daemon/config/expand/expand.h"

/* These say which channel it is. A device has its own 'map'. */
#define OWN_KEYS "device,base,index,name,map"
/* These lists add up. Of any other key, the nearest holds. */
#define ADDING_KEYS "group,tags"

struct defaults {
    struct expansion *expansion;
    GHashTable *by_scope; /* "", "device rack1" or "group studio", in lower case */
    GHashTable *used;
};

static char *scope_name(const char *kind, const char *id)
{
    g_autofree char *name = g_strconcat(kind, *kind ? " " : "", id, NULL);
    return g_ascii_strdown(name, -1);
}

static void check_keys(struct config_reader *reader, const struct ini_section *section,
                       bool of_group, struct config_keys channel_keys)
{
    struct config_key rows[MAX_SECTION_KEYS];
    size_t count = 0;
    for (size_t i = 0; i < channel_keys.count; i++) {
        const char *name = channel_keys.rows[i].name;
        if (!text_list_has(of_group ? OWN_KEYS ",group" : OWN_KEYS, name))
            rows[count++] = channel_keys.rows[i];
    }
    config_check_keys(reader, section, (struct config_keys){rows, count});
}

static void add_scope(struct defaults *defaults, struct ini_section *section,
                      struct config_keys channel_keys)
{
    struct config_reader *reader = defaults->expansion->reader;
    g_autofree char *copy = g_strdup(section->id);
    char *rest = copy, *kind = config_next_word(&rest), *id = config_next_word(&rest);
    if (kind && (!id || config_next_word(&rest) || !text_list_has("device,group", kind))) {
        findings_error(reader->findings, section->place,
                       "Write [defaults], [defaults device ID] or [defaults group ID].");
        return;
    }
    char *scope = scope_name(kind ? kind : "", id ? id : "");
    const struct ini_section *earlier = g_hash_table_lookup(defaults->by_scope, scope);
    if (earlier)
        findings_error(reader->findings, section->place,
                       "These defaults are already on %s. Join the two.",
                       place_seen_from(earlier->place, section->place).text);
    size_t errors = reader->findings->errors;
    check_keys(reader, section, g_str_has_prefix(scope, "group"), channel_keys);
    if (reader->findings->errors == errors)
        g_hash_table_insert(defaults->by_scope, scope, section);
    else
        free(scope);
}

static const struct ini_section *find_scope(struct defaults *defaults, const char *kind,
                                            const char *id)
{
    g_autofree char *scope = scope_name(kind, id);
    struct ini_section *section = g_hash_table_lookup(defaults->by_scope, scope);
    if (section)
        g_hash_table_add(defaults->used, section);
    return section;
}

/* Among its first `count` entries. An empty one counts, so that a channel can decline a default. */
/* The channel's first `nearer` entries outrank `from`. Any after those come from its equals. */
static void inherit(struct expansion *expansion, struct ini_section *channel, size_t nearer,
                    const struct ini_section *from)
{
    size_t before = channel->count;
    for (size_t i = 0; from && i < from->count; i++) {
        const struct ini_entry *entry = &from->entries[i];
        if (!expansion_has_room_for(expansion, entry))
            return;
        const struct ini_entry *held = text_list_has(ADDING_KEYS, entry->key)
                                           ? NULL
                                           : ini_find_among(channel, before, entry->key);
        if (!held)
            ini_section_add_copy(channel, entry);
        else if (held >= channel->entries + nearer &&
                 g_ascii_strcasecmp(held->value, entry->value) != 0)
            findings_error(expansion->reader->findings, entry->place,
                           "Another group of [channel %s] has another '%s', on %s. Give the "
                           "channel its own.",
                           channel->id, entry->key,
                           place_seen_from(held->place, entry->place).text);
    }
}

static void append_groups(GString *list, const struct ini_section *section)
{
    for (size_t i = 0; section && i < section->count; i++)
        if (ini_key_is(&section->entries[i], "group"))
            g_string_append_printf(list, "%s,", section->entries[i].value);
}

static void apply(struct defaults *defaults, struct ini_section *channel)
{
    const struct ini_entry *device = ini_find(channel, "device");
    const struct ini_section *farther[] = {device ? find_scope(defaults, "device", device->value)
                                                  : NULL,
                                           find_scope(defaults, "", "")};
    g_autoptr(GString) groups = g_string_new(NULL);
    g_autoptr(GHashTable) applied = g_hash_table_new(NULL, NULL);
    append_groups(groups, channel);
    for (size_t i = 0; i < COUNT_OF(farther); i++)
        append_groups(groups, farther[i]);
    size_t own = channel->count;
    for (char *rest = groups->str, *group; (group = config_next_word(&rest));) {
        const struct ini_section *from = find_scope(defaults, "group", group);
        if (from && g_hash_table_add(applied, (gpointer)from))
            inherit(defaults->expansion, channel, own, from);
    }
    for (size_t i = 0; i < COUNT_OF(farther); i++)
        inherit(defaults->expansion, channel, channel->count, farther[i]);
}

void expand_defaults(struct expansion *expansion, struct config_keys channel_keys)
{
    struct ini_document *document = expansion->document;
    struct ini_document taken = ini_document_take(document, "defaults");
    struct findings *findings = expansion->reader->findings;
    struct defaults defaults = {expansion,
                                g_hash_table_new_full(g_str_hash, g_str_equal, free, NULL),
                                g_hash_table_new(NULL, NULL)};
    size_t errors = findings->errors;
    for (size_t i = 0; i < taken.count; i++)
        add_scope(&defaults, &taken.sections[i], channel_keys);
    for (size_t i = 0; taken.count && i < document->count; i++)
        if (ini_section_is(&document->sections[i], "channel"))
            apply(&defaults, &document->sections[i]);
    for (size_t i = 0; i < taken.count && findings->errors == errors; i++)
        if (*taken.sections[i].id && !g_hash_table_contains(defaults.used, &taken.sections[i]))
            findings_warning(
                findings, taken.sections[i].place,
                "No channel has the %.80s, so these defaults do nothing. Check the id.",
                taken.sections[i].id);
    g_hash_table_unref(defaults.by_scope);
    g_hash_table_unref(defaults.used);
    ini_document_free(&taken);
}
