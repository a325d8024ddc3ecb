/* The tables of a report, for a terminal.
 *
 * Ownership: answers are borrowed. Threading: the main thread. */
#pragma once

#include <jansson.h>

#include "core/base/zone.h"

struct report_column;

struct report_table {
    const char *name; /* as it is typed, and the answer's member */
    const char *title;
    const char *route; /* under /api/v1/reports/ */
    const struct report_column *columns;
};

enum { REPORT_TABLES = 6 };
extern const struct report_table report_tables[REPORT_TABLES];

void report_table_print(const struct report_table *kind, json_t *rows, const struct zone *zone);
