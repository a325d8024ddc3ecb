/* ST 2022-6 from the network, unicast or multicast, in batches. */
#include <errno.h>
#include <netinet/udp.h>
#include <stdlib.h>
#include <string.h>
#include <sys/socket.h>
#include <unistd.h>

#include "core/base/alloc.h"
#include "core/base/text.h"
#include "core/hal/stream/feed.h"
#include "core/hal/stream/stream_address.h"
#include "core/sdi/wire/st2022_fec.h"

/* With receive offload a message holds many datagrams. Without, most of its room is never touched.
 */
enum { BATCH = 32, MESSAGE_BYTES = 65536, FEC_SOCKETS = 2, SOCKET_BUFFER_BYTES = 32 << 20 };

struct listener {
    int socket;
    bool tried_fec;
    int fec_sockets[FEC_SOCKETS]; /* or -1 */
    struct stream_address address;
    struct {
        uint8_t bytes[MESSAGE_BYTES];
        struct iovec part;
        union stream_end from;
        _Alignas(struct cmsghdr) char control[2 * CMSG_SPACE(sizeof(int))];
    } slots[BATCH];
    struct mmsghdr messages[BATCH];
};

static bool set_number(int socket, int level, int option, int value)
{
    return setsockopt(socket, level, option, &value, sizeof value) == 0;
}

static bool join(int socket, const struct stream_address *address, unsigned interface)
{
    int level = address->to.any.sa_family == AF_INET6 ? IPPROTO_IPV6 : IPPROTO_IP;
    /* Otherwise it would also get what other sockets have joined on other interfaces. */
    set_number(socket, level, level == IPPROTO_IP ? IP_MULTICAST_ALL : IPV6_MULTICAST_ALL, 0);
    struct group_req any = {interface, address->to.storage};
    struct group_source_req one = {interface, address->to.storage, address->source.storage};
    return (address->source.any.sa_family
                ? setsockopt(socket, level, MCAST_JOIN_SOURCE_GROUP, &one, sizeof one)
                : setsockopt(socket, level, MCAST_JOIN_GROUP, &any, sizeof any)) == 0;
}

/* Returns the step that failed, or NULL. */
static const char *prepare(int socket, struct stream_address *address)
{
    unsigned interface = address->interface[0] ? if_nametoindex(address->interface) : 0;
    if (socket < 0)
        return "open a socket for";
    if (address->interface[0] && !interface)
        return "find the interface of";
    /* The first needs CAP_NET_ADMIN; the second stops at net.core.rmem_max. */
    if (!set_number(socket, SOL_SOCKET, SO_RCVBUFFORCE, SOCKET_BUFFER_BYTES))
        set_number(socket, SOL_SOCKET, SO_RCVBUF, SOCKET_BUFFER_BYTES);
    set_number(socket, SOL_SOCKET, SO_RXQ_OVFL, 1);
    /* A unicast port is never shared, since that would take packets from its other receiver. */
    set_number(socket, SOL_SOCKET, SO_REUSEADDR, address->multicast);
    if (address->to.any.sa_family == AF_INET6)
        address->to.v6.sin6_scope_id = interface;
    if (bind(socket, &address->to.any, sizeof address->to) != 0)
        return "listen on";
    return !address->multicast || join(socket, address, interface) ? NULL : "join";
}

static int open_socket(const struct stream_address *address)
{
    return socket(address->to.any.sa_family, SOCK_DGRAM | SOCK_CLOEXEC | SOCK_NONBLOCK, 0);
}

static void close_listener(void *state)
{
    struct listener *listener = state;
    if (listener->socket >= 0)
        close(listener->socket);
    for (size_t i = 0; i < FEC_SOCKETS; i++)
        if (listener->fec_sockets[i] >= 0)
            close(listener->fec_sockets[i]);
    free(listener);
}

static void *open_listener(const char *text, char fault[FAULT_SIZE])
{
    struct listener *listener = alloc_zeroed(1, sizeof *listener);
    stream_address_parse(text, &listener->address);
    listener->socket = open_socket(&listener->address);
    listener->fec_sockets[0] = listener->fec_sockets[1] = -1;
    const char *step = prepare(listener->socket, &listener->address);
    if (!step) {
        set_number(listener->socket, SOL_UDP, UDP_GRO, 1);
        return listener;
    }
    text_format(fault, FAULT_SIZE, "cannot %s %s: %s", step, text, strerror(errno));
    close_listener(listener);
    return NULL;
}

static bool is_from_source(const struct listener *listener, const union stream_end *from)
{
    const union stream_end *source = &listener->address.source;
    return !source->any.sa_family || stream_ends_equal(source, from);
}

