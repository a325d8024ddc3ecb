/* Who may do what: bearer tokens, anonymous reading, accepted Host names, the pages that may call
 * this daemon, and the daemons that its own page may call.
 *
 * Ownership: the rules belong to whoever loaded them. Threading: constant once loaded. */
#pragma once

#include <netinet/in.h>
#include <stdbool.h>
#include <stddef.h>
#include <stdint.h>
#include <sys/socket.h>

#include "core/model/channel.h"

/* Each role includes those before it. */
enum access_role { ROLE_ANYONE, ROLE_READ, ROLE_OPERATE, ROLE_CONTROL, ACCESS_ROLES };
enum access_anonymous { ANONYMOUS_LOOPBACK, ANONYMOUS_YES, ANONYMOUS_NO, ACCESS_ANONYMOUS };

extern const char *const access_role_names[ACCESS_ROLES];
extern const char *const access_anonymous_names[ACCESS_ANONYMOUS];

enum { TOKEN_DIGEST_SIZE = 32, MAX_TRUSTED_PROXIES = 16 };

struct access_token {
    char name[ID_SIZE];
    enum access_role role;
    uint8_t digest[TOKEN_DIGEST_SIZE];
};

struct access_peer {
    char id[ID_SIZE];
    const char *url;
    const char *policy_source; /* its origin for the page's CSP; NULL if the URL is only a path */
};

struct access_rules {
    enum access_anonymous anonymous_read;
    char **allowed_hosts;
    size_t host_count;
    char **allowed_origins; /* as a browser writes them */
    size_t origin_count;
    struct access_peer *peers;
    size_t peer_count;
    struct in6_addr trusted_proxies[MAX_TRUSTED_PROXIES];
    size_t proxy_count;
    struct access_token *tokens;
    size_t token_count;
    const char *tls_certificate, *tls_key; /* paths; both NULL for plain HTTP */
    bool needs_no_token;                   /* the demo on loopback */
};

struct token_text {
    char text[2 * TOKEN_DIGEST_SIZE + 8];
};

/* A new random token, and its digest. Returns false if the system has no randomness to give. */
bool access_mint(struct token_text *secret, uint8_t digest[TOKEN_DIGEST_SIZE]);

void access_digest(const char *text, size_t length, uint8_t digest[TOKEN_DIGEST_SIZE]);

/* "sha256:" and the digest in hex, as the configuration has it. */
struct token_text access_format_digest(const uint8_t digest[TOKEN_DIGEST_SIZE]);
bool access_parse_digest(const char *text, uint8_t digest[TOKEN_DIGEST_SIZE]);

/* The token that an Authorization header presents, or NULL. Its time does not depend on the token.
 */
const struct access_token *access_identify(const struct access_rules *rules,
                                           const char *authorization);

/* Localhost, plain addresses and the allowed names; any other could be DNS rebinding. */
bool access_accepts_host(const struct access_rules *rules, const char *host_header);

/* Whether listening there would let other machines connect with no way of getting in. */
bool access_is_undecided(const struct access_rules *rules, const struct sockaddr *listening);

#define ACCESS_UNDECIDED_ADVICE                                                                    \
    "Other machines could connect, but there is no token. Make one with 'sdimon token new', or "   \
    "set anonymous_read = yes."

bool access_is_loopback(const struct sockaddr *address);

/* These two give an IPv4 address in its IPv6-mapped form, so that all addresses compare alike. */
struct in6_addr access_address_of(const struct sockaddr *address);
bool access_parse_address(const char *text, struct in6_addr *address);

bool access_trusts_proxy(const struct access_rules *rules, const struct in6_addr *address);
