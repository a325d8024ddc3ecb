#include "api/auth/access.h"

#include <arpa/inet.h>
#include <nettle/base16.h>
#include <nettle/memops.h>
#include <nettle/sha2.h>
#include <nettle/version.h>
#include <string.h>
#include <strings.h>
#include <sys/random.h>

#define DIGEST_PREFIX "sha256:"

enum { IPV4_OFFSET = 12 };
static const struct in6_addr ipv4_mapped = {.s6_addr = {[10] = 0xFF, [11] = 0xFF}};

const char *const access_role_names[ACCESS_ROLES] = {NULL, "read", "operate", "control"};
const char *const access_anonymous_names[ACCESS_ANONYMOUS] = {"loopback", "yes", "no"};

void access_digest(const char *text, size_t length, uint8_t digest[TOKEN_DIGEST_SIZE])
{
    struct sha256_ctx hash;
    sha256_init(&hash);
    sha256_update(&hash, length, (const uint8_t *)text);
#if NETTLE_VERSION_MAJOR >= 4
    sha256_digest(&hash, digest);
#else
    sha256_digest(&hash, TOKEN_DIGEST_SIZE, digest);
#endif
}

bool access_mint(struct token_text *secret, uint8_t digest[TOKEN_DIGEST_SIZE])
{
    uint8_t random[24];
    if (getrandom(random, sizeof random, 0) != (ssize_t)sizeof random)
        return false;
    *secret = (struct token_text){"sdimon_"};
    base16_encode_update(secret->text + strlen(secret->text), sizeof random, random);
    access_digest(secret->text, strlen(secret->text), digest);
    return true;
}

struct token_text access_format_digest(const uint8_t digest[TOKEN_DIGEST_SIZE])
{
    struct token_text hash = {DIGEST_PREFIX};
    base16_encode_update(hash.text + strlen(DIGEST_PREFIX), TOKEN_DIGEST_SIZE, digest);
    return hash;
}

bool access_parse_digest(const char *text, uint8_t digest[TOKEN_DIGEST_SIZE])
{
    if (strncasecmp(text, DIGEST_PREFIX, strlen(DIGEST_PREFIX)) != 0)
        return false;
    text += strlen(DIGEST_PREFIX);
    text += strspn(text, " \t");
    size_t digits = strspn(text, "0123456789abcdefABCDEF"), size = TOKEN_DIGEST_SIZE;
    struct base16_decode_ctx decoder;
    base16_decode_init(&decoder);
    return digits == 2 * size && !text[digits] &&
           base16_decode_update(&decoder, &size, digest, digits, text);
}

const struct access_token *access_identify(const struct access_rules *rules,
                                           const char *authorization)
{
    static const char scheme[] = "Bearer ";
    if (strncasecmp(authorization, scheme, strlen(scheme)) != 0)
        return NULL;
    const char *secret = authorization + strlen(scheme);
    secret += strspn(secret, " \t");
    size_t length = strlen(secret);
    while (length > 0 && strchr(" \t", secret[length - 1]))
        length--;
    uint8_t digest[TOKEN_DIGEST_SIZE];
    access_digest(secret, length, digest);
    const struct access_token *found = NULL;
    for (size_t i = 0; i < rules->token_count; i++)
        if (memeql_sec(digest, rules->tokens[i].digest, sizeof digest))
            found = &rules->tokens[i];
    return length ? found : NULL;
}

bool access_accepts_host(const struct access_rules *rules, const char *host_header)
{
    bool bracketed = *host_header == '[';
    const char *start = host_header + bracketed;
    size_t length = strcspn(start, bracketed ? "]" : ":");
    const char *port = start + length + (bracketed && start[length]);
    if (*port && (*port != ':' || port[1 + strspn(port + 1, "0123456789 ")]))
        return false;
    if (!bracketed && length > 1 && start[length - 1] == '.')
        length--;
    char name[256];
    if (length >= sizeof name)
        return false;
    *(char *)mempcpy(name, start, length) = '\0';

    struct in6_addr address;
    if (inet_pton(bracketed ? AF_INET6 : AF_INET, name, &address) == 1 ||
        strcasecmp(name, "localhost") == 0)
        return true;
    for (size_t i = 0; i < rules->host_count; i++)
        if (strcasecmp(name, rules->allowed_hosts[i]) == 0)
            return true;
    return false;
}

bool access_is_loopback(const struct sockaddr *address)
{
    if (address->sa_family == AF_INET)
        return ntohl(((const struct sockaddr_in *)address)->sin_addr.s_addr) >> 24 == 127;
    if (address->sa_family != AF_INET6)
        return false;
    const struct in6_addr *six = &((const struct sockaddr_in6 *)address)->sin6_addr;
    return IN6_IS_ADDR_LOOPBACK(six) || (IN6_IS_ADDR_V4MAPPED(six) && six->s6_addr[12] == 127);
}

struct in6_addr access_address_of(const struct sockaddr *address)
{
    if (address->sa_family == AF_INET6)
        return ((const struct sockaddr_in6 *)address)->sin6_addr;
    struct in6_addr mapped = ipv4_mapped;
    memcpy(mapped.s6_addr + IPV4_OFFSET, &((const struct sockaddr_in *)address)->sin_addr,
           sizeof(struct in_addr));
    return mapped;
}

bool access_parse_address(const char *text, struct in6_addr *address)
{
    *address = ipv4_mapped;
    return inet_pton(AF_INET, text, address->s6_addr + IPV4_OFFSET) == 1 ||
           inet_pton(AF_INET6, text, address) == 1;
}

bool access_trusts_proxy(const struct access_rules *rules, const struct in6_addr *address)
{
    for (size_t i = 0; i < rules->proxy_count; i++)
        if (memcmp(rules->trusted_proxies[i].s6_addr, address->s6_addr, sizeof *address) == 0)
            return true;
    return false;
}

bool access_is_undecided(const struct access_rules *rules, const struct sockaddr *listening)
{
    return !access_is_loopback(listening) && rules->token_count == 0 &&
           rules->anonymous_read != ANONYMOUS_YES;
}
