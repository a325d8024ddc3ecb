/* Small conversions of text that people typed.
 *
 * Ownership: nothing is allocated. Threading: any thread. */
#pragma once

#include <stdbool.h>
#include <stddef.h>
#include <stdint.h>

#define TEXT_MAX_DURATION_NS (INT64_C(1000000000) * 86400 * 366 * 100)

/* Cuts white space off both ends, in place. */
char *text_trim(char *text);

/* The whole of `text` as a decimal or 0x number. A leading zero does not mean octal. */
bool text_to_number(const char *text, uint64_t *number);

/* "10ms", "1.5 s", "400 days": us, ms, s, m, h, d or w, or the word for one. At most 100 years.
 * A bare number counts `bare_unit_ns`, or is refused if that is 0. */
bool text_to_duration(const char *text, int64_t bare_unit_ns, int64_t *duration_ns);

/* "500MB", "2 GiB"; 0 without such a unit. */
double text_to_bytes(const char *text);

/* Either may be NULL, which equals only NULL. */
bool text_equal(const char *a, const char *b);

/* Whether a list that is split on commas has this item, in any letter case. */
bool text_list_has(const char *list, const char *item);

/* Whether two such lists have an item in common. */
bool text_lists_meet(const char *a, const char *b);

/* The line, from 1, that the byte at `offset` is on. */
int text_line_at(const char *text, size_t offset);

/* How many bytes at the start of `text` are well-formed UTF-8 without a NUL. */
size_t text_utf8_prefix(const char *text, size_t size);

/* Replaces control characters and broken UTF-8 with '?', in place, so that the text cannot
 * forge a log line, steer a terminal or spoil JSON. */
char *text_make_printable(char *text);

/* snprintf that cuts at `size` and leaves printable text. */
void text_format(char *buffer, size_t size, const char *format, ...)
    __attribute__((format(printf, 3, 4)));

/* The same, after the text that is there. */
void text_append(char *buffer, size_t size, const char *format, ...)
    __attribute__((format(printf, 3, 4)));

#define TEXT_SET(array, ...) text_format((array), sizeof(array), __VA_ARGS__)
