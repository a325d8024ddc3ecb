/* The files that are compiled into the binary: the dashboard, and the API's description. */
#include <stdlib.h>

#include "api/http/reply.h"
#include "api/routes/routes.h"
#include "core/base/alloc.h"
#include "core/base/embedded.h"
#include "core/base/text.h"

extern const struct embedded_file web_files[];
extern const struct embedded_file api_files[];

struct served_file {
    struct cached_body body;
    struct token_text digest;
};

static void free_served(void *file)
{
    cached_body_clear(&((struct served_file *)file)->body);
    free(file);
}

static const char *hex_digest(struct token_text *out, const char *text, size_t size)
{
    uint8_t digest[TOKEN_DIGEST_SIZE];
    access_digest(text, size, digest);
    *out = access_format_digest(digest);
    return strchr(out->text, ':') + 1;
}

static struct served_file *served(struct api_state *api, const struct embedded_file *file)
{
    if (!api->files)
        api->files = g_hash_table_new_full(NULL, NULL, NULL, free_served);
    struct served_file *found = g_hash_table_lookup(api->files, file);
    if (!found) {
        found = alloc_zeroed(1, sizeof *found);
        found->body.plain = g_bytes_new_static(file->data, file->size);
        hex_digest(&found->digest, file->data, file->size);
        g_hash_table_insert(api->files, (void *)file, found);
    }
    return found;
}

static const char *type_of(const struct embedded_file *file)
{
    static const char *const types[][2] = {
        {".html", "text/html; charset=utf-8"}, {".js", "text/javascript; charset=utf-8"},
        {".css", "text/css; charset=utf-8"},   {".svg", "image/svg+xml"},
        {".txt", "text/plain; charset=utf-8"}, {".json", JSON_TYPE}};
    for (size_t i = 0; i < COUNT_OF(types); i++)
        if (strcmp(strrchr(file->name, '.'), types[i][0]) == 0)
            return types[i][1];
    return "application/octet-stream";
}

/* The ETag covers the `policy` that goes with the file, so that no browser keeps an old one. */
static void reply_file(struct request *request, const struct embedded_file *file,
                       const char *policy)
{
    struct served_file *kept = served(request->api, file);
    bool gzip = cached_body_uses_gzip(&kept->body,
                                      request_header(request, MHD_HTTP_HEADER_ACCEPT_ENCODING));
    char *variant = alloc_printf("%s %d %s", kept->digest.text, gzip, policy), etag[32];
    TEXT_SET(etag, "\"%.24s\"", hex_digest(&(struct token_text){0}, variant, strlen(variant)));
    free(variant);

    reply_cached(request, type_of(file), &kept->body, NULL);
    MHD_del_response_header(request->response, MHD_HTTP_HEADER_CACHE_CONTROL, "no-store");
    reply_add_header(request, MHD_HTTP_HEADER_CACHE_CONTROL, "no-cache");
    reply_add_header(request, MHD_HTTP_HEADER_ETAG, etag);
    const char *known = request_header(request, MHD_HTTP_HEADER_IF_NONE_MATCH);
    if (known && (strstr(known, etag) || strcmp(known, "*") == 0))
        request->status = MHD_HTTP_NOT_MODIFIED; /* for which the library sends no body */
}

static const struct embedded_file *dashboard_file(const char *path)
{
    return *path == '/' ? embedded_find(web_files, path[1] ? path + 1 : "index.html") : NULL;
}

bool is_dashboard_file(const char *path)
{
    return dashboard_file(path);
}

static char *content_policy(const struct access_rules *rules)
{
    GString *policy = g_string_new("default-src 'self'; object-src 'none'; base-uri 'none'; "
                                   "form-action 'none'; frame-ancestors 'self'; "
                                   "require-trusted-types-for 'script'");
    for (size_t i = 0, named = 0; i < rules->peer_count; i++)
        if (rules->peers[i].policy_source)
            g_string_append_printf(policy, "%s %s", named++ ? "" : "; connect-src 'self'",
                                   rules->peers[i].policy_source);
    return g_string_free(policy, FALSE);
}

void get_dashboard_file(struct request *request)
{
    char *policy = content_policy(request->api->options.access);
    reply_file(request, dashboard_file(request->path), policy);
    reply_add_header(request, "Content-Security-Policy", policy);
    reply_add_header(request, "Referrer-Policy", "same-origin");
    g_free(policy);
}

void get_openapi(struct request *request)
{
    reply_file(request, embedded_find(api_files, "openapi.json"), "");
}
