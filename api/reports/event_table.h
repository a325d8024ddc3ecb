/* Stored events as CSV.
 *
 * Ownership and threading: as for the request. */
#pragma once

#include "api/http/request.h"
#include "core/store/read/query.h"

/* On a worker. With `wants_all`, more events than the query's limit are a problem. */
void event_table_reply(struct request *request, sqlite3 *db, struct event_query query,
                       bool wants_all);
