#include "core/base/text.h"

#include <ctype.h>
#include <errno.h>
#include <glib.h>
#include <stdarg.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

#include "core/base/alloc.h"
#include "core/base/moment.h"
#include "core/base/names.h"

char *text_trim(char *text)
{
    while (isspace((unsigned char)*text))
        text++;
    size_t length = strlen(text);
    while (length > 0 && isspace((unsigned char)text[length - 1]))
        text[--length] = '\0';
    return text;
}

bool text_to_number(const char *text, uint64_t *number)
{
    bool hex = text[0] == '0' && tolower((unsigned char)text[1]) == 'x';
    const char *digits = hex ? text + 2 : text;
    if (!*digits || digits[strspn(digits, hex ? "0123456789abcdefABCDEF" : "0123456789")])
        return false;
    errno = 0;
    *number = strtoull(digits, NULL, hex ? 16 : 10);
    return errno == 0;
}

bool text_to_duration(const char *text, int64_t bare_unit_ns, int64_t *duration_ns)
{
    static const struct {
        const char *names;
        int64_t ns;
    } units[] = {{"us,µs,μs,usec,microsecond,microseconds", NS_PER_US},
                 {"ms,msec,millisecond,milliseconds", NS_PER_MS},
                 {"s,sec,secs,second,seconds", NS_PER_S},
                 {"m,min,mins,minute,minutes", 60 * NS_PER_S},
                 {"h,hr,hrs,hour,hours", 3600 * NS_PER_S},
                 {"d,day,days", 86400 * NS_PER_S},
                 {"w,week,weeks", 7 * (86400 * NS_PER_S)}};
    char *rest;
    double amount = strtod(text, &rest);
    if (rest == text || rest != text + strspn(text, "0123456789."))
        return false;
    rest += strspn(rest, " \t");
    int64_t unit_ns = *rest ? 0 : bare_unit_ns;
    for (size_t i = 0; i < COUNT_OF(units); i++)
        if (text_list_has(units[i].names, rest))
            unit_ns = units[i].ns;
    if (unit_ns == 0)
        return false;
    amount *= (double)unit_ns;
    if (amount > (double)TEXT_MAX_DURATION_NS)
        return false;
    *duration_ns = (int64_t)(amount + 0.5);
    return true;
}

double text_to_bytes(const char *text)
{
    static const struct {
        const char *name;
        double bytes;
    } units[] = {{"MB", 1e6},     {"GB", 1e9},   {"TB", 1e12},  {"MiB", 0x1p20}, {"GiB", 0x1p30},
                 {"TiB", 0x1p40}, {"M", 0x1p20}, {"G", 0x1p30}, {"T", 0x1p40}};
    char *rest;
    double amount = strtod(text, &rest);
    int unit = names_find(NAMES(units), rest + strspn(rest, " \t"));
    return unit < 0 ? 0 : amount * units[unit].bytes;
}

int text_line_at(const char *text, size_t offset)
{
    int line = 1;
    for (size_t i = 0; i < offset; i++)
        line += text[i] == '\n';
    return line;
}

size_t text_utf8_prefix(const char *text, size_t size)
{
    const char *end;
    g_utf8_validate_len(text, size, &end);
    return (size_t)(end - text);
}

char *text_make_printable(char *text)
{
    for (char *at = text; *at;) {
        if (*at >= ' ' && *at <= '~') {
            at++;
            continue;
        }
        gunichar letter = g_utf8_get_char_validated(at, -1);
        if (letter < 0xA0 || letter > 0x10FFFF)
            *at++ = '?';
        else
            at += g_unichar_to_utf8(letter, NULL);
    }
    return text;
}

void text_format(char *buffer, size_t size, const char *format, ...)
{
    va_list arguments;
    va_start(arguments, format);
    if (size > 0 &&
        strcmp(format, "%s") == 0) { /* most calls, and a burst of events has thousands */
        const char *text = va_arg(arguments, const char *);
        size_t length = strnlen(text, size - 1);
        memmove(buffer, text, length);
        buffer[length] = '\0';
    } else {
        vsnprintf(buffer, size, format, arguments);
    }
    va_end(arguments);
    text_make_printable(buffer);
}

static bool list_has(const char *list, const char *item, size_t item_length)
{
    for (size_t length; *list; list += length + (list[length] == ',')) {
        length = strcspn(list, ",");
        if (length == item_length && strncasecmp(list, item, length) == 0)
            return true;
    }
    return false;
}

bool text_equal(const char *a, const char *b)
{
    return a && b ? strcmp(a, b) == 0 : a == b;
}

bool text_list_has(const char *list, const char *item)
{
    return list_has(list, item, strlen(item));
}

bool text_lists_meet(const char *a, const char *b)
{
    for (size_t length; *a; a += length + (a[length] == ',')) {
        length = strcspn(a, ",");
        if (list_has(b, a, length))
            return true;
    }
    return false;
}

void text_append(char *buffer, size_t size, const char *format, ...)
{
    size_t used = strlen(buffer);
    va_list arguments;
    va_start(arguments, format);
    vsnprintf(buffer + used, size - used, format, arguments);
    va_end(arguments);
    text_make_printable(buffer + used);
}
