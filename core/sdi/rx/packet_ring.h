/* The latest media packets of a stream, each in the slot of its number.
 *
 * Ownership: its owner frees `slots`. Threading: one thread. */
#pragma once

#include "core/sdi/wire/st2022.h"

enum sdi_slot_state {
    SDI_SLOT_EMPTY,
    SDI_SLOT_HELD,     /* it has come, and waits for its turn */
    SDI_SLOT_REPAIRED, /* the same, but it was made from FEC */
    SDI_SLOT_KEPT      /* its turn has passed, and FEC may still need it */
};

struct sdi_slot {
    enum sdi_slot_state state;
    struct sdi_packet packet;
    uint8_t media[SDI_MEDIA_BYTES];
};

struct sdi_packet_ring {
    struct sdi_slot *slots;
    unsigned size; /* a power of two */
};

/* How far `to` is ahead, in numbers that wrap. */
static inline int sdi_packet_distance(uint16_t from, uint16_t to)
{
    return (int16_t)(uint16_t)(to - from);
}

static inline struct sdi_slot *sdi_ring_slot(const struct sdi_packet_ring *ring, uint16_t number)
{
    return &ring->slots[number & (ring->size - 1)];
}

/* NULL unless it has that very packet. */
static inline struct sdi_slot *sdi_ring_find(const struct sdi_packet_ring *ring, uint16_t number)
{
    struct sdi_slot *slot = sdi_ring_slot(ring, number);
    return slot->state && slot->packet.rtp.sequence == number ? slot : NULL;
}
