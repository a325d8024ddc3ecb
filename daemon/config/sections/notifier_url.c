/* A notifier's 'url'. */
#include <curl/curl.h>
#include <stdlib.h>
#include <string.h>
#include <strings.h>
#include <sys/un.h>

#include "core/base/alloc.h"
#include "daemon/config/sections.h"
#include "daemon/notify/notifier.h"

#define UNIX_PREFIX "unix:"

static const struct {
    const char *name;
    uint16_t port;
    bool has_path;
} schemes[SCHEMES] = {
    [SCHEME_HTTP] = {"http", 80, true},    [SCHEME_HTTPS] = {"https", 443, true},
    [SCHEME_MQTT] = {"mqtt", 1883, false}, [SCHEME_MQTTS] = {"mqtts", 8883, false},
    [SCHEME_SMTP] = {"smtp", 587, false},  [SCHEME_SMTPS] = {"smtps", 465, false},
    [SCHEME_UDP] = {"udp", 0, false},      [SCHEME_TCP] = {"tcp", 0, false},
    [SCHEME_UNIX] = {"unix", 0, true}};

/* The config owns the result, which is "" where the URL has no such part. */
static char *part_of(struct config_reader *reader, CURLU *url, CURLUPart which)
{
    char *part = NULL;
    curl_url_get(url, which, &part, 0);
    char *copy = config_own(reader, alloc_string(part ? part : ""));
    curl_free(part);
    return copy;
}

/* This and the next two return what is wrong, or NULL. */
static const char *read_parts(struct config_reader *reader, CURLU *url,
                              struct notifier_setup *setup)
{
    int scheme = names_find(NAMES(schemes), part_of(reader, url, CURLUPART_SCHEME));
    if (scheme < 0 || !(setup->kind->schemes >> scheme & 1))
        return "has a scheme that this type does not take";
    setup->scheme = (enum scheme)scheme;
    if (*part_of(reader, url, CURLUPART_USER) || *part_of(reader, url, CURLUPART_PASSWORD))
        return "holds a user or a password, which have keys of their own";
    if (!schemes[scheme].has_path && (strlen(part_of(reader, url, CURLUPART_PATH)) > 1 ||
                                      *part_of(reader, url, CURLUPART_QUERY)))
        return "must end after the host and port";
    char *host = part_of(reader, url, CURLUPART_HOST);
    host[strcspn(host, "]")] = '\0';
    setup->host = host + (*host == '[');
    const char *port = part_of(reader, url, CURLUPART_PORT);
    setup->port = setup->kind->port ? setup->kind->port : schemes[scheme].port;
    if (*port)
        setup->port = (uint16_t)strtoul(port, NULL, 10);
    return setup->port ? NULL : "needs a port from 1 to 65535";
}

static const char *read_socket(struct config_reader *reader, const char *path,
                               struct notifier_setup *setup)
{
    if (strncmp(path, "//", 2) == 0)
        path += 2;
    setup->scheme = SCHEME_UNIX;
    setup->host = config_path(reader, path);
    if (!(setup->kind->schemes >> SCHEME_UNIX & 1))
        return "has a scheme that this type does not take";
    if (strlen(setup->host) >= sizeof((struct sockaddr_un){0}.sun_path))
        return "has a path over the limit of 107 bytes";
    return *path ? NULL : "has no path";
}

static const char *read_url(struct config_reader *reader, struct notifier_setup *setup)
{
    if (strncasecmp(setup->url, UNIX_PREFIX, strlen(UNIX_PREFIX)) == 0)
        return read_socket(reader, setup->url + strlen(UNIX_PREFIX), setup);
    if (!strstr(setup->url, "://"))
        return "has no scheme";
    CURLU *url = alloc_check(curl_url());
    CURLUcode code = curl_url_set(url, CURLUPART_URL, setup->url, CURLU_NON_SUPPORT_SCHEME);
    const char *wrong = code == CURLUE_BAD_PORT_NUMBER ? "needs a port from 1 to 65535"
                        : code                         ? "is not well formed"
                                                       : read_parts(reader, url, setup);
    curl_url_cleanup(url);
    return wrong;
}

void config_read_notifier_url(struct config_reader *reader, const struct ini_section *section,
                              struct notifier_setup *setup)
{
    const struct ini_entry *entry = ini_find(section, "url");
    if (!entry && !setup->kind->url_is_optional)
        return;
    setup->url = entry ? entry->value : setup->kind->example_url;
    const char *wrong = read_url(reader, setup);
    if (wrong)
        findings_error(reader->findings, entry ? entry->place : section->place,
                       "This URL %s. For example: url = %s", wrong, setup->kind->example_url);
}
