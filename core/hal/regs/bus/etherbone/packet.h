/* Etherbone version 1 packets, with 32-bit addresses and words and one record each.
 *
 * Ownership: the caller's buffers. Threading: any thread. */
#pragma once

#include <stdbool.h>
#include <stddef.h>
#include <stdint.h>

enum { ETHERBONE_MAX_READS = 255, ETHERBONE_MAX_BYTES = 16 + 4 * ETHERBONE_MAX_READS };

struct etherbone_packet {
    size_t size;
    uint8_t bytes[ETHERBONE_MAX_BYTES];
};

struct etherbone_reply {
    uint32_t tag; /* the return address of the read that it answers */
    size_t count;
    uint32_t words[ETHERBONE_MAX_READS];
};

/* Asks for 1 to ETHERBONE_MAX_READS registers, each at `base` plus its offset. */
void etherbone_put_read(struct etherbone_packet *packet, uint32_t tag, uint32_t base,
                        const uint32_t *offsets, size_t count);

/* A write has a packet to itself. Given a record that both writes and reads, LiteEth reads the
 * return address, and then writes the packets that follow into the board's registers. */
void etherbone_put_write(struct etherbone_packet *packet, uint32_t address, uint32_t word);

/* False for anything but a well-formed answer to a read. */
bool etherbone_take_reply(const uint8_t *bytes, size_t size, struct etherbone_reply *reply);
