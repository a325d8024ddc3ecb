/* Limits how fast one address can try tokens. A client that keeps sending the same wrong token is
 * not guessing, and so does not shut out others behind its address.
 *
 * Ownership: a plain value, zeroed to start. Threading: the server's thread. */
#pragma once

#include <netinet/in.h>

#include "api/auth/access.h"
#include "core/base/token_bucket.h"

enum { THROTTLE_BURST = 20, THROTTLE_PACE_S = 3, THROTTLE_ADDRESSES = 1024 };

struct throttle {
    struct throttle_entry {
        struct in6_addr address; /* of IPv6, the /64 */
        struct token_bucket guesses;
        uint64_t recent[8]; /* the starts of their digests */
    } entries[THROTTLE_ADDRESSES];
    size_t count;
};

bool throttle_blocks(const struct throttle *throttle, const struct in6_addr *client,
                     int64_t now_ns);
void throttle_note_wrong(struct throttle *throttle, const struct in6_addr *client,
                         const char *authorization, int64_t now_ns);
