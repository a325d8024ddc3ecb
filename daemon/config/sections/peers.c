/* The [peer] sections, and the origins that [server] allows. */
#include <glib.h>
#include <string.h>

#include "core/base/alloc.h"
#include "core/base/text.h"
#include "daemon/config/sections.h"

#define PLAIN_HOST "abcdefghijklmnopqrstuvwxyz0123456789-."
#define PATH_CHARACTERS PLAIN_HOST "ABCDEFGHIJKLMNOPQRSTUVWXYZ_~/"

enum { MAX_PEERS = 64, MAX_ORIGINS = 256, MAX_URL_BYTES = 200 };

struct address {
    const char *wrong; /* what is wrong with it, or NULL */
    char *origin, *policy_source, *path;
};

static const char *check_uri(GUri *uri)
{
    if (!uri)
        return "is not well formed";
    const char *host = g_uri_get_host(uri);
    if (!text_list_has("http,https", g_uri_get_scheme(uri)))
        return "must start with http:// or https://";
    if (g_uri_get_userinfo(uri))
        return "holds a user or a password, but each screen signs in for itself";
    if (g_uri_get_query(uri) || g_uri_get_fragment(uri))
        return "has a '?' or a '#'";
    if (!host || !*host || host[strspn(host, PLAIN_HOST "ABCDEFGHIJKLMNOPQRSTUVWXYZ_:")])
        return "needs one whole host name in ASCII, without a wildcard";
    return g_uri_get_port(uri) ? NULL : "needs a port from 1 to 65535";
}

/* The config owns the parts. The origin is as a browser sends it: in lower case, and without its
 * scheme's own port. */
static struct address read_address(struct config_reader *reader, const char *text)
{
    if (!strstr(text, "://"))
        return (struct address){.wrong = "must start with http:// or https://"};
    g_autoptr(GUri) uri = g_uri_parse(text, G_URI_FLAGS_ENCODED, NULL);
    struct address address = {.wrong = check_uri(uri)};
    if (address.wrong)
        return address;
    const char *scheme = g_uri_get_scheme(uri);
    g_autofree char *host = g_ascii_strdown(g_uri_get_host(uri), -1);
    int port = g_uri_get_port(uri);
    char suffix[16] = "";
    if (port > 0 && port != (strcmp(scheme, "https") == 0 ? 443 : 80))
        TEXT_SET(suffix, ":%d", port);
    address.origin =
        config_own(reader, alloc_printf(strchr(host, ':') ? "%s://[%s]%s" : "%s://%s%s", scheme,
                                        host, suffix));
    /* A CSP has no way to write an IPv6 address or a '_'. */
    address.policy_source = host[strspn(host, PLAIN_HOST)]
                                ? config_own(reader, alloc_printf("%s://*%s", scheme, suffix))
                                : address.origin;
    address.path = config_own(reader, alloc_string(g_uri_get_path(uri)));
    return address;
}

void config_read_allowed_origins(const struct config_value *value)
{
    struct access_rules *access = &value->reader->config->access;
    for (char *rest = config_copy(value), *word; (word = config_next_word(&rest));) {
        struct address address = read_address(value->reader, word);
        if (!address.wrong && strlen(address.path) > 1)
            address.wrong = "must end after the host and port";
        if (address.wrong) {
            config_refuse(value,
                          "The origin '%.80s' %s. Write each as the browser shows it, such as "
                          "https://wall.example or http://mon1:8352.",
                          strchr(word, '@') ? strrchr(word, '@') : word, address.wrong);
        } else if (access->origin_count == MAX_ORIGINS) {
            config_refuse(value, "This is over the limit of %d allowed origins.", MAX_ORIGINS);
            return;
        } else {
            access->allowed_origins =
                alloc_append(access->allowed_origins, access->origin_count, sizeof word);
            access->allowed_origins[access->origin_count++] = address.origin;
        }
    }
}

static const char *check_path(const char *path)
{
    if (path[strspn(path, PATH_CHARACTERS)] || strstr(path, "//") || strstr(path, "/."))
        return "may have only letters, digits, '-', '_', '~' and '.' between its slashes";
    return strstr(path, "/api/v1") ? "must be that of the dashboard, without /api/v1" : NULL;
}

/* No message repeats the URL, which may hold a password. */
static void read_url(const struct config_value *value)
{
    struct access_peer *peer = value->target;
    char *url = config_copy(value);
    struct address address = *url == '/' ? (struct address){.origin = "", .path = url}
                                         : read_address(value->reader, url);
    const char *wrong = address.wrong ? address.wrong : check_path(address.path);
    if (strlen(url) > value->key->max)
        wrong = "is over the limit of 200 bytes";
    if (wrong) {
        config_refuse(value,
                      "This URL %s. For example: url = https://mon2.example:8352, or url = "
                      "/sdi/mon2/ behind the proxy that serves the page.",
                      wrong);
        return;
    }
    peer->url = url;
    peer->policy_source = address.policy_source;
    const char *slash = g_str_has_suffix(address.path, "/") ? "" : "/";
    const struct access_peer *all = value->reader->config->access.peers;
    int earlier =
        config_claim(value->reader, alloc_printf("url %s%s%s", address.origin, address.path, slash),
                     (int)(peer - all) + 1);
    if (earlier)
        config_refuse(value, "[peer %s] has the same URL. List each daemon once.",
                      all[earlier - 1].id);
}

static const struct config_key keys[] = {{"url", KEY_TEXT, .max = MAX_URL_BYTES,
                                          .required = "https://mon2.example:8352",
                                          .read = read_url}};

static void read_peer(struct config_reader *reader, const struct ini_section *section)
{
    struct access_rules *access = &reader->config->access;
    access->peers = alloc_append(access->peers, access->peer_count, sizeof *access->peers);
    struct access_peer *peer = &access->peers[access->peer_count++];
    TEXT_SET(peer->id, "%s", section->id);
    config_read_keys(reader, section, config_peer.keys, peer);
}

const struct section_kind config_peer = {"peer", "studio-b", MAX_PEERS, CONFIG_KEYS(keys),
                                         .read = read_peer};
