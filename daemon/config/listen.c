#include "daemon/config/listen.h"

#include <arpa/inet.h>
#include <errno.h>
#include <string.h>
#include <strings.h>
#include <unistd.h>

#include "core/base/text.h"

bool listen_parse(const char *text, union listen_address *address)
{
    const char *colon = strrchr(text, ':');
    uint64_t port;
    if (!colon || colon == text || !text_to_number(colon + 1, &port) || port > UINT16_MAX)
        return false;
    bool bracketed = *text == '[' && colon[-1] == ']';
    char host[INET6_ADDRSTRLEN + 1];
    TEXT_SET(host, "%.*s", (int)(colon - text) - 2 * bracketed, text + bracketed);
    if (bracketed) {
        address->six =
            (struct sockaddr_in6){.sin6_family = AF_INET6, .sin6_port = htons((uint16_t)port)};
        return inet_pton(AF_INET6, host, &address->six.sin6_addr) == 1;
    }
    address->four = (struct sockaddr_in){.sin_family = AF_INET, .sin_port = htons((uint16_t)port)};
    const char *numbers = strcasecmp(host, "localhost") == 0 ? "127.0.0.1" : host;
    return inet_pton(AF_INET, numbers, &address->four.sin_addr) == 1;
}

struct listen_text listen_format(const union listen_address *address)
{
    char host[INET6_ADDRSTRLEN];
    struct listen_text out;
    if (address->any.sa_family == AF_INET6)
        TEXT_SET(out.text, "[%s]:%u",
                 inet_ntop(AF_INET6, &address->six.sin6_addr, host, sizeof host),
                 ntohs(address->six.sin6_port));
    else
        TEXT_SET(out.text, "%s:%u", inet_ntop(AF_INET, &address->four.sin_addr, host, sizeof host),
                 ntohs(address->four.sin_port));
    return out;
}

int listen_open(union listen_address *address)
{
    socklen_t size =
        address->any.sa_family == AF_INET6 ? sizeof address->six : sizeof address->four;
    int fd = socket(address->any.sa_family, SOCK_STREAM | SOCK_NONBLOCK | SOCK_CLOEXEC, 0);
    if (fd < 0)
        return -1;
    int on = 1;
    setsockopt(fd, SOL_SOCKET, SO_REUSEADDR, &on, sizeof on);
    if (bind(fd, &address->any, size) == 0 && listen(fd, SOMAXCONN) == 0 &&
        getsockname(fd, &address->any, &size) == 0)
        return fd;
    int error = errno;
    close(fd);
    errno = error;
    return -1;
}
