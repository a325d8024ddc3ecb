/* The [server], [history] and [token] sections. */
#include <stdlib.h>
#include <string.h>

#include "core/base/alloc.h"
#include "core/base/text.h"
#include "daemon/config/sections.h"

#define HOST_CHARACTERS "abcdefghijklmnopqrstuvwxyzABCDEFGHIJKLMNOPQRSTUVWXYZ0123456789-_."

static void read_allowed_hosts(struct config_reader *reader, const struct ini_entry *entry)
{
    struct access_rules *access = &reader->config->access;
    char *rest = config_own(reader->config, alloc_string(entry->value));
    for (char *host; (host = strsep(&rest, ", \t\"'"));) {
        if (!*host)
            continue;
        size_t length = strspn(host, HOST_CHARACTERS);
        uint64_t port;
        if (host[length] && !(host[length] == ':' && text_to_number(host + length + 1, &port))) {
            findings_error(reader->findings, entry->place,
                           "'%s' is not a host name. Write each name whole, without a scheme or a "
                           "wildcard, such as mon1.example.",
                           host);
            continue;
        }
        host[length - (length > 1 && host[length - 1] == '.')] = '\0';
        access->allowed_hosts =
            alloc_append(access->allowed_hosts, access->host_count, sizeof host);
        access->allowed_hosts[access->host_count++] = host;
    }
}

static void read_trusted_proxies(struct config_reader *reader, const struct ini_entry *entry)
{
    struct access_rules *access = &reader->config->access;
    char *rest = config_own(reader->config, alloc_string(entry->value));
    for (char *word; (word = strsep(&rest, ", \t\"'[]"));) {
        if (!*word)
            continue;
        if (access->proxy_count == MAX_TRUSTED_PROXIES) {
            findings_error(reader->findings, entry->place,
                           "This is over the limit of %d trusted proxies.", MAX_TRUSTED_PROXIES);
            return;
        }
        if (access_parse_address(word, &access->trusted_proxies[access->proxy_count]))
            access->proxy_count++;
        else
            findings_error(reader->findings, entry->place,
                           "'%.80s' is not an address. Write the one that the proxy connects from, "
                           "without a port or a prefix length, such as 127.0.0.1 or ::1.",
                           word);
    }
}

static enum access_anonymous read_anonymous(struct config_reader *reader,
                                            const struct ini_section *section)
{
    static const char *const spellings[] = {"true", "false", "on", "off"};
    const struct ini_entry *entry = ini_find(section, "anonymous_read");
    int spelling = entry ? names_find(NAMES(spellings), entry->value) : -1;
    if (spelling >= 0)
        return spelling % 2 ? ANONYMOUS_NO : ANONYMOUS_YES;
    return ini_choice(section, "anonymous_read", NAMES(access_anonymous_names), ANONYMOUS_LOOPBACK,
                      reader->findings);
}

static void read_tls(struct config_reader *reader, const struct ini_section *section)
{
    const struct ini_entry *certificate = ini_find(section, "tls_certificate"),
                           *key = ini_find(section, "tls_key");
    if (certificate && key) {
        reader->config->access.tls_certificate = config_path(reader->config, certificate->value);
        reader->config->access.tls_key = config_path(reader->config, key->value);
    } else if (certificate || key) {
        findings_error(reader->findings, (key ? key : certificate)->place,
                       "TLS needs both 'tls_certificate' and 'tls_key'.");
    }
}

void config_read_server(struct config_reader *reader, const struct ini_section *section)
{
    static const struct ini_key keys[] = {
        {"listen", INI_OPTIONAL, NULL},          {"anonymous_read", INI_OPTIONAL, NULL},
        {"allowed_hosts", INI_REPEATED, NULL},   {"site", INI_OPTIONAL, NULL},
        {"tls_certificate", INI_OPTIONAL, NULL}, {"tls_key", INI_OPTIONAL, NULL},
        {"trusted_proxies", INI_REPEATED, NULL}};
    ini_check_keys(section, keys, COUNT_OF(keys), reader->findings);
    const struct ini_entry *listen = ini_find(section, "listen");
    if (listen && !listen_parse(listen->value, &reader->config->listen)) {
        findings_error(reader->findings, listen->place, "Cannot listen on '%s'. " LISTEN_ADVICE,
                       listen->value);
        listen_parse(DEFAULT_LISTEN, &reader->config->listen);
    }
    const struct ini_entry *site = ini_find(section, "site");
    if (site && strlen(site->value) >= ID_SIZE)
        findings_error(reader->findings, site->place,
                       "This site is over the limit of %d bytes. Shorten it.", ID_SIZE - 1);
    else if (site)
        reader->config->plant.site = site->value;
    read_tls(reader, section);
    reader->config->access.anonymous_read = read_anonymous(reader, section);
    for (size_t i = 0; i < section->count; i++)
        if (ini_key_is(&section->entries[i], "allowed_hosts"))
            read_allowed_hosts(reader, &section->entries[i]);
        else if (ini_key_is(&section->entries[i], "trusted_proxies"))
            read_trusted_proxies(reader, &section->entries[i]);
}

