#include "core/base/ini_cut_values.h"

#include <ctype.h>
#include <stdlib.h>
#include <string.h>

#include "core/base/alloc.h"
#include "core/base/text.h"

static bool list_goes_on(const char *sign, const struct ini_value_rule *rule, void *context)
{
    char *item = alloc_check(strndup(sign + 1, strcspn(sign + 1, ",;#")));
    for (char *quote; (quote = strpbrk(item, "\"'"));)
        *quote = ' ';
    bool goes_on = rule->is_item(context, text_trim(item));
    free(item);
    return goes_on;
}

/* A comment is set off from the text, or has a space after its sign and then words. These have
 * neither: "Truck #2", "Truck # 2", "Studio ; B". `gap` counts the white space before the sign. */
static bool text_goes_on(const char *sign, size_t gap, bool quoted)
{
    const char *word = sign + 1 + strspn(sign + 1, " \t");
    bool joined = *word && word == sign + 1;
    if (quoted)
        return gap == 0 && joined;
    bool one_word = *word && !strpbrk(word, " \t");
    bool set_off = gap > 1 || (gap == 1 && sign[-1] == '\t');
    return (one_word && isdigit((unsigned char)*word)) ||
           (!set_off && (joined || (one_word && strlen(word) <= 2)));
}

void ini_warn_of_cut_value(const struct ini_entry *entry, const struct ini_value_rule *rule,
                           void *context, struct findings *findings)
{
    const char *value = rule->holds == INI_PROSE ? entry->prose : entry->value;
    const char *comment = entry->comment + (strlen(value) - strlen(entry->value));
    const char *sign = comment + strspn(comment, " \t\v\f");
    if (rule->holds == INI_LIST) {
        if (*sign && list_goes_on(sign, rule, context))
            findings_warning(findings, entry->place,
                             "'%s' is read as '%.80s', since '%.80s' is a comment. Split a list "
                             "with commas, or move the comment to a line of its own.",
                             entry->key, value, sign);
        return;
    }
    char read_as[128] = "";
    if (rule->holds != INI_SECRET)
        TEXT_SET(read_as, ", and is read as '%.80s'", value);
    if (*sign && text_goes_on(sign, (size_t)(sign - comment), entry->quoted))
        findings_warning(findings, entry->place,
                         "'%s' ends at the '%c', which starts a comment%s. Quote the whole value, "
                         "or move the comment to a line of its own.",
                         entry->key, *sign, read_as);
    if (entry->with_quotes && rule->holds != INI_PROSE)
        findings_warning(findings, entry->place,
                         "'%s' loses its outer quotes, which are no pair%s. Put quotes of another "
                         "kind around all of it.",
                         entry->key, read_as);
}

static bool fits(const char *name, const char *typed)
{
    return !name || names_find(NAMES_N(&name, 1), typed) == 0;
}

void ini_warn_of_cut_values(const struct ini_document *document, const struct ini_value_rule *rules,
                            size_t count, void *context, struct findings *findings)
{
    for (size_t s = 0; s < document->count; s++) {
        const struct ini_section *section = &document->sections[s];
        for (size_t e = 0; e < section->count; e++) {
            const struct ini_entry *entry = &section->entries[e];
            const struct ini_value_rule *rule = rules;
            while (rule < rules + count &&
                   !(fits(rule->section, section->kind) && fits(rule->key, entry->key)))
                rule++;
            if (rule < rules + count)
                ini_warn_of_cut_value(entry, rule, context, findings);
        }
    }
}
