#include "core/hal/regs/bus/etherbone/packet.h"

#include <assert.h>

/* The first word of a packet: the magic number, version 1, flags, and the two widths in bytes. */
#define PACKET_HEADER 0x4E6F1044U
#define NO_READS 0x00000400U

/* The first word of a record: flags, byte enables, and the counts of writes and of reads. The flag
 * is where the specification has it. LiteEth numbers the flags from the other end, and obeys none.
 */
#define END_CYCLE 0x08000000U
#define ALL_BYTES 0x000F0000U
#define ONE_WRITE 0x00000100U
#define WRITE_COUNT 0x0000FF00U

enum { RECORD_AT = 8, TAG_AT = 12, WORDS_AT = 16 };

static void put(struct etherbone_packet *packet, uint32_t word)
{
    for (int shift = 24; shift >= 0; shift -= 8)
        packet->bytes[packet->size++] = (uint8_t)(word >> shift);
}

static uint32_t get(const uint8_t *bytes)
{
    return (uint32_t)bytes[0] << 24 | (uint32_t)bytes[1] << 16 | (uint32_t)bytes[2] << 8 | bytes[3];
}

static void start(struct etherbone_packet *packet, uint32_t flags, uint32_t counts)
{
    packet->size = 0;
    put(packet, PACKET_HEADER | flags);
    put(packet, 0); /* padding to LiteEth, and an empty record to the specification */
    put(packet, END_CYCLE | ALL_BYTES | counts);
}

void etherbone_put_read(struct etherbone_packet *packet, uint32_t tag, uint32_t base,
                        const uint32_t *offsets, size_t count)
{
    assert(count >= 1 && count <= ETHERBONE_MAX_READS);
    start(packet, 0, (uint32_t)count);
    put(packet, tag);
    for (size_t i = 0; i < count; i++)
        put(packet, base + offsets[i]);
}

void etherbone_put_write(struct etherbone_packet *packet, uint32_t address, uint32_t word)
{
    start(packet, NO_READS, ONE_WRITE);
    put(packet, address);
    put(packet, word);
}

bool etherbone_take_reply(const uint8_t *bytes, size_t size, struct etherbone_reply *reply)
{
    if (size <= WORDS_AT || (get(bytes) & ~NO_READS) != PACKET_HEADER)
        return false;
    uint32_t record = get(bytes + RECORD_AT);
    reply->count = (record & WRITE_COUNT) / ONE_WRITE;
    if ((record & 0x00FFFFFFU & ~WRITE_COUNT) != ALL_BYTES || size != WORDS_AT + 4 * reply->count)
        return false;
    reply->tag = get(bytes + TAG_AT);
    for (size_t i = 0; i < reply->count; i++)
        reply->words[i] = get(bytes + WORDS_AT + 4 * i);
    return true;
}
