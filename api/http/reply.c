#include "api/http/reply.h"

#include <stdarg.h>
#include <stdlib.h>
#include <string.h>

#include "api/http/request.h"
#include "api/render/render.h"
#include "core/base/alloc.h"
#include "core/base/text.h"

void reply_set(struct request *request, unsigned status, struct MHD_Response *response)
{
    request->status = status;
    request->response = response;
}

void reply_cached(struct request *request, const char *type, struct cached_body *body, GBytes *tail)
{
    const char *encodings = request_header(request, MHD_HTTP_HEADER_ACCEPT_ENCODING);
    reply_set(request, MHD_HTTP_OK, cached_body_respond(body, tail, type, encodings));
}

void reply_body(struct request *request, const char *type, char *body, size_t size)
{
    if (!request->deferred) {
        reply_set(request, MHD_HTTP_OK, response_make(type, body, size));
        return;
    }
    struct cached_body once = cached_body_take(body, size);
    reply_cached(request, type, &once, NULL);
    cached_body_clear(&once);
}

static void reply_typed_json(struct request *request, unsigned status, const char *type,
                             json_t *json)
{
    char *body = render_text(json);
    size_t size = strlen(body);
    body[size] = '\n'; /* for curl in a terminal; the body needs no NUL */
    reply_body(request, type, body, size + 1);
    request->status = status;
}

void reply_json(struct request *request, unsigned status, json_t *json)
{
    reply_typed_json(request, status, JSON_TYPE, json);
}

void reply_csv(struct request *request, struct csv *csv, const char *name)
{
    size_t size;
    char *text = csv_take(csv, &size), disposition[NAME_SIZE];
    reply_body(request, CSV_TYPE, text, size);
    TEXT_SET(disposition, "attachment; filename=\"%s.csv\"", name);
    reply_add_header(request, MHD_HTTP_HEADER_CONTENT_DISPOSITION, disposition);
}

void reply_add_header(struct request *request, const char *name, const char *value)
{
    MHD_add_response_header(request->response, name, value);
}

void reply_problem(struct request *request, unsigned status, const char *format, ...)
{
    char detail[768];
    va_list arguments;
    va_start(arguments, format);
    vsnprintf(detail, sizeof detail, format, arguments);
    va_end(arguments);
    reply_typed_json(request, status, "application/problem+json",
                     json_pack("{ss ss si ss}", "type", "about:blank", "title",
                               MHD_get_reason_phrase_for(status), "status", (int)status, "detail",
                               text_make_printable(detail)));
}

void reply_history_error(struct request *request, int code)
{
    if (code == SQLITE_INTERRUPT)
        reply_problem(request, MHD_HTTP_SERVICE_UNAVAILABLE,
                      "This query is too much work. Ask for a shorter time.");
    else
        reply_problem(request, MHD_HTTP_SERVICE_UNAVAILABLE, "The history cannot be read: %s.",
                      sqlite3_errstr(code));
}

void reply_history_failed(struct request *request, sqlite3 *db)
{
    reply_history_error(request, sqlite3_errcode(db));
}
