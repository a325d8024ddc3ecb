#include "api/handler.h"

#include <stdlib.h>
#include <string.h>

#include "api/auth/cors.h"
#include "api/http/client_limits.h"
#include "api/http/defer.h"
#include "api/http/reply.h"
#include "api/http/selection.h"
#include "api/routes/routes.h"
#include "core/base/alloc.h"
#include "core/base/text.h"

/* A body that is too large is still read this far, so that the client is there for its 413. */
enum { MAX_DISCARDED_BYTES = 16 << 20 };

static enum MHD_Result send_reply(struct request *request)
{
    cors_add_headers(request);
    return MHD_queue_response(request->connection, request->status, request->response);
}

static enum MHD_Result refuse_size(struct request *request)
{
    reply_problem(request, MHD_HTTP_CONTENT_TOO_LARGE, "The body is over the limit of %d bytes.",
                  MAX_BODY_BYTES);
    return send_reply(request);
}

static bool refused_at_once(const struct request *request)
{
    const char *length = request_header(request, MHD_HTTP_HEADER_CONTENT_LENGTH);
    uint64_t size = 0;
    if (!length || !text_to_number(length, &size))
        return false;
    bool waits_to_send = request_header(request, MHD_HTTP_HEADER_EXPECT);
    return size > (waits_to_send ? MAX_BODY_BYTES : MAX_DISCARDED_BYTES);
}

static enum MHD_Result take_upload(struct request *request, const char *upload, size_t *size)
{
    if (request->body_size + *size <= MAX_BODY_BYTES) {
        request->body = alloc_check(realloc(request->body, request->body_size + *size));
        memcpy(request->body + request->body_size, upload, *size);
    }
    request->body_size += *size;
    *size = 0;
    return request->body_size > MAX_DISCARDED_BYTES ? MHD_NO : MHD_YES;
}

enum MHD_Result handler_answer(void *api, struct MHD_Connection *connection, const char *path,
                               const char *method, const char *version, const char *upload,
                               size_t *upload_size, void **state)
{
    struct request *request = *state;
    if (!request) {
        /* A reply from this first call would close the connection. */
        *state = request = alloc_check(malloc(sizeof *request));
        *request = (struct request){.api = api,
                                    .connection = connection,
                                    .path = path,
                                    .method = method,
                                    .version = version};
        return refused_at_once(request) ? refuse_size(request) : MHD_YES;
    }
    if (*upload_size)
        return take_upload(request, upload, upload_size);
    if (request->body_size > MAX_BODY_BYTES)
        return refuse_size(request);
    if (!request->dispatched) {
        request->dispatched = true;
        routes_dispatch(request);
        if (request->deferred || !request->dispatched)
            return MHD_YES;
    }
    if (request->deferred && !request->response)
        request->deferred->then(request);
    return send_reply(request);
}

void handler_complete(void *api, struct MHD_Connection *connection, void **state,
                      enum MHD_RequestTerminationCode why)
{
    (void)api;
    (void)connection;
    (void)why;
    struct request *request = *state;
    if (!request)
        return;
    if (request->response)
        MHD_destroy_response(request->response);
    free(request->body);
    if (request->selection)
        zone_free(&request->selection->zone);
    free(request->selection);
    free(request->query);
    free(request->deferred);
    free(request);
    *state = NULL;
}
