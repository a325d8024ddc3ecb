#include "api/http/members.h"

#include <string.h>

#include "api/http/input.h"
#include "api/http/reply.h"

static bool is_among(struct names names, const char *name)
{
    int found = names_find(names, name);
    return found >= 0 && strcmp(((const char *const *)names.rows)[found], name) == 0;
}

json_t *members_read(struct request *request, struct names allowed)
{
    json_t *body = request->body_size ? input_body(request) : json_object();
    if (body && !json_is_object(body))
        reply_problem(request, MHD_HTTP_BAD_REQUEST, "The body must be a JSON object.");
    for (void *at = json_object_iter(body); at && !request->response;
         at = json_object_iter_next(body, at)) {
        const char *name = json_object_iter_key(at);
        if (!is_among(allowed, name))
            reply_problem(request, MHD_HTTP_BAD_REQUEST, "The member '%.80s' is not known. %s",
                          name, names_suggest(allowed, name).text);
    }
    if (!request->response)
        return body;
    json_decref(body);
    return NULL;
}

bool members_flag(struct request *request, json_t *body, const char *name, bool *flag)
{
    json_t *value = json_object_get(body, name);
    if (value && !json_is_boolean(value))
        reply_problem(request, MHD_HTTP_BAD_REQUEST, "'%s' must be true or false.", name);
    else if (value)
        *flag = json_is_true(value);
    return !request->response;
}
