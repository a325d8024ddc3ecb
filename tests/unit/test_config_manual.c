/* The manual's tables of keys against the rows: names, defaults, ranges, and what reloads. */
#include <stdlib.h>

#include "core/base/text.h"
#include "core/base/text_file.h"
#include "daemon/config/sections.h"
#include "daemon/notify/notifier.h"
#include "tests/support/check.h"

#define TABLE_HEAD "| Key | Default | Range | Means |\n|---|---|---|---|\n"

enum { MAX_ROWS = 32, MAX_QUOTED = 12, TEXT_SIZE = 512 };

/* A table's cell, and what it has between backticks. */
struct cell {
    char text[TEXT_SIZE], quoted[MAX_QUOTED][64];
    size_t count;
};

static struct row {
    struct cell keys, fallback, range, means;
} rows[MAX_ROWS];

static char *read_page(const char *page)
{
    char path[4096];
    TEXT_SET(path, "%.*sdocs/%s",
             (int)(strlen(__FILE__) - strlen("tests/unit/test_config_manual.c")), __FILE__, page);
    char *text = text_file_read(path, &(struct findings){0});
    assert_non_null(text);
    return text;
}

/* `*at` is at the bar before the cell, and then at the one after it. */
static struct cell read_cell(const char **at)
{
    struct cell cell = {0};
    int length = (int)strcspn(++*at, "|\n");
    TEXT_SET(cell.text, "%.*s", length, *at);
    *at += length;
    for (const char *open = strchr(cell.text, '`'); open && cell.count < MAX_QUOTED; cell.count++) {
        length = (int)strcspn(open + 1, "`");
        TEXT_SET(cell.quoted[cell.count], "%.*s", length, open + 1);
        open = open[1 + length] ? strchr(open + 2 + length, '`') : NULL;
    }
    return cell;
}

static bool has(const struct cell *cell, const char *word)
{
    for (size_t i = 0; i < cell->count; i++)
        if (strcmp(cell->quoted[i], word) == 0)
            return true;
    return false;
}

/* The table of keys under the heading that starts so, in any letter case. */
static size_t read_table(const char *page, const char *heading)
{
    const char *start = strcasestr(page, heading);
    const char *at = start ? strstr(start, TABLE_HEAD) : NULL,
               *end = start ? strstr(start + 1, "\n## ") : NULL;
    if (!at || (end && at > end))
        return 0;
    size_t count = 0;
    for (at += strlen(TABLE_HEAD); *at == '|' && count < MAX_ROWS; at += strlen("|\n"), count++) {
        rows[count].keys = read_cell(&at);
        rows[count].fallback = read_cell(&at);
        rows[count].range = read_cell(&at);
        rows[count].means = read_cell(&at);
    }
    return count;
}

static bool says(const struct config_key *key, const char *text, uint64_t expected)
{
    int64_t ns;
    uint64_t number;
    if (key->type == KEY_DURATION)
        return text_to_duration(text, 0, &ns) && (uint64_t)ns == expected;
    if (key->type == KEY_SIZE)
        return (uint64_t)text_to_bytes(text) == expected;
    return text_to_number(text, &number) && number == expected;
}

static bool range_agrees(const struct config_key *key, const struct cell *range)
{
    if (key->type >= KEY_NUMBER && key->type <= KEY_SIZE)
        return range->count == 2 && says(key, range->quoted[0], key->min) &&
               says(key, range->quoted[1], key->max);
    if (key->max)
        return range->count == 1 && says(key, range->quoted[0], key->max);
    size_t choices = 0;
    for (size_t i = 0; i < key->choices.count; i++) {
        const char *name =
            *(const char *const *)((const char *)key->choices.rows + i * key->choices.stride);
        if (name && !has(range, name))
            return false;
        choices += name != NULL;
    }
    return range->count == choices;
}

/* This and the next return what is wrong, or NULL. */
static const char *compare_row(const struct config_key *key, const struct row *row)
{
    const struct cell *fallback = &row->fallback;
    if (!row->keys.count)
        return "row";
    if (key->fallback ? fallback->count != 1 || !has(fallback, key->fallback)
                      : fallback->count || !key->required != !strstr(fallback->text, " required "))
        return "default";
    if (!range_agrees(key, &row->range))
        return "range";
    return !key->restart != !strstr(row->means.text, "Needs a restart") ? "reload" : NULL;
}

