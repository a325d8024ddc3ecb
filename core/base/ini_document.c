#include "core/base/ini_document.h"

#include <ctype.h>
#include <inttypes.h>
#include <stdlib.h>
#include <string.h>

#include "core/base/alloc.h"
#include "core/base/moment.h"
#include "core/base/text.h"

struct parse {
    struct ini_document document;
    struct place place;
    struct findings *findings;
    bool in_broken_section;
};

static bool is_comment_or_nothing(const char *text)
{
    text += strspn(text, " \t");
    return !*text || *text == ';' || *text == '#';
}

static const struct quotes {
    const char *open, *close;
} quote_pairs[] = {{"\"", "\""}, {"'", "'"}, {"“", "”"}, {"‘", "’"}};

static bool starts_with(const char *text, const char *prefix)
{
    return strncmp(text, prefix, strlen(prefix)) == 0;
}

/* Where a value lies in its line. */
struct span {
    const char *start, *end;
    const char *rest;            /* white space, and then the comment if there is one */
    const struct quotes *quotes; /* NULL unless they enclose it */
};

static struct span find_value(const char *raw, const char *comment_signs)
{
    for (const struct quotes *pair = quote_pairs; pair < quote_pairs + COUNT_OF(quote_pairs);
         pair++) {
        if (!starts_with(raw, pair->open))
            continue;
        const char *start = raw + strlen(pair->open);
        for (const char *end = strstr(start, pair->close); end; end = strstr(end + 1, pair->close))
            if (is_comment_or_nothing(end + strlen(pair->close)))
                return (struct span){start, end, end + strlen(pair->close), pair};
    }
    const char *end = raw;
    while (*end &&
           !(strchr(comment_signs, *end) && (end == raw || isspace((unsigned char)end[-1]))))
        end++;
    while (end > raw && isspace((unsigned char)end[-1]))
        end--;
    return (struct span){raw, end, end, NULL};
}

static char *copy_between(const char *start, const char *end)
{
    return alloc_check(strndup(start, (size_t)(end - start)));
}

static char *unquote(const char *raw)
{
    struct span span = find_value(raw, "");
    return copy_between(span.start, span.end);
}

/* True for "A" and "B", whose first quote closes early, and false for "Camera "A" left". */
static bool has_several_quotations(struct span span)
{
    if (!span.quotes)
        return false;
    const char *close = strstr(span.start, span.quotes->close);
    const char *after = close + strlen(span.quotes->close);
    const char *open = strstr(span.start, span.quotes->open);
    const char *reopen = strstr(after, span.quotes->open);
    return reopen && reopen < span.end && open >= close && close > span.start &&
           !isspace((unsigned char)close[-1]) && !isalnum((unsigned char)*after);
}

bool ini_check_utf8(const char *text, struct place place, struct findings *findings)
{
    unsigned char byte = (unsigned char)text[text_utf8_prefix(text, strlen(text))];
    if (byte)
        findings_error(findings, place, "Byte 0x%02X is not UTF-8 text. Save the file as UTF-8.",
                       byte);
    return !byte;
}

/* Comments are not checked: one in another encoding does no harm. */
static bool require_utf8(struct parse *parse, char *text)
{
    bool good = ini_check_utf8(text, parse->place, parse->findings);
    if (!good)
        text_make_printable(text);
    return good;
}

static void add_entry(struct parse *parse, const char *key, const char *raw)
{
    if (parse->in_broken_section)
        return;
    if (parse->document.count == 0) {
        findings_error(parse->findings, parse->place,
                       "'%s' is outside any section. Put a [section] line above it.", key);
        return;
    }
    struct span value = find_value(raw, ";#"), prose = find_value(raw, ";");
    struct ini_entry entry = {
        .place = parse->place,
        .key = unquote(key),
        .value = copy_between(value.start, value.end),
        .prose = copy_between(prose.start, prose.end),
        .comment = alloc_string(value.rest),
        .quoted = value.quotes,
        .with_quotes = has_several_quotations(value) ? copy_between(raw, value.rest) : NULL};
    if (!require_utf8(parse, entry.key) || !require_utf8(parse, entry.value))
        text_make_printable(entry.prose);
    struct ini_section *section = &parse->document.sections[parse->document.count - 1];
    section->entries = alloc_append(section->entries, section->count, sizeof entry);
    section->entries[section->count++] = entry;
}

