/* Where an ST 2022-6 stream arrives: [SOURCE@]ADDRESS:PORT[%INTERFACE].
 *
 * Ownership and threading: a plain value and pure functions. */
#pragma once

#include <net/if.h>
#include <netinet/in.h>
#include <stdbool.h>

union stream_end {
    struct sockaddr any;
    struct sockaddr_in v4;
    struct sockaddr_in6 v6;
    struct sockaddr_storage storage;
};

struct stream_address {
    union stream_end to, source; /* the source's family is 0 where any will do */
    bool multicast;
    char interface[IF_NAMESIZE];
};

/* Returns what is wrong, as a sentence, or NULL. */
const char *stream_address_parse(const char *text, struct stream_address *address);

/* Whatever their ports. */
bool stream_ends_equal(const union stream_end *a, const union stream_end *b);
