#include "daemon/notify/transport/connection.h"

#include <errno.h>
#include <netdb.h>
#include <netinet/in.h>
#include <netinet/tcp.h>
#include <poll.h>
#include <sys/socket.h>
#include <sys/un.h>
#include <unistd.h>

enum { SLICE_MS = 50, REFUSAL_MS = 50, UNACKNOWLEDGED_MS = 10000 };

/* As many datagrams as a receiver's socket holds by default on Linux, with room to spare. */
enum { MAX_IN_BATCH = 64 };

void connection_close(struct notifier *notifier)
{
    struct connection *connection = notifier->state;
    if (connection->connected)
        close(connection->socket);
    connection->connected = false;
}

static bool fail(struct notifier *notifier, int number)
{
    connection_close(notifier);
    if (number == ETIMEDOUT)
        notifier_fail(notifier, "no answer in time");
    else if (number == EACCES && notifier->setup->is_answered)
        notifier_fail(notifier, "permission denied; an inform cannot go to a broadcast address");
    else
        notifier_fail_errno(notifier, number);
    return false;
}

static bool has_no_error(struct notifier *notifier)
{
    const struct connection *connection = notifier->state;
    int number = 0;
    getsockopt(connection->socket, SOL_SOCKET, SO_ERROR, &number, &(socklen_t){sizeof number});
    return !number || fail(notifier, number);
}

static bool wait_for_socket(struct notifier *notifier, short events)
{
    struct pollfd watched = {((struct connection *)notifier->state)->socket, events, 0};
    while (!notifier_is_late(notifier))
        if (poll(&watched, 1, SLICE_MS) > 0)
            return has_no_error(notifier);
    return fail(notifier, ETIMEDOUT);
}

static bool connect_to(struct notifier *notifier, const struct sockaddr *address, socklen_t size)
{
    struct connection *connection = notifier->state;
    bool tcp = notifier->setup->scheme == SCHEME_TCP;
    connection->socket = socket(address->sa_family,
                                (tcp ? SOCK_STREAM : SOCK_DGRAM) | SOCK_NONBLOCK | SOCK_CLOEXEC, 0);
    connection->connected = connection->socket >= 0;
    if (!connection->connected)
        return fail(notifier, errno);
    if (tcp)
        setsockopt(connection->socket, IPPROTO_TCP, TCP_USER_TIMEOUT, &(int){UNACKNOWLEDGED_MS},
                   sizeof(int));
    /* A socket that is connected to a broadcast address would never hear an inform's answer. */
    if (notifier->setup->scheme == SCHEME_UDP && !notifier->setup->is_answered)
        setsockopt(connection->socket, SOL_SOCKET, SO_BROADCAST, &(int){true}, sizeof(int));
    if (connect(connection->socket, address, size) == 0)
        return true;
    return errno == EINPROGRESS ? wait_for_socket(notifier, POLLOUT) : fail(notifier, errno);
}

static bool connect_by_name(struct notifier *notifier)
{
    const struct notifier_setup *setup = notifier->setup;
    struct addrinfo *found, hints = {.ai_socktype = SOCK_DGRAM}; /* each address once */
    char port[8];
    snprintf(port, sizeof port, "%u", setup->port);
    int code = getaddrinfo(setup->host, port, &hints, &found);
    if (code) {
        notifier_fail(notifier, "%s", gai_strerror(code));
        return false;
    }
    size_t count = 0;
    for (const struct addrinfo *each = found; each; each = each->ai_next)
        count++;
    /* Connecting proves nothing with UDP, so each new connection starts at the next address. */
    size_t first = ((struct connection *)notifier->state)->connections++;
    bool connected = false;
    for (size_t i = 0; i < count && !connected; i++) {
        const struct addrinfo *each = found;
        for (size_t skip = (first + i) % count; skip && each->ai_next; skip--)
            each = each->ai_next;
        connected = connect_to(notifier, each->ai_addr, each->ai_addrlen);
    }
    freeaddrinfo(found);
    return connected;
}

static bool ensure_connected(struct notifier *notifier)
{
    const struct connection *connection = notifier->state;
    /* Writing to a stream that the receiver has closed would succeed, and lose the message. */
    if (connection->connected && notifier->setup->scheme == SCHEME_TCP &&
        poll(&(struct pollfd){connection->socket, POLLRDHUP, 0}, 1, 0) > 0)
        connection_close(notifier);
    if (connection->connected)
        return true;
    if (notifier->setup->scheme != SCHEME_UNIX)
        return connect_by_name(notifier);
    struct sockaddr_un address = {.sun_family = AF_UNIX};
    snprintf(address.sun_path, sizeof address.sun_path, "%s", notifier->setup->host);
    return connect_to(notifier, (struct sockaddr *)&address, sizeof address);
}

bool connection_send(struct notifier *notifier, const void *data, size_t size)
{
    const struct connection *connection = notifier->state;
    if (!ensure_connected(notifier))
        return false;
    for (size_t done = 0; done < size;) {
        ssize_t sent =
            send(connection->socket, (const char *)data + done, size - done, MSG_NOSIGNAL);
        if (sent >= 0)
            done += (size_t)sent;
        else if (errno != EAGAIN)
            return fail(notifier, errno);
        else if (!wait_for_socket(notifier, POLLOUT))
            return false;
    }
    return true;
}

bool connection_confirm(struct notifier *notifier)
{
    const struct connection *connection = notifier->state;
    if (notifier->setup->scheme == SCHEME_UDP)
        poll(&(struct pollfd){connection->socket, 0, 0}, 1, REFUSAL_MS);
    return has_no_error(notifier);
}

bool connection_batch_has_room(const struct notifier_setup *setup, json_t *batch, json_t *next)
{
    (void)next;
    return setup->scheme == SCHEME_UDP && !setup->is_answered &&
           json_array_size(batch) < MAX_IN_BATCH;
}

bool connection_receive(struct notifier *notifier, void *data, size_t *size)
{
    const struct connection *connection = notifier->state;
    if (!wait_for_socket(notifier, POLLIN))
        return false;
    ssize_t length = recv(connection->socket, data, *size, 0);
    *size = length < 0 ? 0 : (size_t)length;
    return length >= 0 || errno == EAGAIN || fail(notifier, errno);
}
