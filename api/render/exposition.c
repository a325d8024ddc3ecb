#include "api/render/exposition.h"

#include <string.h>

#define PREFIX "sdimon_"

/* Returns where to write the metric's name and `size` more bytes. commit() must follow. */
static inline char *reserve(struct exposition *out, size_t size)
{
    size_t used = out->text->len;
    size += used + sizeof PREFIX + out->metric_size;
    if (size >= out->text->allocated_len)
        g_string_set_size(out->text, size);
    return out->text->str + used;
}

static inline void commit(struct exposition *out, const char *end)
{
    out->text->len = (size_t)(end - out->text->str);
}

static inline char *put_name(const struct exposition *out, char *at)
{
    return mempcpy(mempcpy(at, PREFIX, strlen(PREFIX)), out->metric, out->metric_size);
}

static void put_comment(struct exposition *out, const char *kind, const char *text)
{
    char *at =
        put_name(out, stpcpy(reserve(out, strlen(kind) + strlen(text) + sizeof " \n"), kind));
    commit(out, stpcpy(stpcpy(stpcpy(at, " "), text), "\n"));
}

void exposition_describe(struct exposition *out, const struct metric *metric)
{
    out->metric = metric->name;
    out->metric_size = strlen(metric->name);
    put_comment(out, "# HELP ", metric->help);
    put_comment(out, "# TYPE ", metric->type);
}

static char *put_label(char *at, const char *name, const char *text)
{
    at = stpcpy(at, name);
    *at++ = '=';
    *at++ = '"';
    for (char c; (c = *text); text++) {
        if (c == '"' || c == '\\' || c == '\n')
            *at++ = '\\';
        *at++ = (char)(c == '\n' ? 'n' : c);
    }
    *at++ = '"';
    return at;
}

void label_init(struct label *label, const char *name, const char *text)
{
    label->size = (size_t)(put_label(label->text, name, text) - label->text);
}

static inline char *begin_label(struct exposition *out, size_t size)
{
    char *at = reserve(out, size + 1);
    if (!out->labels)
        at = put_name(out, at);
    *at++ = out->labels++ ? ',' : '{';
    return at;
}

void exposition_label(struct exposition *out, const char *name, const char *text)
{
    text = text ? text : "";
    char *at = begin_label(out, strlen(name) + sizeof "=\"\"" + 2 * strlen(text));
    commit(out, put_label(at, name, text));
}

void exposition_add_label(struct exposition *out, const struct label *label)
{
    commit(out, mempcpy(begin_label(out, label->size), label->text, label->size));
}

void exposition_value(struct exposition *out, uint64_t value)
{
    char *at = reserve(out, sizeof "} 18446744073709551615\n");
    if (out->labels)
        *at++ = '}';
    else
        at = put_name(out, at);
    out->labels = 0;

    *at++ = ' ';
    for (uint64_t rest = value; rest >= 10; rest /= 10)
        at++;
    at[1] = '\n';
    commit(out, at + 2);
    do
        *at-- = (char)('0' + value % 10);
    while (value /= 10);
}

void exposition_real(struct exposition *out, double value)
{
    char text[G_ASCII_DTOSTR_BUF_SIZE];
    g_string_append_printf(out->text, "} %s\n", g_ascii_formatd(text, sizeof text, "%.15g", value));
    out->labels = 0;
}
