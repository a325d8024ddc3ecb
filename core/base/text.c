#include "core/base/text.h"

#include <ctype.h>
#include <errno.h>
#include <stdarg.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

#include "core/base/alloc.h"
#include "core/base/moment.h"

#define LONGEST_DURATION_NS (100.0 * 366 * 86400 * 1e9)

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
    if (amount > LONGEST_DURATION_NS)
        return false;
    *duration_ns = (int64_t)(amount + 0.5);
    return true;
}

/* The length of the character at `bytes`, or 0 if it is not one (RFC 3629, section 4). */
static size_t character_length(const unsigned char *bytes, size_t size)
{
    unsigned lead = bytes[0];
    if (lead < 0x80)
        return lead != 0;
    size_t length = 2U + (lead >= 0xE0) + (lead >= 0xF0);
    if (lead < 0xC2 || lead > 0xF4 || length > size)
        return 0;
    uint32_t code = lead & (0xFFU >> (length + 1));
    for (size_t i = 1; i < length; i++) {
        if ((bytes[i] & 0xC0) != 0x80)
            return 0;
        code = code << 6 | (bytes[i] & 0x3FU);
    }
    static const uint32_t smallest[] = {[2] = 0x80, [3] = 0x800, [4] = 0x10000};
    bool surrogate = code >= 0xD800 && code <= 0xDFFF;
    return code < smallest[length] || code > 0x10FFFF || surrogate ? 0 : length;
}

size_t text_utf8_prefix(const char *text, size_t size)
{
    size_t at = 0;
    while (at < size) {
        size_t length = character_length((const unsigned char *)text + at, size - at);
        if (length == 0)
            break;
        at += length;
    }
    return at;
}

char *text_make_printable(char *text)
{
    unsigned char *bytes = (unsigned char *)text;
    size_t size = strlen(text);
    for (size_t at = 0; at < size;) {
        if (bytes[at] >= ' ' && bytes[at] <= '~') {
            at++;
            continue;
        }
        size_t length = character_length(bytes + at, size - at);
        bool c1_control = length == 2 && bytes[at] == 0xC2 && bytes[at + 1] < 0xA0;
        if (length == 0 || c1_control || bytes[at] < 0x20 || bytes[at] == 0x7F)
            bytes[at++] = '?';
        else
            at += length;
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
