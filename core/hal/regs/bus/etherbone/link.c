#include "core/hal/regs/bus/etherbone/link.h"

#include <errno.h>
#include <netdb.h>
#include <stdio.h>
#include <string.h>
#include <sys/epoll.h>
#include <sys/socket.h>
#include <sys/un.h>
#include <unistd.h>

#include "core/base/text.h"

enum { DATAGRAMS = SOCK_DGRAM | SOCK_NONBLOCK | SOCK_CLOEXEC };

static void drop(int *descriptor)
{
    if (*descriptor >= 0)
        close(*descriptor);
    *descriptor = -1;
}

static bool watch(const struct etherbone_link *link, int descriptor)
{
    struct epoll_event event = {.events = EPOLLIN};
    return epoll_ctl(link->watcher, EPOLL_CTL_ADD, descriptor, &event) == 0;
}

static void note_error(struct etherbone_link *link)
{
    if (errno == EAGAIN)
        return;
    link->refused |= errno == ECONNREFUSED;
    TEXT_SET(link->trouble, "%s",
             errno == ECONNREFUSED ? "nothing listens on that port" : strerror(errno));
}

void etherbone_link_init(struct etherbone_link *link, const char *text)
{
    *link = (struct etherbone_link){
        .watcher = -1, .lookup = -1, .any_port = -1, .same_port = -1, .claim = -1};
    etherbone_address_parse(text, &link->address);
    link->ip = link->address.ip;
}

static void take_lookup(struct etherbone_link *link)
{
    struct etherbone_lookup answer;
    if (link->lookup < 0 || !etherbone_lookup_take(link->lookup, &answer))
        return;
    drop(&link->lookup);
    if (!answer.error)
        link->ip = answer.ip;
    else if (!link->ip.s_addr)
        TEXT_SET(link->trouble, "cannot look up its name: %s", gai_strerror(answer.error));
}

bool etherbone_link_open(struct etherbone_link *link)
{
    if (link->watcher < 0)
        link->watcher = epoll_create1(EPOLL_CLOEXEC);
    if (link->watcher < 0)
        return false;
    link->refused = false;
    TEXT_SET(link->trouble, "%s", link->ip.s_addr ? "" : "its name is still being looked up");
    take_lookup(link);
    if (link->address.ip.s_addr || link->lookup >= 0)
        return true;
    /* The board may have moved. Meanwhile its last address serves, in case the resolver is down. */
    link->lookup = etherbone_lookup_start(link->address.host);
    return link->lookup >= 0 && watch(link, link->lookup);
}

/* Being connected, it hears this board alone, and several boards can share a local port. */
static int connected_socket(const struct etherbone_link *link, const struct sockaddr_in *local,
                            const struct sockaddr_in *board)
{
    int descriptor = socket(AF_INET, DATAGRAMS, 0), on = 1;
    if (descriptor < 0)
        return -1;
    bool bound = !local || (setsockopt(descriptor, SOL_SOCKET, SO_REUSEADDR, &on, sizeof on) == 0 &&
                            bind(descriptor, (const struct sockaddr *)local, sizeof *local) == 0);
    if (bound && connect(descriptor, (const struct sockaddr *)board, sizeof *board) == 0 &&
        watch(link, descriptor))
        return descriptor;
    int error = errno;
    close(descriptor);
    errno = error;
    return -1;
}

bool etherbone_link_connect(struct etherbone_link *link)
{
    take_lookup(link);
    if (link->any_port < 0 && link->ip.s_addr) {
        struct sockaddr_in board = {
            .sin_family = AF_INET, .sin_port = htons(link->address.port), .sin_addr = link->ip};
        link->trouble[0] = '\0';
        link->any_port = connected_socket(link, NULL, &board);
        if (link->any_port < 0)
            note_error(link);
    }
    return link->any_port >= 0;
}

/* The kernel would give the board's replies to the newer of two such sockets. A name in the
 * abstract namespace is a lock that covers the same network, and that ends with its process. */
static bool claim(struct etherbone_link *link, const struct sockaddr_in *board)
{
    struct sockaddr_un name = {.sun_family = AF_UNIX};
    snprintf(name.sun_path + 1, sizeof name.sun_path - 1, "sdimon-etherbone-%08x-%u",
             ntohl(board->sin_addr.s_addr), link->address.port);
    link->claim = socket(AF_UNIX, DATAGRAMS, 0);
    return link->claim >= 0 && bind(link->claim, (const struct sockaddr *)&name, sizeof name) == 0;
}

void etherbone_link_listen_on_same_port(struct etherbone_link *link)
{
    struct sockaddr_in local = {0}, board = {0};
    socklen_t size = sizeof local;
    /* If the port is closed, a server on this machine may be about to open it. */
    if (link->same_port >= 0 || link->refused ||
        getsockname(link->any_port, (struct sockaddr *)&local, &size) != 0 ||
        getpeername(link->any_port, (struct sockaddr *)&board, &size) != 0)
        return;
    local.sin_port = board.sin_port;
    link->board_is_local = local.sin_addr.s_addr == board.sin_addr.s_addr;
    link->trouble[0] = '\0';
    if (!claim(link, &board))
        TEXT_SET(link->trouble, "%s",
                 errno == EADDRINUSE ? "another sdimon process or device has its replies"
                                     : strerror(errno));
    else if ((link->same_port = connected_socket(link, &local, &board)) < 0 &&
             !link->board_is_local)
        TEXT_SET(link->trouble, "cannot listen on port %u, as LiteEth needs: %s",
                 link->address.port, strerror(errno));
    if (link->same_port < 0)
        drop(&link->claim);
}

void etherbone_link_send(struct etherbone_link *link, const struct etherbone_packet *packet)
{
    /* From the port of the reply, so that a firewall expects it; but not from itself to itself. */
    int from = link->same_port >= 0 && !link->board_is_local ? link->same_port : link->any_port;
    if (from >= 0 && send(from, packet->bytes, packet->size, 0) < 0)
        note_error(link);
}

ssize_t etherbone_link_receive(struct etherbone_link *link, uint8_t *bytes, size_t size)
{
    const int sockets[] = {link->same_port, link->any_port};
    for (size_t i = 0; i < 2; i++) {
        if (sockets[i] < 0)
            continue;
        ssize_t received = recv(sockets[i], bytes, size, 0);
        if (received >= 0)
            return received;
        note_error(link);
    }
    return -1;
}

void etherbone_link_close(struct etherbone_link *link)
{
    drop(&link->any_port);
    drop(&link->same_port);
    drop(&link->claim);
}

void etherbone_link_free(struct etherbone_link *link)
{
    etherbone_link_close(link);
    drop(&link->lookup);
    drop(&link->watcher);
}
