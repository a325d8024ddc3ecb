/* JSON objects as the rows of an RFC 4180 table that is safe to open in a spreadsheet.
 *
 * Ownership: a table takes its heading and each row, and must not move while it is open.
 * Threading: one thread at a time. */
#pragma once

#include <jansson.h>
#include <stdio.h>

#define CSV_TYPE "text/csv; charset=utf-8"

struct csv {
    json_t *heading;
    FILE *out;
    char *text;
    size_t size;
};

/* The members of `heading` name the columns. */
void csv_open(struct csv *csv, json_t *heading);

/* An array is one cell of its strings, and an object one of name=number, split on spaces. A member
 * that the row lacks is an empty cell. */
void csv_add(struct csv *csv, json_t *row);

/* Ends the table, and returns its text, which the caller frees. */
char *csv_take(struct csv *csv, size_t *size);

/* Also for one that is zeroed, or whose text was taken. */
void csv_discard(struct csv *csv);
