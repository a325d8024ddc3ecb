#include "api/auth/proxy.h"

#include <ctype.h>
#include <stdlib.h>
#include <string.h>
#include <strings.h>

#include "core/base/alloc.h"
#include "core/base/text.h"

static enum MHD_Result find_proxy_header(void *found, enum MHD_ValueKind kind, const char *name,
                                         const char *value)
{
    static const char *const headers[] = {
        "Forwarded",        "X-Forwarded-For",    "X-Forwarded-Host", "X-Forwarded-Proto",
        "X-Forwarded-Port", "X-Forwarded-Server", "X-Real-IP",        "Via"};
    (void)kind;
    for (size_t i = 0; value && i < COUNT_OF(headers); i++)
        if (toupper((unsigned char)*name) == *headers[i] && strcasecmp(name, headers[i]) == 0)
            *(bool *)found = true;
    return MHD_YES;
}

bool proxy_is_declared(const struct request *request)
{
    bool found = false;
    MHD_get_connection_values(request->connection, MHD_HEADER_KIND, find_proxy_header, &found);
    return found;
}

/* nginx's bare proxy_pass speaks HTTP/1.0 with a Host and "Connection: close". A client that
 * speaks HTTP/1.0 itself has no need of that header, since closing is the default. */
static bool looks_like_nginx(const struct request *request)
{
    return text_equal(request->version, MHD_HTTP_VERSION_1_0) &&
           text_equal(request_header(request, MHD_HTTP_HEADER_CONNECTION), "close");
}

/* The dashboard's own calls name the host that the browser sees, which a proxy has replaced. A
 * browser that calls loopback from another site says so in Sec-Fetch-Site. */
static bool has_rewritten_host(const struct request *request, const char *host)
{
    const char *referer = request_header(request, MHD_HTTP_HEADER_REFERER);
    const char *site = request_header(request, "Sec-Fetch-Site");
    const char *authority = referer ? strstr(referer, "://") : NULL;
    if (!authority || (site && strcmp(site, "same-origin") != 0))
        return false;
    authority += strlen("://");
    return strcspn(authority, "/") != strlen(host) ||
           strncasecmp(authority, host, strlen(host)) != 0;
}

bool proxy_is_suspected(const struct request *request)
{
    const char *host = request_header(request, MHD_HTTP_HEADER_HOST);
    return host && (looks_like_nginx(request) || has_rewritten_host(request, host));
}

static enum MHD_Result keep_last_forwarded_for(void *last, enum MHD_ValueKind kind,
                                               const char *name, const char *value)
{
    (void)kind;
    if (value && strcasecmp(name, "X-Forwarded-For") == 0)
        *(const char **)last = value;
    return MHD_YES;
}

/* Each proxy appends the address that it saw, to the list or as a further header. All that comes
 * before the entries of trusted proxies is the client's own claim. */
struct in6_addr proxy_client_address(const struct request *request)
{
    struct in6_addr client = access_address_of(
        MHD_get_connection_info(request->connection, MHD_CONNECTION_INFO_CLIENT_ADDRESS)
            ->client_addr);
    const char *header = "";
    MHD_get_connection_values(request->connection, MHD_HEADER_KIND, keep_last_forwarded_for,
                              &header);
    char *list = alloc_string(header);
    while (access_trusts_proxy(request->api->options.access, &client)) {
        char *comma = strrchr(list, ',');
        struct in6_addr named;
        if (!access_parse_address(text_trim(comma ? comma + 1 : list), &named))
            break;
        client = named;
        *(comma ? comma : list) = '\0';
    }
    free(list);
    return client;
}
