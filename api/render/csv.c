#include "api/render/csv.h"

#include <stdbool.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

#include "core/base/alloc.h"

#define BOM "\xEF\xBB\xBF"

/* Some locales split on semicolons, so a formula may also begin after one. */
static void write_text(FILE *out, const char *text)
{
    bool quoted = text[strcspn(text, "\",;\t\r\n")], may_begin = true;
    fputs(quoted ? "\"" : "", out);
    for (; *text; text++) {
        if (may_begin && *text != ' ' && strchr("=+-@", text[strspn(text, "\" ")]) &&
            text[strspn(text, "\" ")])
            fputc('\'', out);
        may_begin = strchr(";\t\r\n", *text) || (may_begin && *text == ' ');
        if (*text == '"')
            fputc('"', out);
        fputc(*text, out);
    }
    fputs(quoted ? "\"" : "", out);
}

static void write_cell(FILE *out, json_t *value)
{
    const char *name, *space = "";
    json_t *item;
    if (json_is_string(value))
        write_text(out, json_string_value(value));
    else if (json_is_boolean(value))
        fputs(json_is_true(value) ? "true" : "false", out);
    else if (json_is_integer(value))
        fprintf(out, "%" JSON_INTEGER_FORMAT, json_integer_value(value));
    else if (json_is_real(value))
        fprintf(out, "%.13g", json_real_value(value));
    for (size_t i = 0; i < json_array_size(value); i++)
        fprintf(out, "%s%s", i ? " " : "", json_string_value(json_array_get(value, i)));
    json_object_foreach (value, name, item) {
        fprintf(out, "%s%s=%" JSON_INTEGER_FORMAT, space, name, json_integer_value(item));
        space = " ";
    }
}

/* With no row, it writes the names. */
static void write_line(FILE *out, json_t *heading, json_t *row)
{
    for (void *at = json_object_iter(heading); at;) {
        if (row)
            write_cell(out, json_object_get(row, json_object_iter_key(at)));
        else
            write_text(out, json_object_iter_key(at));
        at = json_object_iter_next(heading, at);
        fputs(at ? "," : "\r\n", out);
    }
}

void csv_open(struct csv *csv, json_t *heading)
{
    *csv = (struct csv){.heading = heading};
    csv->out = alloc_check(open_memstream(&csv->text, &csv->size));
    fputs(BOM, csv->out);
    write_line(csv->out, heading, NULL);
}

void csv_add(struct csv *csv, json_t *row)
{
    write_line(csv->out, csv->heading, row);
    json_decref(row);
}

void csv_discard(struct csv *csv)
{
    if (csv->out)
        fclose(csv->out);
    free(csv->text);
    json_decref(csv->heading);
}

char *csv_take(struct csv *csv, size_t *size)
{
    fclose(csv->out);
    char *text = csv->text;
    *size = csv->size;
    *csv = (struct csv){.heading = csv->heading};
    /* Excel needs the mark to read UTF-8, but it gets in the way of scripts. */
    size_t ascii = strlen(BOM);
    while (ascii < *size && (unsigned char)text[ascii] < 0x80)
        ascii++;
    if (ascii == *size) {
        *size -= strlen(BOM);
        memmove(text, text + strlen(BOM), *size);
    }
    return text;
}
