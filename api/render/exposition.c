#include "api/render/exposition.h"

#include <string.h>

#define PREFIX "sdimon_"

static void put_bytes(struct exposition *out, const char *bytes, size_t size)
{
    g_string_append_len(out->text, bytes, (gssize)size);
}

static void put(struct exposition *out, const char *text)
{
    put_bytes(out, text, strlen(text));
}

static void put_name(struct exposition *out)
{
    put(out, PREFIX);
    put(out, out->metric);
}

static void put_comment(struct exposition *out, const char *kind, const char *text)
{
    put(out, kind);
    put_name(out);
    put(out, " ");
    put(out, text);
    put(out, "\n");
}

void exposition_describe(struct exposition *out, const struct metric *metric)
{
    out->metric = metric->name;
    put_comment(out, "# HELP ", metric->help);
    put_comment(out, "# TYPE ", metric->type);
}

void exposition_label(struct exposition *out, const char *name, const char *text)
{
    if (!out->labels)
        put_name(out);
    put_bytes(out, out->labels++ ? "," : "{", 1);
    put(out, name);
    put(out, "=\"");
    while (text && *text) {
        size_t plain = strcspn(text, "\"\\\n");
        put_bytes(out, text, plain);
        text += plain;
        if (*text) {
            put(out, "\\");
            put_bytes(out, *text == '\n' ? "n" : text, 1);
            text++;
        }
    }
    put(out, "\"");
}

void exposition_value(struct exposition *out, uint64_t value)
{
    if (out->labels)
        put(out, "}");
    else
        put_name(out);
    out->labels = 0;

    char tail[sizeof " 18446744073709551615\n"];
    size_t first = sizeof tail;
    tail[--first] = '\n';
    do
        tail[--first] = (char)('0' + value % 10);
    while (value /= 10);
    tail[--first] = ' ';
    put_bytes(out, tail + first, sizeof tail - first);
}
