/* Finds the UDP datagram in a captured frame.
 *
 * Ownership: a datagram points into the caller's bytes. Threading: any thread. */
#pragma once

#include <stdbool.h>
#include <stddef.h>
#include <stdint.h>

struct udp_end {
    uint8_t address[16]; /* IPv4 takes the first four */
    uint16_t port;
};

/* Has no padding, so memcmp() compares it. */
struct udp_flow {
    struct udp_end from, to;
    uint16_t ip_version;
    uint16_t vlan; /* the innermost; 0 for none */
};

struct datagram {
    struct udp_flow flow;
    const uint8_t *bytes;
    size_t size;
    bool incomplete; /* the capture cut it short, or IP split it: `size` is less than was sent */
};

struct udp_end_text {
    char text[56];
};

/* `link_type` is libpcap's DLT_ number. */
bool datagram_link_is_known(int link_type);

/* False if the frame holds no start of a UDP datagram. */
bool datagram_parse(int link_type, const uint8_t *bytes, size_t size, struct datagram *datagram);

/* "239.0.0.1:20000" or "[ff3e::1]:20000". */
struct udp_end_text udp_end_format(const struct udp_end *end, unsigned ip_version);
