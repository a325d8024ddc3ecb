/* The UDP sockets to one board. Most gateware answers to the port that asked. LiteEth answers to
 * its own port number, so a link that hears nothing listens on that number too.
 *
 * Ownership: a link owns its descriptors until etherbone_link_free().
 * Threading: one thread for each link. No call blocks. */
#pragma once

#include <sys/types.h>

#include "core/hal/regs/bus/etherbone/address.h"
#include "core/hal/regs/bus/etherbone/packet.h"

struct etherbone_link {
    struct etherbone_address address;
    struct in_addr ip; /* the last that the host was known to have, or 0 */
    int watcher;       /* readable when any of those below is; the same until the link is freed */
    int lookup;
    int any_port;
    int same_port;
    int claim; /* held with `same_port`, so that no other link takes its replies */
    bool board_is_local;
    bool refused;
    char trouble[100]; /* the likeliest reason for silence, or empty */
};

/* `text` has passed etherbone_address_parse(). */
void etherbone_link_init(struct etherbone_link *link, const char *text);

/* False with errno set. */
bool etherbone_link_open(struct etherbone_link *link);

/* Whether packets can be sent. Until they can, call it again. */
bool etherbone_link_connect(struct etherbone_link *link);

void etherbone_link_listen_on_same_port(struct etherbone_link *link);

/* A packet that cannot be sent counts as lost. */
void etherbone_link_send(struct etherbone_link *link, const struct etherbone_packet *packet);

/* The size of the next packet from the board, cut to `size`, or -1 if there is none. */
ssize_t etherbone_link_receive(struct etherbone_link *link, uint8_t *bytes, size_t size);

/* A look-up that is under way goes on, for the next open. */
void etherbone_link_close(struct etherbone_link *link);
void etherbone_link_free(struct etherbone_link *link);