static void add_section(struct parse *parse, char *line)
{
    char *close = strchr(line, ']');
    parse->in_broken_section = !close || !is_comment_or_nothing(close + 1);
    if (parse->in_broken_section) {
        findings_error(parse->findings, parse->place,
                       "'%s' is not a section line. Write [name] on a line of its own.", line);
        return;
    }
    *close = '\0';
    require_utf8(parse, line);
    char *kind = text_trim(line + 1);
    char *id = kind + strcspn(kind, " \t");
    if (*id)
        *id++ = '\0';
    ini_document_add(&parse->document, (struct ini_section){.place = parse->place,
                                                            .kind = alloc_string(kind),
                                                            .id = unquote(text_trim(id))});
}

static void add_line(struct parse *parse, char *line)
{
    if (is_comment_or_nothing(line))
        return;
    char *separator = strpbrk(line, "=:");
    if (strlen(line) > INI_MAX_LINE)
        findings_error(parse->findings, parse->place,
                       "This line is over the limit of %d bytes. Shorten it.", INI_MAX_LINE);
    else if (*line == '[')
        add_section(parse, line);
    else if (!separator)
        findings_error(parse->findings, parse->place,
                       "The line that starts with '%.*s' has no '='. Write key = value, or start a "
                       "comment with ';'.",
                       (int)strcspn(line, " \t"), line); /* the rest may be a password */
    else {
        *separator = '\0';
        add_entry(parse, text_trim(line), text_trim(separator + 1));
    }
}

struct ini_document ini_document_parse(const char *file, const char *text,
                                       struct findings *findings)
{
    struct parse parse = {.document.file = alloc_string(file), .findings = findings};
    parse.place.file = parse.document.file;
    char *copy = alloc_string(text);
    char *rest = copy;
    for (char *line; (line = strsep(&rest, "\n"));) {
        parse.place.line++;
        add_line(&parse, text_trim(line));
    }
    free(copy);
    return parse.document;
}

void ini_document_add(struct ini_document *document, struct ini_section section)
{
    document->sections = alloc_append(document->sections, document->count, sizeof section);
    document->sections[document->count++] = section;
}

struct ini_document ini_document_take(struct ini_document *document, const char *kind)
{
    struct ini_document taken = {0}, left = {.file = document->file};
    for (size_t i = 0; i < document->count; i++)
        ini_document_add(ini_section_is(&document->sections[i], kind) ? &taken : &left,
                         document->sections[i]);
    free(document->sections);
    *document = left;
    return taken;
}

struct ini_entry *ini_section_add_copy(struct ini_section *section, const struct ini_entry *entry)
{
    struct ini_entry copy = *entry;
    char **texts[] = {&copy.key, &copy.value, &copy.prose, &copy.comment, &copy.with_quotes};
    for (size_t i = 0; i < COUNT_OF(texts); i++)
        *texts[i] = *texts[i] ? alloc_string(*texts[i]) : NULL;
    section->entries = alloc_append(section->entries, section->count, sizeof copy);
    section->entries[section->count] = copy;
    return &section->entries[section->count++];
}

bool ini_section_is(const struct ini_section *section, const char *kind)
{
    return names_find(NAMES_N(&kind, 1), section->kind) == 0;
}

void ini_section_free(struct ini_section *section)
{
    for (size_t i = 0; i < section->count; i++) {
        free(section->entries[i].key);
        free(section->entries[i].value);
        free(section->entries[i].prose);
        free(section->entries[i].comment);
        free(section->entries[i].with_quotes);
    }
    free(section->entries);
    free(section->kind);
    free(section->id);
}

void ini_document_free(struct ini_document *document)
{
    for (size_t i = 0; i < document->count; i++)
        ini_section_free(&document->sections[i]);
    free(document->sections);
    free(document->file);
    *document = (struct ini_document){0};
}

bool ini_key_is(const struct ini_entry *entry, const char *key)
{
    return names_find(NAMES_N(&key, 1), entry->key) == 0;
}

const struct ini_entry *ini_find_among(const struct ini_section *section, size_t count,
                                       const char *key)
{
    for (size_t i = 0; i < count; i++)
        if (ini_key_is(&section->entries[i], key))
            return &section->entries[i];
    return NULL;
}

