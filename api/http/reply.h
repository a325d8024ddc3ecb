/* Sets a request's reply.
 *
 * Ownership: each takes over the body or JSON that it is given. Threading: as for the request. */
#pragma once

#include <jansson.h>
#include <sqlite3.h>

#include "api/http/cached_body.h"
#include "api/http/response.h"
#include "api/render/csv.h"

struct request;

void reply_set(struct request *request, unsigned status, struct MHD_Response *response);
void reply_json(struct request *request, unsigned status, json_t *json);
/* A 200 with a body from malloc(). A worker compresses it, which the server's thread would not do
 * for one request alone. */
void reply_body(struct request *request, const char *type, char *body, size_t size);
/* A 200 with a body that it only borrows, and a tail as for cached_body_respond(). */
void reply_cached(struct request *request, const char *type, struct cached_body *body,
                  GBytes *tail);
/* A 200 with the table's text, to be saved as NAME.csv. */
void reply_csv(struct request *request, struct csv *csv, const char *name);
void reply_add_header(struct request *request, const char *name, const char *value);

/* An RFC 9457 problem. The detail may hold a client's text. */
void reply_problem(struct request *request, unsigned status, const char *format, ...)
    __attribute__((format(printf, 3, 4)));

/* The problem for a query that failed. */
void reply_history_failed(struct request *request, sqlite3 *db);
void reply_history_error(struct request *request, int code);
