/* A range in an id, as in [channel cam{1..8}], stands for a section for each number. */
#include <glib.h>
#include <stdlib.h>
#include <string.h>

#include "daemon/config/expand/expand.h"

enum { MAX_RANGE = 16384 };

struct patterns {
    GRegex *range, *number;
};

struct number {
    long value;
    int digits; /* at least */
};

static long group_as_number(const GMatchInfo *match, int group)
{
    g_autofree char *text = g_match_info_fetch(match, group);
    return text ? strtol(text, NULL, 10) : 0;
}

static gboolean put_number(const GMatchInfo *match, GString *out, gpointer context)
{
    const struct number *number = context;
    g_autofree char *sign = g_match_info_fetch(match, 1);
    long step = group_as_number(match, 2);
    if (sign && *sign) /* a sum is no label, and a path has no uio07 */
        g_string_append_printf(out, "%ld", number->value + (*sign == '-' ? -step : step));
    else
        g_string_append_printf(out, "%0*ld", number->digits, number->value);
    return FALSE;
}

static void substitute(const struct patterns *patterns, char **text, struct number number)
{
    if (!*text || !strchr(*text, '{'))
        return;
    char *result =
        g_regex_replace_eval(patterns->number, *text, -1, 0, 0, put_number, &number, NULL);
    free(*text);
    *text = alloc_check(result);
}

/* Returns false at the limit. `id` has {n} where the range was. */
static bool add_member(struct expansion *expansion, const struct patterns *patterns,
                       const struct ini_section *range, const char *id, struct number number,
                       size_t ordinal)
{
    if (!expansion_has_room(expansion, range->place,
                            sizeof *range + strlen(id) + strlen(range->kind)))
        return false;
    struct ini_section member = {.place = range->place,
                                 .kind = alloc_string(range->kind),
                                 .id = alloc_string(id),
                                 .ordinal = ordinal};
    substitute(patterns, &member.id, number);
    for (size_t i = 0; i < range->count && expansion_has_room_for(expansion, &range->entries[i]);
         i++) {
        struct ini_entry *entry = ini_section_add_copy(&member, &range->entries[i]);
        substitute(patterns, &entry->value, number);
        substitute(patterns, &entry->prose, number);
        substitute(patterns, &entry->with_quotes, number);
    }
    ini_document_add(expansion->document, member);
    return true;
}

static void expand_range(struct expansion *expansion, const struct patterns *patterns,
                         const struct ini_section *section)
{
    g_autoptr(GMatchInfo) match = NULL;
    bool matches = g_regex_match(patterns->range, section->id, 0, &match);
    long first = matches ? group_as_number(match, 2) : 0,
         last = matches ? group_as_number(match, 3) : -1;
    if (last < first || last - first >= MAX_RANGE) {
        findings_error(expansion->reader->findings, section->place,
                       "'%.80s' is not a usable range. An id takes one, which counts upwards "
                       "through at most %d numbers: cam{1..8}, or in{01..16}.",
                       section->id, MAX_RANGE);
        return;
    }
    g_autofree char *before = g_match_info_fetch(match, 1), *digits = g_match_info_fetch(match, 2),
                    *after = g_match_info_fetch(match, 4);
    g_autofree char *id = g_strconcat(before, "{n}", after, NULL);
    struct number number = {first, (int)strlen(digits)};
    while (number.value <= last &&
           add_member(expansion, patterns, section, id, number, (size_t)(number.value - first)))
        number.value++;
}

void expand_ranges(struct expansion *expansion)
{
    struct ini_document *document = expansion->document;
    struct ini_section *sections = document->sections;
    size_t count = document->count;
    struct patterns patterns = {NULL, NULL};
    document->sections = NULL;
    document->count = 0;
    for (size_t at = 0; at < count; at++) {
        struct ini_section *section = &sections[at];
        if (!strchr(section->id, '{')) {
            ini_document_add(document, *section);
            continue;
        }
        if (!patterns.range) /* a file without ranges spends no memory on these */
            patterns = (struct patterns){
                g_regex_new("^([^{}]*)\\{ *([0-9]{1,9}) *\\.\\. *([0-9]{1,9}) *\\}([^{}]*)$",
                            G_REGEX_RAW, 0, NULL),
                g_regex_new("\\{ *[nN] *(?:([-+]) *([0-9]{1,9}) *)?\\}", G_REGEX_RAW, 0, NULL)};
        expand_range(expansion, &patterns, section);
        ini_section_free(section);
    }
    g_clear_pointer(&patterns.range, g_regex_unref);
    g_clear_pointer(&patterns.number, g_regex_unref);
    free(sections);
}
