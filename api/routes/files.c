/* The files that are compiled into the binary: the dashboard, and the API's description. */
#include "api/http/reply.h"
#include "api/routes/routes.h"
#include "core/base/alloc.h"
#include "core/base/embedded.h"

extern const struct embedded_file web_files[];
extern const struct embedded_file api_files[];

static void reply_file(struct request *request, const struct embedded_file *file)
{
    static const char *const types[][2] = {
        {".html", "text/html; charset=utf-8"}, {".js", "text/javascript; charset=utf-8"},
        {".css", "text/css; charset=utf-8"},   {".svg", "image/svg+xml"},
        {".txt", "text/plain; charset=utf-8"}, {".json", JSON_TYPE}};
    const char *type = "application/octet-stream";
    for (size_t i = 0; i < COUNT_OF(types); i++)
        if (strcmp(strrchr(file->name, '.'), types[i][0]) == 0)
            type = types[i][1];
    struct MHD_Response *response = alloc_check(
        MHD_create_response_from_buffer(file->size, (void *)file->data, MHD_RESPMEM_PERSISTENT));
    response_add_usual_headers(response, type);
    reply_set(request, MHD_HTTP_OK, response);
}

static const struct embedded_file *dashboard_file(const char *path)
{
    return *path == '/' ? embedded_find(web_files, path[1] ? path + 1 : "index.html") : NULL;
}

bool is_dashboard_file(const char *path)
{
    return dashboard_file(path);
}

void get_dashboard_file(struct request *request)
{
    reply_file(request, dashboard_file(request->path));
    reply_add_header(request, "Content-Security-Policy",
                     "default-src 'self'; object-src 'none'; base-uri 'none'; form-action 'none'; "
                     "frame-ancestors 'self'; require-trusted-types-for 'script'");
    reply_add_header(request, "Referrer-Policy", "same-origin");
}

void get_openapi(struct request *request)
{
    reply_file(request, embedded_find(api_files, "openapi.json"));
}
