#include "api/auth/cors.h"

#include <string.h>

#include "api/http/reply.h"

bool cors_origin_is_allowed(const struct request *request)
{
    const struct access_rules *rules = request->api->options.access;
    const char *origin = request_header(request, MHD_HTTP_HEADER_ORIGIN);
    for (size_t i = 0; origin && i < rules->origin_count; i++)
        if (strcmp(origin, rules->allowed_origins[i]) == 0)
            return true;
    return false;
}

bool cors_answer_preflight(struct request *request)
{
    if (strcmp(request->method, MHD_HTTP_METHOD_OPTIONS) != 0)
        return false;
    const char *origin = request_header(request, MHD_HTTP_HEADER_ORIGIN);
    if (!origin || !request_header(request, "Access-Control-Request-Method"))
        return false;
    if (!cors_origin_is_allowed(request)) {
        reply_problem(request, MHD_HTTP_FORBIDDEN,
                      "Pages of '%.200s' may not call this daemon. Add it to allowed_origins in "
                      "[server].",
                      origin);
        return true;
    }
    reply_set(request, MHD_HTTP_NO_CONTENT,
              alloc_check(MHD_create_response_from_buffer(0, NULL, MHD_RESPMEM_PERSISTENT)));
    reply_add_header(request, "Access-Control-Allow-Methods", "GET, HEAD, POST, PATCH, DELETE");
    reply_add_header(request, "Access-Control-Allow-Headers",
                     "Authorization, Content-Type, Idempotency-Key, Last-Event-ID");
    reply_add_header(request, "Access-Control-Max-Age", "600");
    return true;
}

void cors_add_headers(struct request *request)
{
    if (!request->api->options.access->origin_count)
        return;
    reply_add_header(request, MHD_HTTP_HEADER_VARY, MHD_HTTP_HEADER_ORIGIN);
    if (!cors_origin_is_allowed(request))
        return;
    reply_add_header(request, MHD_HTTP_HEADER_ACCESS_CONTROL_ALLOW_ORIGIN,
                     request_header(request, MHD_HTTP_HEADER_ORIGIN));
    reply_add_header(request, "Access-Control-Expose-Headers",
                     "Content-Disposition, Location, Retry-After");
}
