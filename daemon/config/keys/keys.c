#include "daemon/config/keys/keys.h"

#include <assert.h>
#include <string.h>

#include "core/base/ini_cut_values.h"
#include "core/base/text.h"

void config_check_keys(struct config_reader *reader, const struct ini_section *section,
                       struct config_keys keys)
{
    struct ini_key known[MAX_SECTION_KEYS];
    assert(keys.count <= COUNT_OF(known));
    for (size_t i = 0; i < keys.count; i++) {
        const struct config_key *key = &keys.rows[i];
        known[i] =
            (struct ini_key){key->name, key->repeats ? INI_REPEATED : INI_OPTIONAL, key->required};
        if (key->required && !key->repeats)
            known[i].use = INI_REQUIRED;
    }
    ini_check_keys(section, known, keys.count, reader->findings);
}

char *config_copy(const struct config_value *value)
{
    return config_own(value->reader, alloc_string(value->entry->value));
}

static void store_number(const struct config_value *value, uint64_t number)
{
    union {
        uint8_t one;
        uint16_t two;
        uint32_t four;
        uint64_t eight;
    } sized = {.eight = number};
    size_t size = value->key->size;
    if (size == 1)
        sized.one = (uint8_t)number;
    else if (size == 2)
        sized.two = (uint16_t)number;
    else if (size == 4)
        sized.four = (uint32_t)number;
    memcpy(value->field, &sized, size);
}

static void store_name(const struct config_value *value)
{
    const struct ini_entry *entry = value->entry;
    struct findings *findings = value->reader->findings;
    const char *text = entry->prose;
    size_t max = (size_t)value->key->max;
    if (ini_check_utf8(text, entry->place, findings) && strlen(text) > max)
        config_refuse(value, "This name is over the limit of %zu bytes. Shorten it.", max);
    if (entry->with_quotes) {
        text = strlen(entry->with_quotes) <= max ? entry->with_quotes : text;
        findings_warning(findings, entry->place,
                         "The outer quotes are no pair, and this name is read as: %s. Put quotes "
                         "of another kind around all of it.",
                         text);
    }
    snprintf(value->field, value->key->size, "%s", text);
}

static void store_text(const struct config_value *value)
{
    const struct config_key *key = value->key;
    const char *text = value->entry->value;
    if (key->type == KEY_SECRET && !*text)
        config_refuse(value, "'%s' starts with '#', as a comment does. Quote it.", key->name);
    if (key->max && strlen(text) > key->max)
        config_refuse(value, "'%s' is over the limit of %zu bytes. Shorten it.", key->name,
                      (size_t)key->max);
    else
        *(const char **)value->field =
            key->type == KEY_PATH ? config_path(value->reader, text) : text;
}

static uint64_t parse_number(const struct config_value *value)
{
    const struct config_key *key = value->key;
    const struct ini_section only = {.entries = (struct ini_entry *)value->entry, .count = 1};
    struct findings *findings = value->reader->findings;
    switch (key->type) {
    case KEY_SWITCH:
        return ini_switch(&only, key->name, findings);
    case KEY_CHOICE:
        return (uint64_t)ini_choice(&only, key->name, key->choices, 0, findings);
    case KEY_ADDRESS:
        return ini_byte_count(&only, key->name, key->max, 0, findings);
    case KEY_DURATION:
        return (uint64_t)ini_duration(&only, key->name, (int64_t)key->min, (int64_t)key->max, 0,
                                      findings);
    default:
        assert(key->type == KEY_NUMBER);
        return ini_number(&only, key->name, key->min, key->max, 0, findings);
    }
}

void config_store(const struct config_value *value)
{
    size_t errors = value->reader->findings->errors;
    if (value->key->type >= KEY_TEXT) {
        store_text(value);
    } else if (value->key->type == KEY_NAME) {
        store_name(value);
    } else {
        uint64_t number = parse_number(value);
        if (value->reader->findings->errors == errors)
            store_number(value, number);
    }
}

static void take(struct config_value value, const struct ini_entry *entry)
{
    value.entry = entry;
    if (value.key->read)
        value.key->read(&value);
    else if (value.key->size)
        config_store(&value);
}

/* After a number or a choice, nothing that follows a comment sign could be a part of the value. */
static void warn_if_cut(struct config_reader *reader, const struct config_key *key,
                        const struct ini_entry *entry)
{
    static const struct ini_value_rule rules[] = {[KEY_LIST] = {.holds = INI_LIST},
                                                  [KEY_NAME] = {.holds = INI_PROSE},
                                                  [KEY_TEXT] = {.holds = INI_TEXT},
                                                  [KEY_SECRET] = {.holds = INI_SECRET},
                                                  [KEY_PATH] = {.holds = INI_TEXT}};
    struct ini_value_rule rule = rules[key->is_item ? KEY_LIST : key->type];
    rule.is_item = key->is_item;
    if (key->type >= KEY_LIST && (key->type != KEY_LIST || key->is_item))
        ini_warn_of_cut_value(entry, &rule, reader, reader->findings);
}

void config_read_keys(struct config_reader *reader, const struct ini_section *section,
                      struct config_keys keys, void *target)
{
    for (size_t row = 0; row < keys.count; row++) {
        const struct config_key *key = &keys.rows[row];
        struct config_value value = {reader, section, key,
                                     NULL,   target,  (char *)target + key->offset};
        char *fallback = (char *)key->fallback;
        if (fallback)
            take(value, &(struct ini_entry){.place = section->place,
                                            .key = (char *)key->name,
                                            .value = fallback,
                                            .prose = fallback});
        for (size_t i = 0, seen = 0; i < section->count; i++) {
            const struct ini_entry *entry = &section->entries[i];
            if (!ini_key_is(entry, key->name))
                continue;
            if (key->repeats ? *entry->value : !seen++ && *entry->prose)
                take(value, entry);
            warn_if_cut(reader, key, entry);
        }
    }
}

bool config_key_differs(const struct config_key *key, const void *target, const void *other)
{
    const void *a = (const char *)target + key->offset, *b = (const char *)other + key->offset;
    return key->type >= KEY_TEXT ? !text_equal(*(const char *const *)a, *(const char *const *)b)
                                 : memcmp(a, b, key->size) != 0;
}
