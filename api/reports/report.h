/* What the reports share: their parameters, their worker, and their reply as JSON or CSV.
 *
 * Ownership: a report lasts while its kind's `read` runs, and takes each row that it is given.
 * Threading: report_start() on the server's thread; the rest on a worker. */
#pragma once

#include "api/http/selection.h"
#include "api/render/csv.h"
#include "core/store/report/uptime.h"

struct report {
    struct request *request;
    const struct selection *selection;
    const struct plant *plant;
    const void *query; /* as given to report_start() */
    struct period period;
    struct channel_reader reader;
    struct queue downtimes; /* the period's, of any channel */
    json_t *rows, *extras;  /* members of the JSON reply; CSV has no extras */
    struct csv csv;
};

struct report_kind {
    const char *name;   /* of its CSV file */
    const char *member; /* of its JSON, with the rows */
    /* Calls report_set_columns(), and then report_add_row(). It may reply with a problem instead.
     */
    void (*read)(struct report *report);
};

/* Reads the channels, the period and the format, and has a worker make the report. `query` is
 * copied. */
void report_start(struct request *request, const struct report_kind *kind, const void *query,
                  size_t query_size);

/* Takes a row of any values, whose members name the columns of CSV. */
void report_set_columns(struct report *report, json_t *example);
void report_add_row(struct report *report, json_t *row);

/* In CSV, which is for people, it is local. */
json_t *report_time(const struct report *report, int64_t wall_ms);

/* Adds "from" and "to" in CSV, where each row says which period it is of. */
void report_add_period(const struct report *report, json_t *row);

/* Points the reader at a channel, and returns its planned downtime. */
struct planned report_select(struct report *report, struct channel_reader *reader,
                             const struct selected *channel);