/* A row that names another notifier's type in "For `TYPE` only" is not this one's. */
static const char *compare(const char *page, const char *heading, struct config_keys keys,
                           const char *type)
{
    static char wrong[TEXT_SIZE];
    static const struct row none;
    size_t count = read_table(page, heading);
    for (const struct config_key *key = keys.rows; keys.count && key < keys.rows + keys.count;
         key++) {
        const struct row *row = &none;
        for (size_t i = 0; i < count; i++)
            row = has(&rows[i].keys, key->name) ? &rows[i] : row;
        const char *part = compare_row(key, row);
        TEXT_SET(wrong, "%s: %s", key->name, part ? part : "");
        if (part)
            return wrong;
    }
    for (const struct row *row = rows; row < rows + count; row++) {
        if (type && strstr(row->means.text, "` only") && !has(&row->means, type))
            continue;
        for (size_t i = 0; i < row->keys.count; i++) {
            TEXT_SET(wrong, "%s: no such key", row->keys.quoted[i]);
            if (names_find(NAMES_N(keys.rows, keys.count), row->keys.quoted[i]) < 0)
                return wrong;
        }
    }
    return NULL;
}

static void assert_agrees(const char *page, const char *heading, struct config_keys keys,
                          const char *type)
{
    char *text = read_page(page);
    const char *wrong = compare(text, heading, keys, type);
    if (wrong)
        fail_msg("%s, under '%s': %s", page, heading, wrong);
    free(text);
}

TEST(each_section_has_its_keys_in_the_manual)
{
    for (size_t i = 0; i < config_section_count; i++) {
        const struct section_kind *kind = config_sections[i];
        char heading[TEXT_SIZE];
        TEXT_SET(heading, "## `[%s", kind->name);
        if (kind == &config_alarm)
            assert_agrees("alarms.md", "## Changing the defaults", kind->keys, NULL);
        else if (kind == &config_notifier)
            assert_agrees("notifiers.md", "## Keys", kind->keys, NULL);
        else
            assert_agrees("configuration.md", heading, kind->keys, NULL);
    }
}

/* Its row in the table of types lists the shared keys, and links to the heading of its own. */
static void assert_type_agrees(const char *page, const struct notifier_kind *kind)
{
    for (const char *at = page; (at = strstr(at, "\n| [`"));) {
        at++;
        struct cell types = read_cell(&at);
        if (!has(&types, kind->name))
            continue;
        read_cell(&at);
        struct cell shared = read_cell(&at);
        char listed[TEXT_SIZE] = "", heading[TEXT_SIZE];
        for (size_t i = 0; i < shared.count; i++)
            text_append(listed, sizeof listed, "%s%s", i ? "," : "", shared.quoted[i]);
        assert_string_equal(listed, kind->shared_keys ? kind->shared_keys : "");
        const char *anchor = strchr(types.text, '#') + 1;
        TEXT_SET(heading, "## %.*s", (int)strcspn(anchor, "-)"), anchor);
        assert_agrees("notifiers.md", heading, kind->keys, kind->name);
        return;
    }
    fail_msg("notifiers.md lacks the type %s", kind->name);
}

TEST(each_notifier_type_has_its_keys_in_the_manual)
{
    char *page = read_page("notifiers.md");
    for (size_t i = 0; i < notifier_kind_count; i++)
        assert_type_agrees(page, notifier_kinds[i]);
    free(page);
}

TEST(each_kind_of_difference_is_found)
{
    static const struct config_key keys[] = {
        {"poll", KEY_DURATION, .fallback = "10ms", .min = NS_PER_MS, .max = NS_PER_S}};
    static const char *const cases[][2] = {
        {"| `poll` | `10ms` | `1ms` to `1s` | Often |\n", "agrees"},
        {"| `pole` | `10ms` | `1ms` to `1s` | Often |\n", "poll: row"},
        {"| `poll` | `20ms` | `1ms` to `1s` | Often |\n", "poll: default"},
        {"| `poll` | `10ms` | `1ms` to `2s` | Often |\n", "poll: range"},
        {"| `poll` | `10ms` | `1ms` to `1s` | Needs a restart |\n", "poll: reload"},
        {"| `poll`, `rate` | `10ms` | `1ms` to `1s` | Often |\n", "rate: no such key"}};
    for (size_t i = 0; i < COUNT_OF(cases); i++) {
        char page[TEXT_SIZE];
        snprintf(page, sizeof page, "## Keys\n" TABLE_HEAD "%s", cases[i][0]);
        const char *wrong = compare(page, "## Keys", (struct config_keys)CONFIG_KEYS(keys), NULL);
        assert_string_equal(wrong ? wrong : "agrees", cases[i][1]);
    }
}

RUN_TESTS(CASE(each_section_has_its_keys_in_the_manual),
          CASE(each_notifier_type_has_its_keys_in_the_manual),
          CASE(each_kind_of_difference_is_found))
