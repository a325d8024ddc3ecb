/* The address that the daemon serves on.
 *
 * Ownership: the caller closes the socket. Threading: any thread. */
#pragma once

#include <netinet/in.h>
#include <stdbool.h>

#define DEFAULT_LISTEN "127.0.0.1:8352"
#define LISTEN_ADVICE "Write ADDRESS:PORT, such as 127.0.0.1:8352, 0.0.0.0:8352 or [::1]:8352."

union listen_address {
    struct sockaddr any;
    struct sockaddr_in four;
    struct sockaddr_in6 six;
};

struct listen_text {
    char text[INET6_ADDRSTRLEN + sizeof "[]:65535"];
};

bool listen_parse(const char *text, union listen_address *address);
struct listen_text listen_format(const union listen_address *address);

/* Returns the socket, or -1 with errno set. Port 0 in `address` becomes the port that it got. */
int listen_open(union listen_address *address);
