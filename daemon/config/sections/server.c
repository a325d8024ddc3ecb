/* The [server], [history] and [token] sections. */
#include <stdlib.h>
#include <string.h>
#include <unistd.h>

#include "core/base/alloc.h"
#include "core/base/text.h"
#include "daemon/config/sections.h"

#define HOST_CHARACTERS "abcdefghijklmnopqrstuvwxyzABCDEFGHIJKLMNOPQRSTUVWXYZ0123456789-_."

static bool is_host(void *reader, const char *text)
{
    (void)reader;
    return *text && !strpbrk(text, " \t");
}

static void read_allowed_hosts(const struct config_value *value)
{
    struct access_rules *access = &value->reader->config->access;
    for (char *rest = config_copy(value), *host; (host = config_next_word(&rest));) {
        size_t length = strspn(host, HOST_CHARACTERS);
        uint64_t port;
        if (host[length] && !(host[length] == ':' && text_to_number(host + length + 1, &port))) {
            config_refuse(value,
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

static void read_trusted_proxies(const struct config_value *value)
{
    struct access_rules *access = &value->reader->config->access;
    for (char *rest = config_copy(value), *word; (word = strsep(&rest, ", \t\"'[]"));) {
        if (!*word)
            continue;
        if (access->proxy_count == MAX_TRUSTED_PROXIES) {
            config_refuse(value, "This is over the limit of %d trusted proxies.",
                          MAX_TRUSTED_PROXIES);
            return;
        }
        if (access_parse_address(word, &access->trusted_proxies[access->proxy_count]))
            access->proxy_count++;
        else
            config_refuse(value,
                          "'%.80s' is not an address. Write the one that the proxy connects from, "
                          "without a port or a prefix length, such as 127.0.0.1 or ::1.",
                          word);
    }
}

static void read_listen(const struct config_value *value)
{
    union listen_address address;
    memset(&address, 0, sizeof address); /* a reload compares all of its bytes */
    if (listen_parse(value->entry->value, &address))
        memcpy(value->field, &address, sizeof address);
    else
        config_refuse(value, "Cannot listen on '%s'. " LISTEN_ADVICE, value->entry->value);
}

static void read_anonymous(const struct config_value *value)
{
    static const char *const spellings[] = {"true", "false", "on", "off"};
    int spelling = names_find(NAMES(spellings), value->entry->value);
    if (spelling >= 0)
        *(enum access_anonymous *)value->field = spelling % 2 ? ANONYMOUS_NO : ANONYMOUS_YES;
    else
        config_store(value);
}

#define FIELD(member) KEY_FIELD(struct config, member)

static const struct config_key server_keys[] = {
    {"listen", KEY_OTHER, FIELD(listen), .fallback = DEFAULT_LISTEN, .restart = "listen",
     .read = read_listen},
    {"anonymous_read", KEY_CHOICE, FIELD(access.anonymous_read), .fallback = "loopback",
     KEY_CHOICES(access_anonymous_names), .read = read_anonymous},
    {"allowed_hosts", KEY_LIST, .repeats = true, .read = read_allowed_hosts, .is_item = is_host},
    {"allowed_origins", KEY_LIST, .repeats = true, .read = config_read_allowed_origins},
    {"site", KEY_TEXT, FIELD(plant.site), .max = ID_SIZE - 1},
    {"tls_certificate", KEY_PATH, FIELD(access.tls_certificate), .restart = "the TLS paths"},
    {"tls_key", KEY_PATH, FIELD(access.tls_key), .restart = "the TLS paths"},
    {"trusted_proxies", KEY_LIST, .repeats = true, .read = read_trusted_proxies},
};

static void read_server(struct config_reader *reader, const struct ini_section *section)
{
    struct config *config = reader->config;
    char host[ID_SIZE] = "";
    gethostname(host, sizeof host - 1);
    config->plant.site =
        config_own(reader, text_make_printable(alloc_string(*host ? host : "sdimon")));
    config_read_keys(reader, section, config_server.keys, config);
    if (!config->access.tls_certificate != !config->access.tls_key)
        findings_error(
            reader->findings,
            ini_find(section, config->access.tls_key ? "tls_key" : "tls_certificate")->place,
            "TLS needs both 'tls_certificate' and 'tls_key'.");
}

const struct section_kind config_server = {"server", NULL, 1, CONFIG_KEYS(server_keys),
                                           .read = read_server};

static bool is_no_limit(const struct config_value *value)
{
    return text_list_has("forever,unlimited", value->entry->value);
}

static void read_keep(const struct config_value *value)
{
    int64_t ns = 0;
    if (!is_no_limit(value) &&
        (!text_to_duration(value->entry->value, 0, &ns) || (uint64_t)ns < value->key->min))
        config_refuse(value,
                      "'%.80s' is not a usable time for 'keep'. Write at least an hour, in hours "
                      "or days, such as 36h or 400d; or write forever.",
                      value->entry->value);
    *(int64_t *)value->field = ns / NS_PER_MS;
}

static void read_max_size(const struct config_value *value)
{
    double bytes = text_to_bytes(value->entry->value);
    if (bytes >= (double)value->key->min && bytes <= (double)value->key->max)
        *(uint64_t *)value->field = (uint64_t)bytes;
    else if (!is_no_limit(value))
        config_refuse(value,
                      "'%.80s' is not a usable 'max_size'. Write from 1MB to 1000TB with its unit, "
                      "such as 500MB or 2GiB; or write unlimited.",
                      value->entry->value);
}

static const struct config_key history_keys[] = {
    {"path", KEY_PATH, FIELD(history_path), .fallback = DEFAULT_HISTORY,
     .restart = "the history's path"},
    /* At least an hour, so that "6m", meant as months, deletes nothing. */
    {"keep", KEY_DURATION, FIELD(retention.keep_ms), .fallback = "forever", .min = 3600 * NS_PER_S,
     .max = TEXT_MAX_DURATION_NS, .read = read_keep},
    {"max_size", KEY_SIZE, FIELD(retention.max_bytes), .fallback = "unlimited", .min = 1000000,
     .max = 1000000000000000, .read = read_max_size},
};

static void read_history(struct config_reader *reader, const struct ini_section *section)
{
    config_read_keys(reader, section, config_history.keys, reader->config);
}

const struct section_kind config_history = {"history", NULL, 1, CONFIG_KEYS(history_keys),
                                            .read = read_history};

/* The value is never repeated in a message: it may be the token itself. */
static void read_hash(const struct config_value *value)
{
    if (!access_parse_digest(value->entry->value, value->field)) {
        config_refuse(value,
                      "The hash must be 'sha256:' and 64 hex digits, and not the token itself. "
                      "'sdimon token new' prints this section.");
        return;
    }
    const struct ini_section *all = value->reader->config->document.sections;
    int earlier = config_claim(value->reader, alloc_string(access_format_digest(value->field).text),
                               (int)(value->section - all) + 1);
    if (earlier)
        config_refuse(
            value, "The same hash is on %s. Give each section a token of its own.",
            place_seen_from(ini_find(&all[earlier - 1], "hash")->place, value->entry->place).text);
}

static const struct config_key token_keys[] = {
    {"role", KEY_CHOICE, KEY_FIELD(struct access_token, role), KEY_CHOICES(access_role_names),
     .required = "read"},
    {"hash", KEY_OTHER, KEY_FIELD(struct access_token, digest),
     .required = "sha256:(from sdimon token new)", .read = read_hash},
};

static void read_token(struct config_reader *reader, const struct ini_section *section)
{
    struct access_rules *access = &reader->config->access;
    access->tokens = alloc_append(access->tokens, access->token_count, sizeof *access->tokens);
    struct access_token *token = &access->tokens[access->token_count++];
    TEXT_SET(token->name, "%s", section->id);
    config_read_keys(reader, section, config_token.keys, token);
}

const struct section_kind config_token = {"token", "ops", 1024, CONFIG_KEYS(token_keys),
                                          .read = read_token};