static const struct ini_entry *find_limit(const struct ini_section *section, const char *key)
{
    static const char *const no_limit[] = {"forever", "unlimited"};
    const struct ini_entry *entry = ini_find(section, key);
    return entry && names_find(NAMES(no_limit), entry->value) < 0 ? entry : NULL;
}

/* The least is an hour, so that "6m", meant as months, deletes nothing. */
static int64_t read_keep_ms(struct config_reader *reader, const struct ini_section *section)
{
    const struct ini_entry *entry = find_limit(section, "keep");
    int64_t ns = 0;
    if (entry && (!text_to_duration(entry->value, 0, &ns) || ns / NS_PER_MS < MS_PER_HOUR))
        findings_error(reader->findings, entry->place,
                       "'%.80s' is not a usable time for 'keep'. Write at least an hour, in hours "
                       "or days, such as 36h or 400d; or write forever.",
                       entry->value);
    return ns / NS_PER_MS;
}

static uint64_t read_max_bytes(struct config_reader *reader, const struct ini_section *section)
{
    static const struct {
        const char *name;
        double bytes;
    } units[] = {{"MB", 1e6},     {"GB", 1e9},   {"TB", 1e12},  {"MiB", 0x1p20}, {"GiB", 0x1p30},
                 {"TiB", 0x1p40}, {"M", 0x1p20}, {"G", 0x1p30}, {"T", 0x1p40}};
    const struct ini_entry *entry = find_limit(section, "max_size");
    if (!entry)
        return 0;
    char *rest;
    double bytes = strtod(entry->value, &rest);
    int unit = names_find(NAMES(units), rest + strspn(rest, " \t"));
    bytes *= unit < 0 ? 0 : units[unit].bytes;
    if (bytes >= 1e6 && bytes <= 1e15)
        return (uint64_t)bytes;
    findings_error(reader->findings, entry->place,
                   "'%.80s' is not a usable 'max_size'. Write from 1MB to 1000TB with its unit, "
                   "such as 500MB or 2GiB; or write unlimited.",
                   entry->value);
    return 0;
}

void config_read_history(struct config_reader *reader, const struct ini_section *section)
{
    static const struct ini_key keys[] = {{"path", INI_OPTIONAL, NULL},
                                          {"keep", INI_OPTIONAL, NULL},
                                          {"max_size", INI_OPTIONAL, NULL}};
    ini_check_keys(section, keys, COUNT_OF(keys), reader->findings);
    const struct ini_entry *path = ini_find(section, "path");
    if (path)
        reader->config->history_path = config_path(reader->config, path->value);
    reader->config->retention =
        (struct retention){read_keep_ms(reader, section), read_max_bytes(reader, section)};
}

void config_read_token(struct config_reader *reader, const struct ini_section *section)
{
    static const struct ini_key keys[] = {{"role", INI_REQUIRED, "read"},
                                          {"hash", INI_REQUIRED, "sha256:(from sdimon token new)"}};
    ini_check_keys(section, keys, COUNT_OF(keys), reader->findings);
    struct access_rules *access = &reader->config->access;
    access->tokens = alloc_append(access->tokens, access->token_count, sizeof *access->tokens);
    struct access_token *token = &access->tokens[access->token_count++];
    TEXT_SET(token->name, "%s", section->id);
    token->role =
        ini_choice(section, "role", NAMES(access_role_names), ROLE_READ, reader->findings);

    const struct ini_entry *hash = ini_find(section, "hash");
    if (!hash)
        return;
    /* The value is never repeated in a message: it may be the token itself. */
    if (!access_parse_digest(hash->value, token->digest)) {
        findings_error(reader->findings, hash->place,
                       "The hash must be 'sha256:' and 64 hex digits, and not the token itself. "
                       "'sdimon token new' prints this section.");
        return;
    }
    int earlier = config_claim(reader, alloc_string(access_format_digest(token->digest).text),
                               hash->place.line);
    if (earlier)
        findings_error(reader->findings, hash->place,
                       "The same hash is on line %d. Give each section a token of its own.",
                       earlier);
}
