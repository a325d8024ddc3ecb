#include "daemon/cli/remote/command_report.h"

#include <stdlib.h>
#include <string.h>

#include "core/base/alloc.h"
#include "core/base/text.h"
#include "daemon/cli/remote/client.h"
#include "daemon/cli/table.h"

struct line {
    char text[600];
};

static void append(struct line *line, const char *separator, const char *text)
{
    size_t used = strlen(line->text);
    text_format(line->text + used, sizeof line->text - used, "%s%s", used ? separator : "", text);
}

/* A value as it would be typed: no quotes, and a list split on `separator`. */
static struct line format_value(json_t *value, const char *separator)
{
    struct line line = {""};
    for (size_t i = 0; i < (json_is_array(value) ? json_array_size(value) : 1); i++) {
        json_t *item = json_is_array(value) ? json_array_get(value, i) : value;
        char *dump =
            json_is_null(item) ? NULL : json_dumps(item, JSON_ENCODE_ANY | JSON_REAL_PRECISION(6));
        const char *text = json_is_string(item) ? json_string_value(item) : dump;
        append(&line, separator, text ? text : "-");
        free(dump);
    }
    return line;
}

static struct line format_members(json_t *object)
{
    struct line line = {""};
    for (void *at = json_object_iter(object); at; at = json_object_iter_next(object, at)) {
        append(&line, " ", json_object_iter_key(at));
        append(&line, "=", format_value(json_object_iter_value(at), ",").text);
    }
    return line;
}

struct column {
    const char *heading, *member;
};

static void print_rows(json_t *rows, const struct column *columns, size_t count)
{
    if (json_array_size(rows) == 0)
        return;
    struct table table = {.columns = count};
    for (size_t i = 0; i < count; i++)
        table_add(&table, "%s", columns[i].heading);
    for (size_t i = 0; i < json_array_size(rows) * count; i++) {
        json_t *cell = json_object_get(json_array_get(rows, i / count), columns[i % count].member);
        table_add(&table, "%s",
                  (json_is_object(cell) ? format_members(cell) : format_value(cell, ",")).text);
    }
    putchar('\n');
    table_print(&table, "  ");
}

static struct line range_of(json_t *parameter)
{
    enum { MAX_LISTED = 8 };
    json_t *choices = json_object_get(parameter, "choices");
    json_t *limit = json_object_get(parameter, "maximum");
    const char *type = client_text(parameter, "type", "");
    struct line line = {""};
    if (limit)
        TEXT_SET(line.text, "0..%s", format_value(limit, "").text);
    else if (json_array_size(choices) > MAX_LISTED)
        TEXT_SET(line.text, "NAME");
    else if (choices)
        line = format_value(choices, strcmp(type, "list") == 0 ? "," : "|");
    else
        TEXT_SET(line.text, "%s", strcmp(type, "boolean") == 0 ? "on|off" : type);
    return line;
}

void command_report_capabilities(json_t *capabilities)
{
    static const struct column attributes[] = {
        {"ATTRIBUTE", "name"}, {"ADDRESS", "address"}, {"MAXIMUM", "maximum"}};
    json_t *commands = json_object_get(capabilities, "commands");
    struct table table = {.columns = 2};
    table_add(&table, "COMMAND");
    table_add(&table, "TAKES");
    for (size_t i = 0; i < json_array_size(commands); i++) {
        json_t *command = json_array_get(commands, i);
        json_t *parameters = json_object_get(command, "parameters");
        const char *type = client_text(command, "type", "");
        if (!json_is_true(json_object_get(command, "supported")))
            continue;
        struct line takes = {""};
        append(&takes, " ", strstr(type, "_attribute") ? "attribute=NAME" : "");
        for (size_t p = 0; p < json_array_size(parameters); p++) {
            append(&takes, " ", client_text(json_array_get(parameters, p), "name", ""));
            append(&takes, "=", range_of(json_array_get(parameters, p)).text);
        }
        table_add(&table, "%s", type);
        table_add(&table, "%s", takes.text);
    }
    printf("%s: core %s, access = %s\n\n",
           format_value(json_object_get(capabilities, "channel"), "").text,
           format_value(json_object_get(capabilities, "core"), "").text,
           format_value(json_object_get(capabilities, "access"), "").text);
    table_print(&table, "  ");
    print_rows(json_object_get(capabilities, "attributes"), attributes, COUNT_OF(attributes));
}

void command_report_dry_run(json_t *plan)
{
    static const struct column writes[] = {
        {"STEP", "step"}, {"OFFSET", "offset"}, {"WORD", "value"}, {"SIGNALS", "signals"}};
    static const struct column affected[] = {
        {"DISTURBS", "channel"}, {"SIDE", "side"}, {"PROTECTED", "protected"}, {"WHY", "effect"}};
    size_t count = json_array_size(json_object_get(plan, "writes"));
    printf("A dry run: nothing was written. It would make %zu write%s.\n", count,
           count == 1 ? "" : "s");
    print_rows(json_object_get(plan, "writes"), writes, COUNT_OF(writes));
    print_rows(json_object_get(plan, "affected"), affected, COUNT_OF(affected));
    json_t *note = json_object_get(plan, "note");
    if (json_is_string(note))
        printf("\nNote: %s.\n", format_value(note, "").text);
    json_t *obstacle = json_object_get(plan, "needs_force");
    if (json_is_string(obstacle))
        printf("\nIt needs --force: %s.\n", format_value(obstacle, "").text);
    json_t *review = json_object_get(plan, "review");
    if (json_is_string(obstacle) && json_is_string(review))
        printf("Add review=%s to force it only while it disturbs just these.\n",
               format_value(review, "").text);
}

void command_report_outcome(json_t *command)
{
    static const struct column trials[] = {{"ROUND", "round"},    {"SETTING", "setting"},
                                           {"ERRORS", "errors"},  {"LOSSES", "lock_losses"},
                                           {"MS", "duration_ms"}, {"LOCKED", "locked"},
                                           {"RANK", "rank"}};
    json_t *detail = json_object_get(command, "detail");
    printf("%s %s%s%s\n", format_value(json_object_get(command, "id"), "").text,
           format_value(json_object_get(command, "status"), "").text,
           json_is_string(detail) ? ": " : "",
           json_is_string(detail) ? format_value(detail, "").text : "");
    if (json_object_size(json_object_get(command, "before")))
        printf("  before: %s\n", format_members(json_object_get(command, "before")).text);
    if (json_object_size(json_object_get(command, "after")))
        printf("  after:  %s\n", format_members(json_object_get(command, "after")).text);
    print_rows(json_object_get(json_object_get(command, "sweep"), "trials"), trials,
               COUNT_OF(trials));
}