const struct ini_entry *ini_find(const struct ini_section *section, const char *key)
{
    const struct ini_entry *entry = ini_find_among(section, section->count, key);
    return entry && *entry->prose ? entry : NULL;
}

void ini_check_keys(const struct ini_section *section, const struct ini_key *keys, size_t count,
                    struct findings *findings)
{
    for (size_t i = 0; i < section->count; i++) {
        const struct ini_entry *entry = &section->entries[i];
        int known = names_find(NAMES_N(keys, count), entry->key);
        if (known < 0) {
            findings_error(findings, entry->place, "[%s] has no key '%s'. %s", section->kind,
                           entry->key, names_suggest(NAMES_N(keys, count), entry->key).text);
            continue;
        }
        const struct ini_key *key = &keys[known];
        const struct ini_entry *first = ini_find_among(section, section->count, key->name);
        if (first != entry && key->use != INI_REPEATED)
            findings_error(findings, entry->place, "'%s' is already set on line %d. Remove one.",
                           entry->key, first->place.line);
        else if (!*entry->prose && key->use == INI_REQUIRED)
            findings_error(findings, entry->place, "'%s' has no value. For example: %s = %s",
                           entry->key, key->name, key->example);
    }
    for (const struct ini_key *key = keys; key < keys + count; key++)
        if (key->use == INI_REQUIRED && !ini_find_among(section, section->count, key->name))
            findings_error(findings, section->place, "[%s%s%s] needs '%s'. For example: %s = %s",
                           section->kind, *section->id ? " " : "", section->id, key->name,
                           key->name, key->example);
}

int ini_choice(const struct ini_section *section, const char *key, struct names choices,
               int fallback, struct findings *findings)
{
    const struct ini_entry *entry = ini_find(section, key);
    int choice = entry ? names_find(choices, entry->value) : fallback;
    if (!entry || choice >= 0)
        return choice;
    findings_error(findings, entry->place, "'%s' is not a choice for '%s'. %s", entry->value, key,
                   names_suggest(choices, entry->value).text);
    return fallback;
}

int64_t ini_duration(const struct ini_section *section, const char *key, int64_t min_ns,
                     int64_t max_ns, int64_t fallback, struct findings *findings)
{
    const struct ini_entry *entry = ini_find(section, key);
    int64_t duration = fallback;
    if (!entry ||
        (text_to_duration(entry->value, 0, &duration) && duration >= min_ns && duration <= max_ns))
        return duration;
    findings_error(findings, entry->place,
                   "'%s' is not a usable time for '%s'. Write a number and its unit, from "
                   "%" PRId64 "ms to %" PRId64 "s.",
                   entry->value, key, min_ns / NS_PER_MS, max_ns / NS_PER_S);
    return fallback;
}

uint64_t ini_byte_count(const struct ini_section *section, const char *key, uint64_t limit,
                        uint64_t fallback, struct findings *findings)
{
    const struct ini_entry *entry = ini_find(section, key);
    uint64_t bytes = fallback;
    if (!entry || (text_to_number(entry->value, &bytes) && bytes <= limit && bytes % 4 == 0))
        return bytes;
    findings_error(findings, entry->place,
                   "'%s' is not a usable '%s'. Registers are aligned 32-bit words: write a "
                   "multiple of 4 up to 0x%" PRIX64 ", such as 0x1000.",
                   entry->value, key, limit);
    return fallback;
}

uint64_t ini_number(const struct ini_section *section, const char *key, uint64_t min,
                    uint64_t limit, uint64_t fallback, struct findings *findings)
{
    const struct ini_entry *entry = ini_find(section, key);
    uint64_t number;
    if (entry && text_to_number(entry->value, &number) && number >= min && number <= limit)
        return number;
    if (entry)
        findings_error(findings, entry->place,
                       "'%s' cannot be '%.80s'. Use a whole number from %" PRIu64 " to %" PRIu64
                       ".",
                       key, entry->value, min, limit);
    return fallback;
}

bool ini_switch(const struct ini_section *section, const char *key, struct findings *findings)
{
    static const char *const spellings[] = {"no", "yes", "false", "true", "off", "on", "0", "1"};
    return ini_choice(section, key, NAMES(spellings), 0, findings) % 2;
}
