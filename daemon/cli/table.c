#include "daemon/cli/table.h"

#include <stdarg.h>
#include <stdio.h>
#include <stdlib.h>

#include "core/base/alloc.h"
#include "core/base/text.h"

enum { GUTTER = 2 };

void table_add(struct table *table, const char *format, ...)
{
    char cell[1024];
    va_list arguments;
    va_start(arguments, format);
    vsnprintf(cell, sizeof cell, format, arguments);
    va_end(arguments);
    table->cells = alloc_append(table->cells, table->count, sizeof(char *));
    table->cells[table->count++] = alloc_string(text_make_printable(cell));
}

static size_t count_characters(const char *text)
{
    size_t count = 0;
    for (; *text; text++)
        count += (*text & 0xC0) != 0x80;
    return count;
}

void table_print(struct table *table, const char *indent)
{
    size_t *widths = alloc_zeroed(table->columns, sizeof *widths);
    for (size_t i = 0; i < table->count; i++)
        if (count_characters(table->cells[i]) > widths[i % table->columns])
            widths[i % table->columns] = count_characters(table->cells[i]);
    size_t padding = 0;
    for (size_t i = 0; i < table->count; i++) {
        const char *cell = table->cells[i];
        size_t column = i % table->columns;
        if (column == 0) {
            fputs(indent, stdout);
            padding = 0;
        }
        if (*cell) { /* so that no row ends in spaces */
            printf("%*s%s", (int)padding, "", cell);
            padding = 0;
        }
        padding += widths[column] - count_characters(cell) + GUTTER;
        if (column == table->columns - 1)
            putchar('\n');
        free(table->cells[i]);
    }
    free(table->cells);
    free(widths);
    *table = (struct table){.columns = table->columns};
}
