/* Binds a statement's parameters, or reads its columns, one after the other. Names, not enum
 * values, go into the database, so that it reads well and outlives a reordering.
 *
 * Ownership: bound text is copied. Threading: the connection's. */
#pragma once

#include <sqlite3.h>

#include "core/base/names.h"
#include "core/model/record.h"

struct row {
    sqlite3_stmt *statement;
    int done;
};

/* The columns and parameters of row_put_view() and row_get_view(). */
#define VIEW_COLUMNS                                                                               \
    "state, standard, level, fractional, format, vpid, maintenance, optional, test_mode, concern"
#define VIEW_PARAMETERS "?, ?, ?, ?, ?, ?, ?, ?, ?, ?"

/* The same for row_put_summary() and row_get_summary(). */
#define SUMMARY_COLUMNS                                                                            \
    "command_id, command, parameters, attribute, forced, actor, status, was, became"
#define SUMMARY_PARAMETERS "?, ?, ?, ?, ?, ?, ?, ?, ?"

/* A column for each per-second counter, under its name. Each of these starts with a comma. */
#define COUNTER_COLUMN(id, name, ...) ", " name
#define COUNTER_PARAMETER(...) ", ?"
#define PER_SECOND_COLUMNS PER_SECOND_COUNTER_LIST(COUNTER_COLUMN)
#define PER_SECOND_PARAMETERS PER_SECOND_COUNTER_LIST(COUNTER_PARAMETER)

#define CHANNEL_KEY "(SELECT key FROM channels WHERE id = ?)"

void row_put_int(struct row *row, int64_t value);
void row_put_real(struct row *row, double value);
void row_put_int_or_null(struct row *row, bool present, int64_t value);
void row_put_text(struct row *row, const char *text); /* NULL and "" become NULL */
void row_put_view(struct row *row, const struct channel_view *view);
void row_put_summary(struct row *row, const struct command_summary *summary);

int64_t row_get_int(struct row *row);
double row_get_real(struct row *row);
const char *row_get_text(struct row *row); /* "" for NULL; lasts until the next step */

/* The name's row in the table: 0 for NULL, and `otherwise` for a name that is not there. */
int row_get_name(struct row *row, struct names names, int otherwise);

/* The same, where there is no row for "not known": such a name gives the table's length, and is
 * copied to `unknown`. */
int row_get_open_name(struct row *row, struct names names, struct unknown_name *unknown);

void row_get_view(struct row *row, struct channel_view *view);
void row_get_summary(struct row *row, struct command_summary *summary);

/* Runs a statement that returns no rows, and resets it. */
bool row_execute(struct row *row);

/* For a statement that is used once. If it cannot be prepared, binding and stepping do nothing,
 * and row_finalize() returns false, as it does after a failed step. */
struct row row_prepare(sqlite3 *db, const char *sql);
bool row_finalize(struct row *row);
