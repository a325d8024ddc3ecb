#include "api/http/response.h"

#include <stdlib.h>

#include "api/render/render.h"
#include "core/base/alloc.h"

void response_add_usual_headers(struct MHD_Response *response, const char *type)
{
    MHD_add_response_header(response, MHD_HTTP_HEADER_CONTENT_TYPE, type);
    MHD_add_response_header(response, MHD_HTTP_HEADER_CACHE_CONTROL, "no-store");
    MHD_add_response_header(response, "X-Content-Type-Options", "nosniff");
}

struct MHD_Response *response_make(const char *type, char *body, size_t size)
{
    struct MHD_Response *response =
        alloc_check(MHD_create_response_from_buffer_with_free_callback(size, body, free));
    response_add_usual_headers(response, type);
    return response;
}

void json_list_begin(struct json_list *list, const char *member)
{
    *list = (struct json_list){.text = g_string_new(NULL)};
    g_string_printf(list->text, "{\"%s\":[", member);
}

void json_list_add(struct json_list *list, json_t *item)
{
    char *text = render_text(item);
    g_string_append(g_string_append(list->text, list->count++ ? "," : ""), text);
    free(text);
}

struct MHD_Response *json_list_end(struct json_list *list)
{
    size_t size = g_string_append(list->text, "]}\n")->len;
    return response_make(JSON_TYPE, g_string_free(list->text, FALSE), size);
}
