/* Text in columns, for a terminal.
 *
 * Ownership: zeroed but for `columns` to start; table_print() frees it. Threading: one thread. */
#pragma once

#include <stddef.h>

struct table {
    size_t columns;
    char **cells;
    size_t count;
};

/* Adds the next cell, row by row. Control characters in it are shown as '?'. */
void table_add(struct table *table, const char *format, ...) __attribute__((format(printf, 2, 3)));

/* Writes it to standard output, with `indent` before each row. */
void table_print(struct table *table, const char *indent);
