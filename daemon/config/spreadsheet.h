/* The rows of a CSV file, from the one that has its headings.
 *
 * Ownership: spreadsheet_free() frees all. Threading: any thread. */
#pragma once

#include <glib.h>
#include <stdbool.h>

#include "core/base/findings.h"

enum { SPREADSHEET_MAX_COLUMNS = 256 };

struct spreadsheet_row {
    int line;         /* on which it starts */
    GPtrArray *cells; /* each on one line, and without white space at its ends */
};

struct spreadsheet {
    GArray *rows;    /* none is empty */
    size_t headings; /* which row has them */
};

/* The headings are the row with the highest `score`, under the separator that gives that. Returns
 * false, after reporting why, if no row scores or the file is not well formed. */
bool spreadsheet_parse(struct spreadsheet *sheet, const char *file, const char *text,
                       int (*score)(const GPtrArray *cells), struct findings *findings);
void spreadsheet_free(struct spreadsheet *sheet);

static inline const struct spreadsheet_row *spreadsheet_row(const struct spreadsheet *sheet,
                                                            size_t row)
{
    return &g_array_index(sheet->rows, struct spreadsheet_row, row);
}

/* Empty past the row's end. */
static inline const char *spreadsheet_cell(const struct spreadsheet_row *row, size_t column)
{
    return column < row->cells->len ? row->cells->pdata[column] : "";
}
