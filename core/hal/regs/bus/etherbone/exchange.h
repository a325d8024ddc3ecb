/* One question to a board at a time, asked again until it is answered or the board is given up.
 *
 * Ownership: it owns its link. Threading: one thread for each. No call blocks. */
#pragma once

#include "core/hal/regs/bus/bus.h"
#include "core/hal/regs/bus/etherbone/link.h"

/* Reads `count` registers, after writing `*word` to the first unless that is NULL. */
struct etherbone_request {
    const uint32_t *offsets;
    size_t count;
    const uint32_t *word;
};

struct etherbone_exchange {
    struct hal_bus *bus; /* for its spec, its fault and its lost_reply */
    struct etherbone_link link;
    bool heard; /* since it was opened */
    bool garbled;
    int64_t round_trip_ns;
    uint32_t next_tag; /* every packet has its own */
    /* The current request. */
    bool asking;
    uint32_t first_tag;
    unsigned tries, sent;
    int64_t began_ns, tried_ns;
};

void etherbone_exchange_init(struct etherbone_exchange *exchange, struct hal_bus *bus);
bool etherbone_exchange_open(struct etherbone_exchange *exchange);

/* Call it with the same request for as long as that is pending. `words` is set when it is done. */
enum hal_transfer etherbone_exchange_read(struct etherbone_exchange *exchange,
                                          struct etherbone_request question, uint32_t *words,
                                          int64_t now_ns);

/* Sends a write once, and waits for nothing. */
void etherbone_exchange_write(struct etherbone_exchange *exchange, uint32_t offset, uint32_t word);

/* Drops what has arrived between two questions, which would keep the descriptor readable. */
void etherbone_idle(struct etherbone_exchange *exchange);

/* How long a packet is given before it counts as lost. */
int64_t etherbone_timeout_ns(const struct etherbone_exchange *exchange);