static void take_message(struct feed *feed, const struct listener *listener,
                         struct mmsghdr *message)
{
    struct msghdr *header = &message->msg_hdr;
    size_t each = message->msg_len;
    for (struct cmsghdr *control = CMSG_FIRSTHDR(header); control;
         control = CMSG_NXTHDR(header, control)) {
        uint32_t value;
        memcpy(&value, CMSG_DATA(control), sizeof value);
        if (control->cmsg_level == SOL_SOCKET && control->cmsg_type == SO_RXQ_OVFL)
            feed_note_drops(feed, value);
        if (control->cmsg_level == SOL_UDP && control->cmsg_type == UDP_GRO)
            each = value;
    }
    if (is_from_source(listener, header->msg_name))
        feed_take_datagrams(feed, header->msg_iov->iov_base, message->msg_len, each);
}

/* Only for a stream that says it has FEC, since those ports may otherwise be another stream's. If
 * they cannot be had, losses stay unrepaired, and are counted as ever. */
static void open_fec_sockets(struct listener *listener)
{
    static const unsigned steps[FEC_SOCKETS] = {SDI_FEC_COLUMN_PORT, SDI_FEC_ROW_PORT};
    listener->tried_fec = true;
    for (size_t i = 0; i < FEC_SOCKETS; i++) {
        struct stream_address address = listener->address;
        in_port_t *port = address.to.any.sa_family == AF_INET6 ? &address.to.v6.sin6_port
                                                               : &address.to.v4.sin_port;
        unsigned number = ntohs(*port) + steps[i];
        *port = htons((uint16_t)number);
        int socket = number <= UINT16_MAX ? open_socket(&address) : -1;
        if (!prepare(socket, &address))
            listener->fec_sockets[i] = socket;
        else if (socket >= 0)
            close(socket);
    }
}

/* What is ahead of the media waits in its socket. A flood gets no more than a share of the time. */
static void take_fec(struct feed *feed, struct listener *listener, int socket)
{
    enum { MOST_AT_ONCE = 1024 };
    uint8_t *bytes = listener->slots[0].bytes;
    for (size_t i = 0; socket >= 0 && i < MOST_AT_ONCE; i++) {
        union stream_end from;
        ssize_t size =
            recvfrom(socket, bytes, MESSAGE_BYTES, 0, &from.any, &(socklen_t){sizeof from});
        if (size < 0 || (is_from_source(listener, &from) &&
                         sdi_receiver_feed_fec(feed_receiver(feed), bytes, (size_t)size)))
            return;
    }
}

static void take_batch(struct feed *feed, struct listener *listener, int count)
{
    enum { BYTES_BETWEEN_FEC = 64 * SDI_PACKET_BYTES }; /* well within the wait for a repair */
    size_t taken = 0;
    for (int i = 0; i < count; i++) {
        take_message(feed, listener, &listener->messages[i]);
        taken += listener->messages[i].msg_len;
        if (taken < BYTES_BETWEEN_FEC && i + 1 < count)
            continue;
        taken = 0;
        for (size_t fec = 0; fec < FEC_SOCKETS; fec++)
            take_fec(feed, listener, listener->fec_sockets[fec]);
    }
    if (!listener->tried_fec && feed_announces_fec(feed))
        open_fec_sockets(listener);
}

static void listen_to_stream(struct sampler *sampler, void *state)
{
    struct listener *listener = state;
    struct feed *feed = feed_create(sampler, SDI_ST2022);
    while (feed_await(feed, listener->socket)) {
        for (size_t i = 0; i < BATCH; i++) {
            listener->slots[i].part = (struct iovec){listener->slots[i].bytes, MESSAGE_BYTES};
            listener->messages[i].msg_hdr =
                (struct msghdr){.msg_name = &listener->slots[i].from,
                                .msg_namelen = sizeof listener->slots[i].from,
                                .msg_iov = &listener->slots[i].part,
                                .msg_iovlen = 1,
                                .msg_control = listener->slots[i].control,
                                .msg_controllen = sizeof listener->slots[i].control};
        }
        int count = recvmmsg(listener->socket, listener->messages, BATCH, 0, NULL);
        if (count > 0) {
            take_batch(feed, listener, count);
        } else if (errno != EAGAIN && errno != EINTR) {
            sampler_fail(sampler, "cannot receive: %s", strerror(errno));
            break;
        }
    }
    feed_destroy(feed);
}

static const char *check_address(const char *text)
{
    struct stream_address address;
    return stream_address_parse(text, &address);
}

const struct sampler_kind st2022_input = {{.name = "st2022-6",
                                           .address_example = "239.1.1.1:20000",
                                           .check_address = check_address,
                                           STREAM_KIND_MEMBERS},
                                          open_listener,
                                          listen_to_stream,
                                          close_listener};
