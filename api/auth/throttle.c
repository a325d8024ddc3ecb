#include "api/auth/throttle.h"

#include <string.h>

#include "core/base/alloc.h"
#include "core/base/moment.h"

static struct in6_addr key_of(const struct in6_addr *client)
{
    struct in6_addr key = *client;
    if (!IN6_IS_ADDR_V4MAPPED(&key))
        memset(key.s6_addr + 8, 0, 8);
    return key;
}

static size_t find(const struct throttle *throttle, const struct in6_addr *key)
{
    size_t at = 0;
    while (at < throttle->count &&
           memcmp(throttle->suspects[at].address.s6_addr, key->s6_addr, sizeof *key) != 0)
        at++;
    return at;
}

static bool take_guess(struct token_bucket *guesses, int64_t now_ns)
{
    return token_bucket_take(guesses, THROTTLE_BURST, THROTTLE_PACE_S * NS_PER_S, now_ns);
}

bool throttle_blocks(const struct throttle *throttle, const struct in6_addr *client, int64_t now_ns)
{
    struct in6_addr key = key_of(client);
    size_t at = find(throttle, &key);
    struct token_bucket guesses =
        at < throttle->count ? throttle->suspects[at].guesses : (struct token_bucket){0};
    return !take_guess(&guesses, now_ns);
}

/* A full table forgets the address that is nearest to being forgiven. */
static struct suspect *admit(struct throttle *throttle, const struct in6_addr *key)
{
    size_t at = throttle->count < THROTTLE_ADDRESSES ? throttle->count++ : 0;
    for (size_t i = 0; i < throttle->count && throttle->suspects[at].guesses.used; i++)
        if (throttle->suspects[i].guesses.full_again_ns <
            throttle->suspects[at].guesses.full_again_ns)
            at = i;
    throttle->suspects[at] = (struct suspect){.address = *key};
    return &throttle->suspects[at];
}

void throttle_note_wrong(struct throttle *throttle, const struct in6_addr *client,
                         const char *authorization, int64_t now_ns)
{
    struct in6_addr key = key_of(client);
    size_t at = find(throttle, &key);
    struct suspect *suspect =
        at < throttle->count ? &throttle->suspects[at] : admit(throttle, &key);
    uint8_t digest[TOKEN_DIGEST_SIZE];
    uint64_t start;
    access_digest(authorization, strlen(authorization), digest);
    memcpy(&start, digest, sizeof start);
    for (size_t i = 0; i < COUNT_OF(suspect->recent); i++)
        if (suspect->recent[i] == start)
            return;
    memmove(suspect->recent + 1, suspect->recent, sizeof suspect->recent - sizeof start);
    suspect->recent[0] = start;
    take_guess(&suspect->guesses, now_ns);
}
