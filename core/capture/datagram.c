#include "core/capture/datagram.h"

#include <arpa/inet.h>
#include <net/ethernet.h>
#include <pcap/dlt.h>
#include <stdio.h>

#include "core/base/alloc.h"
#include "core/sdi/kernel/bytes.h"

enum { IPV4_BYTES = 20, IPV6_BYTES = 40, UDP_BYTES = 8, VLAN_BYTES = 4, NO_TYPE = -1 };
enum { TYPE_PROVIDER_VLAN = 0x88A8, TYPE_OLD_PROVIDER_VLAN = 0x9100 };

static const struct link {
    int type;
    unsigned header_bytes;
    int ethertype_at;
} links[] = {
    {DLT_EN10MB, 14, 12},   {DLT_LINUX_SLL, 16, 14}, {DLT_LINUX_SLL2, 20, 0},
    {DLT_RAW, 0, NO_TYPE},  {DLT_IPV4, 0, NO_TYPE},  {DLT_IPV6, 0, NO_TYPE},
    {DLT_NULL, 4, NO_TYPE}, {DLT_LOOP, 4, NO_TYPE},
};

struct cursor {
    const uint8_t *bytes;
    size_t size;
};

/* Returns the next `count` bytes, or NULL if there are fewer. */
static const uint8_t *take(struct cursor *cursor, size_t count)
{
    if (count > cursor->size)
        return NULL;
    cursor->size -= count;
    cursor->bytes += count;
    return cursor->bytes - count;
}

static const struct link *find_link(int type)
{
    for (size_t i = 0; i < COUNT_OF(links); i++)
        if (links[i].type == type)
            return &links[i];
    return NULL;
}

bool datagram_link_is_known(int link_type)
{
    return find_link(link_type);
}

static bool take_link(struct cursor *cursor, const struct link *link, struct udp_flow *flow)
{
    const uint8_t *header = take(cursor, link->header_bytes);
    if (!header || link->ethertype_at == NO_TYPE)
        return header;
    unsigned type = load_be16(header + link->ethertype_at);
    while (type == ETHERTYPE_VLAN || type == TYPE_PROVIDER_VLAN || type == TYPE_OLD_PROVIDER_VLAN) {
        const uint8_t *tag = take(cursor, VLAN_BYTES);
        if (!tag)
            return false;
        flow->vlan = load_be16(tag) & 0xFFF;
        type = load_be16(tag + 2);
    }
    return type == ETHERTYPE_IP || type == ETHERTYPE_IPV6;
}

static bool take_ipv4(struct cursor *cursor, struct udp_flow *flow)
{
    size_t length = 4 * (size_t)(cursor->bytes[0] & 0xF);
    const uint8_t *header = length < IPV4_BYTES ? NULL : take(cursor, length);
    if (!header)
        return false;
    memcpy(flow->from.address, header + 12, 4);
    memcpy(flow->to.address, header + 16, 4);
    unsigned fragment_offset = load_be16(header + 6) & 0x1FFFU;
    return header[9] == IPPROTO_UDP && fragment_offset == 0;
}

static bool take_ipv6(struct cursor *cursor, struct udp_flow *flow)
{
    const uint8_t *header = take(cursor, IPV6_BYTES);
    if (!header)
        return false;
    memcpy(flow->from.address, header + 8, 16);
    memcpy(flow->to.address, header + 24, 16);
    unsigned next = header[6];
    while (next == IPPROTO_HOPOPTS || next == IPPROTO_ROUTING || next == IPPROTO_DSTOPTS) {
        const uint8_t *extension = take(cursor, 8);
        if (!extension || !take(cursor, 8 * (size_t)extension[1]))
            return false;
        next = extension[0];
    }
    return next == IPPROTO_UDP;
}

bool datagram_parse(int link_type, const uint8_t *bytes, size_t size, struct datagram *datagram)
{
    const struct link *link = find_link(link_type);
    struct cursor cursor = {bytes, size};
    struct udp_flow flow = {0};
    if (!link || !take_link(&cursor, link, &flow) || cursor.size == 0)
        return false;
    flow.ip_version = cursor.bytes[0] >> 4;
    bool is_udp = (flow.ip_version == 4 && take_ipv4(&cursor, &flow)) ||
                  (flow.ip_version == 6 && take_ipv6(&cursor, &flow));
    const uint8_t *udp = is_udp ? take(&cursor, UDP_BYTES) : NULL;
    if (!udp || load_be16(udp + 4) < UDP_BYTES)
        return false;
    flow.from.port = load_be16(udp);
    flow.to.port = load_be16(udp + 2);
    size_t sent = load_be16(udp + 4) - (size_t)UDP_BYTES;
    *datagram = (struct datagram){flow, cursor.bytes, sent < cursor.size ? sent : cursor.size,
                                  sent > cursor.size};
    return true;
}

struct udp_end_text udp_end_format(const struct udp_end *end, unsigned ip_version)
{
    char address[INET6_ADDRSTRLEN];
    inet_ntop(ip_version == 6 ? AF_INET6 : AF_INET, end->address, address, sizeof address);
    struct udp_end_text result;
    snprintf(result.text, sizeof result.text, ip_version == 6 ? "[%s]:%u" : "%s:%u", address,
             end->port);
    return result;
}
