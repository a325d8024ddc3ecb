/* JSON objects as the rows of an RFC 4180 table that is safe to open in a spreadsheet.
 *
 * Ownership: the caller frees the result. Threading: any thread. */
#pragma once

#include <jansson.h>

#define CSV_TYPE "text/csv; charset=utf-8"

/* The members of `heading` name the columns, and each of `rows` has the same. An array is one cell
 * of its strings, and an object one of name=number, split on spaces. */
char *csv_table(json_t *heading, json_t *rows, size_t *size);
