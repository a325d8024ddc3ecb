/* A mock Etherbone board on a loopback socket, the bus that talks to it, and made-up time.
 *
 * Ownership: mock_start() makes both, and mock_stop() frees them. Threading: one thread. */
#pragma once

#include <arpa/inet.h>
#include <poll.h>
#include <stdlib.h>
#include <unistd.h>

#include "core/base/text.h"
#include "core/hal/regs/bus/bus.h"
#include "tests/support/check.h"

enum { MOCK_WORDS = 64, MOCK_CONTROL = 0x40, MOCK_STICKY = 0x44, MOCK_CLEARED = 0x48 };

#define MOCK_MAP                                                                                   \
    "[map]\ncore = xilinx-triple-rate\n[signals]\nmode = 0x00[1:0]\nmode_locked = 0x00[2]\n"       \
    "rx_locked = 0x00[3]\nrst = 0x40[0]\nframe_en = 0x40[1]\ncrc_err_a = 0x44[0] sticky\n"         \
    "crc_err_b = 0x48[15:0] clear-on-read\n"

struct mock_packet {
    uint32_t words[4 + 255]; /* in network order */
    size_t size;
    struct sockaddr_in from;
};

struct mock {
    int socket;
    struct sockaddr_in place;
    bool like_liteeth; /* it answers to its own port number */
    bool silent;
    unsigned lose_writes, lose_replies; /* the next so many */
    unsigned chaos; /* the percentage of packets lost, and again of those doubled, and delayed */
    uint64_t seed;
    struct mock_packet delayed[2]; /* a request and a reply */
    uint32_t words[MOCK_WORDS], self_clearing;
    unsigned packets, writes, largest_batch;

    char address[64];
    struct hal_channel_spec channel;
    struct hal_device_spec spec;
    struct hal_bus *bus;
    struct moment now;
};

static inline void mock_listen(struct mock *mock)
{
    int on = 1;
    socklen_t size = sizeof mock->place;
    mock->socket = socket(AF_INET, SOCK_DGRAM | SOCK_NONBLOCK, 0);
    assert_int_equal(bind(mock->socket, (struct sockaddr *)&mock->place, size), 0);
    assert_int_equal(getsockname(mock->socket, (struct sockaddr *)&mock->place, &size), 0);
    /* After the bind, so that the port is no other test's. */
    if (mock->like_liteeth)
        setsockopt(mock->socket, SOL_SOCKET, SO_REUSEADDR, &on, sizeof on);
}

/* `host` is the last byte of a loopback address. The bus knows the board by `name`, if given. */
static inline void mock_start(struct mock *mock, unsigned host, const char *name)
{
    mock->place.sin_family = AF_INET;
    mock->place.sin_addr.s_addr = htonl(0x7F000000 + host);
    mock_listen(mock);
    for (uint32_t i = 0; i < MOCK_CONTROL / 4; i++)
        mock->words[i] = host << 24 | i;
    TEXT_SET(mock->address, "%s:%u", name ? name : inet_ntoa(mock->place.sin_addr),
             ntohs(mock->place.sin_port));
    mock->channel.map = hal_map_parse("mock", MOCK_MAP, &(struct findings){0});
    assert_non_null(mock->channel.map);
    mock->spec.address = mock->address;
    mock->spec.channels = &mock->channel;
    mock->spec.channel_count = 1;
    mock->bus = hal_etherbone_bus.create(&mock->spec);
    assert_true(hal_etherbone_bus.open(mock->bus, mock->now));
}

static inline void mock_stop(struct mock *mock)
{
    hal_etherbone_bus.destroy(mock->bus);
    hal_map_free((struct hal_map *)mock->channel.map);
    close(mock->socket);
}

static inline void mock_send(struct mock *mock, struct mock_packet packet)
{
    if (mock->like_liteeth)
        packet.from.sin_port = mock->place.sin_port;
    sendto(mock->socket, packet.words, packet.size, 0, (struct sockaddr *)&packet.from,
           sizeof packet.from);
}

/* A delayed packet arrives after the next one that goes its way. */
static inline void mock_carry(struct mock *mock, struct mock_packet packet,
                              struct mock_packet *delayed,
                              void (*arrive)(struct mock *, struct mock_packet))
{
    struct mock_packet late = *delayed;
    unsigned fate = mock->chaos ? random_below(&mock->seed, 100) / mock->chaos : 3;
    *delayed = fate == 1 ? packet : (struct mock_packet){0};
    for (int copies = fate == 2 ? 2 : fate > 2; copies > 0; copies--)
        arrive(mock, packet);
    if (late.size)
        arrive(mock, late);
}

