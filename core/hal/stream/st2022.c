/* ST 2022-6 from the network, unicast or multicast, in batches. */
#include <errno.h>
#include <stdlib.h>
#include <string.h>
#include <sys/socket.h>
#include <unistd.h>

#include "core/base/alloc.h"
#include "core/base/text.h"
#include "core/hal/stream/feed.h"
#include "core/hal/stream/stream_address.h"

enum { BATCH = 64, DATAGRAM_BYTES = 2048, SOCKET_BUFFER_BYTES = 32 << 20 };

struct listener {
    int socket;
    struct stream_address address;
    struct {
        uint8_t bytes[DATAGRAM_BYTES];
        struct iovec part;
        union stream_end from;
        _Alignas(struct cmsghdr) char control[CMSG_SPACE(sizeof(uint32_t))];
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

static void close_listener(void *state)
{
    struct listener *listener = state;
    if (listener->socket >= 0)
        close(listener->socket);
    free(listener);
}

static void *open_listener(const char *text, char fault[FAULT_SIZE])
{
    struct listener *listener = alloc_zeroed(1, sizeof *listener);
    stream_address_parse(text, &listener->address);
    listener->socket =
        socket(listener->address.to.any.sa_family, SOCK_DGRAM | SOCK_CLOEXEC | SOCK_NONBLOCK, 0);
    const char *step = prepare(listener->socket, &listener->address);
    if (!step)
        return listener;
    text_format(fault, FAULT_SIZE, "cannot %s %s: %s", step, text, strerror(errno));
    close_listener(listener);
    return NULL;
}

static void take_batch(struct feed *feed, struct listener *listener, int count)
{
    const union stream_end *source = &listener->address.source;
    for (int i = 0; i < count; i++)
        if (!source->any.sa_family || stream_ends_equal(source, &listener->slots[i].from))
            feed_take(feed, listener->slots[i].bytes, listener->messages[i].msg_len);
    const struct cmsghdr *control = CMSG_FIRSTHDR(&listener->messages[count - 1].msg_hdr);
    if (control && control->cmsg_level == SOL_SOCKET && control->cmsg_type == SO_RXQ_OVFL) {
        uint32_t drops;
        memcpy(&drops, CMSG_DATA(control), sizeof drops);
        feed_note_drops(feed, drops);
    }
}

static void listen_to_stream(struct sampler *sampler, void *state)
{
    struct listener *listener = state;
    struct feed *feed = feed_create(sampler, SDI_ST2022);
    while (feed_await(feed, listener->socket)) {
        for (size_t i = 0; i < BATCH; i++) {
            listener->slots[i].part = (struct iovec){listener->slots[i].bytes, DATAGRAM_BYTES};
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
