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
           memcmp(throttle->entries[at].address.s6_addr, key->s6_addr, sizeof *key) != 0)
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
        at < throttle->count ? throttle->entries[at].guesses : (struct token_bucket){0};
    return !take_guess(&guesses, now_ns);
}

/* A full table forgets the address that is nearest to having all its tries back. */
static struct throttle_entry *add_entry(struct throttle *throttle, const struct in6_addr *key)
{
    size_t at = throttle->count < THROTTLE_ADDRESSES ? throttle->count++ : 0;
    for (size_t i = 0; i < throttle->count && throttle->entries[at].guesses.used; i++)
        if (throttle->entries[i].guesses.full_again_ns <
            throttle->entries[at].guesses.full_again_ns)
            at = i;
    throttle->entries[at] = (struct throttle_entry){.address = *key};
    return &throttle->entries[at];
}

void throttle_note_wrong(struct throttle *throttle, const struct in6_addr *client,
                         const char *authorization, int64_t now_ns)
{
    struct in6_addr key = key_of(client);
    size_t at = find(throttle, &key);
    struct throttle_entry *entry =
        at < throttle->count ? &throttle->entries[at] : add_entry(throttle, &key);
    uint8_t digest[TOKEN_DIGEST_SIZE];
    uint64_t start;
    access_digest(authorization, strlen(authorization), digest);
    memcpy(&start, digest, sizeof start);
    for (size_t i = 0; i < COUNT_OF(entry->recent); i++)
        if (entry->recent[i] == start)
            return;
    memmove(entry->recent + 1, entry->recent, sizeof entry->recent - sizeof start);
    entry->recent[0] = start;
    take_guess(&entry->guesses, now_ns);
}