static inline uint32_t *mock_register(struct mock *mock, uint32_t address_on_wire)
{
    uint32_t offset = ntohl(address_on_wire) - (uint32_t)mock->spec.offset;
    assert_in_range(offset, 0, 4 * MOCK_WORDS - 4);
    return &mock->words[offset / 4];
}

static inline void mock_obey(struct mock *mock, struct mock_packet packet)
{
    uint32_t writes = ntohl(packet.words[2]) >> 8 & 0xFF, reads = ntohl(packet.words[2]) & 0xFF;
    assert_true(!writes != !reads); /* a record with both would make LiteEth write at random */
    assert_int_equal(packet.size, 16 + 4 * (writes + reads));
    if (writes && mock->lose_writes) {
        mock->lose_writes--;
    } else if (writes) {
        uint32_t *reg = mock_register(mock, packet.words[3]), word = ntohl(packet.words[4]);
        *reg = reg == &mock->words[MOCK_STICKY / 4] ? *reg & ~word : word & ~mock->self_clearing;
        mock->writes++;
    }
    if (writes)
        return;
    mock->largest_batch = reads > mock->largest_batch ? reads : mock->largest_batch;
    packet.words[2] = htonl(0x000F0000 | reads << 8);
    for (uint32_t i = 0; i < reads; i++)
        packet.words[4 + i] = htonl(*mock_register(mock, packet.words[4 + i]));
    if (mock->lose_replies)
        mock->lose_replies--;
    else
        mock_carry(mock, packet, &mock->delayed[1], mock_send);
}

static inline bool mock_receive(struct mock *mock, struct mock_packet *packet)
{
    socklen_t from_size = sizeof packet->from;
    ssize_t size = recvfrom(mock->socket, packet->words, sizeof packet->words, 0,
                            (struct sockaddr *)&packet->from, &from_size);
    packet->size = size > 0 ? (size_t)size : 0;
    if (size > 0 && memcmp(&packet->from, &mock->place, sizeof mock->place) == 0)
        packet->size = 0; /* its own reply, which no one else listened for */
    mock->packets += packet->size > 0;
    return size > 0;
}

static inline bool is_readable(int descriptor, int timeout_ms)
{
    return poll(&(struct pollfd){.fd = descriptor, .events = POLLIN}, 1, timeout_ms) == 1;
}

static inline void mock_serve(struct mock *mock)
{
    struct mock_packet packet = {0};
    while (mock_receive(mock, &packet))
        if (!mock->silent && packet.size)
            mock_carry(mock, packet, &mock->delayed[0], mock_obey);
}

/* Reads to the end. A millisecond passes whenever the bus has nothing to do. */
static inline enum hal_transfer mock_read(struct mock *mock, struct hal_bus *bus, uint32_t first,
                                          size_t count, uint32_t *words)
{
    uint32_t offsets[MOCK_WORDS];
    for (uint32_t i = 0; i < count; i++)
        offsets[i] = first + 4 * i;
    for (;;) {
        words[0] = 0xBAD;
        enum hal_transfer result = hal_etherbone_bus.read(bus, offsets, count, words, mock->now);
        if (result != HAL_PENDING)
            return result;
        assert_int_equal(words[0], 0xBAD);
        mock_serve(mock);
        if (!is_readable(hal_etherbone_bus.descriptor(bus), 0))
            mock->now.mono_ns += NS_PER_MS;
    }
}

static inline uint32_t mock_read_one(struct mock *mock, uint32_t offset)
{
    uint32_t word;
    assert_int_equal(mock_read(mock, mock->bus, offset, 1, &word), HAL_DONE);
    return word;
}

/* Returns the fault, and leaves the bus opened again. */
static inline const char *mock_expect_failure(struct mock *mock, struct hal_bus *bus)
{
    uint32_t word;
    int64_t began_ns = mock->now.mono_ns;
    assert_int_equal(mock_read(mock, bus, 0, 1, &word), HAL_FAILED);
    assert_in_range(mock->now.mono_ns - began_ns, 500 * NS_PER_MS, 650 * NS_PER_MS);
    hal_etherbone_bus.close(bus);
    assert_true(hal_etherbone_bus.open(bus, mock->now));
    return bus->fault;
}
