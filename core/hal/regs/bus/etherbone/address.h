/* A board's HOST:PORT, and the look-up of its name without blocking.
 *
 * Ownership: the caller closes a look-up's descriptor, whether or not it has been answered.
 * Threading: any thread. A look-up has a thread of its own, which shares no memory. */
#pragma once

#include <netinet/in.h>
#include <stdbool.h>

struct etherbone_address {
    char host[254];
    uint16_t port;
    struct in_addr ip; /* 0 if the host is a name */
};

/* What is wrong with `text`, as a sentence, or NULL. */
const char *etherbone_address_parse(const char *text, struct etherbone_address *address);

struct etherbone_lookup {
    int error; /* of getaddrinfo(), or 0 */
    struct in_addr ip;
};

/* Returns a descriptor that becomes readable with the answer, or -1 with errno set. */
int etherbone_lookup_start(const char *host);

/* False while there is no answer. */
bool etherbone_lookup_take(int descriptor, struct etherbone_lookup *answer);
