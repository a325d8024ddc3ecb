#include "api/http/body.h"

#include <string.h>

#include "api/http/input.h"
#include "api/http/reply.h"
#include "core/base/text.h"

json_t *body_of_strings(struct request *request, const char *const *members)
{
    json_t *body = request->body_size ? input_body(request) : json_object();
    struct names names = NAMES_N(members, 0);
    while (members[names.count])
        names.count++;
    if (body && !json_is_object(body))
        reply_problem(request, MHD_HTTP_BAD_REQUEST, "The body must be a JSON object.");
    for (void *at = json_object_iter(body); at && !request->response;
         at = json_object_iter_next(body, at)) {
        const char *name = json_object_iter_key(at);
        int known = names_find(names, name);
        if (known < 0 || strcmp(members[known], name) != 0)
            reply_problem(request, MHD_HTTP_BAD_REQUEST, "The member '%.80s' is not known. %s",
                          name, names_suggest(names, name).text);
        else if (!json_is_string(json_object_iter_value(at)) &&
                 !json_is_null(json_object_iter_value(at)))
            reply_problem(request, MHD_HTTP_BAD_REQUEST, "'%s' must be a string.", name);
    }
    if (!request->response)
        return body;
    json_decref(body);
    return NULL;
}

const char *body_string(json_t *body, const char *member)
{
    const char *text = json_string_value(json_object_get(body, member));
    return text && *text ? text : NULL;
}

bool body_copy(struct request *request, json_t *body, const char *member, char *text, size_t size)
{
    const char *given = body_string(body, member);
    if (given && strlen(given) >= size) {
        reply_problem(request, MHD_HTTP_BAD_REQUEST, "'%s' is over the limit of %zu bytes.", member,
                      size - 1);
        return false;
    }
    snprintf(text, size, "%s", given ? given : "");
    for (char *space; (space = strpbrk(text, "\r\n\t"));) /* it goes into one-line messages */
        *space = ' ';
    text_make_printable(text);
    return true;
}

bool request_number(struct request *request, const char *what, int64_t *id)
{
    uint64_t number;
    if (text_to_number(request->id, &number) && number > 0 && number <= INT64_MAX) {
        *id = (int64_t)number;
        return true;
    }
    reply_problem(request, MHD_HTTP_NOT_FOUND, "There is no %s '%s'.", what, request->id);
    return false;
}
