#include "core/sdi/rx/repair.h"

#include <stdlib.h>
#include <string.h>

#include "core/base/alloc.h"

/* Numbers wrap, so FEC that is older than this would seem to cover new packets. */
enum { LIFE_TURNS = 16384 };

struct sdi_stored_fec {
    bool unspent;
    uint64_t came_at_turn;
    struct sdi_fec_packet packet; /* but for its `media` */
    uint8_t media[SDI_MEDIA_BYTES];
};

void sdi_repair_grow(struct sdi_repair *repair, unsigned size)
{
    struct sdi_stored_fec *stored = alloc_zeroed(size, sizeof *stored);
    for (unsigned i = 0; i < repair->size; i++)
        stored[i] = repair->stored[(repair->next + i) % repair->size];
    free(repair->stored);
    *repair = (struct sdi_repair){stored, size, repair->size, repair->turns, repair->has_news};
}

void sdi_repair_forget(struct sdi_repair *repair)
{
    for (unsigned i = 0; i < repair->size; i++)
        repair->stored[i].unspent = false;
}

void sdi_repair_free(struct sdi_repair *repair)
{
    free(repair->stored);
}

void sdi_repair_add(struct sdi_repair *repair, const struct sdi_fec_packet *fec)
{
    struct sdi_stored_fec *stored = &repair->stored[repair->next];
    repair->next = (repair->next + 1) % repair->size;
    repair->has_news = stored->unspent = true;
    stored->came_at_turn = repair->turns;
    stored->packet = *fec;
    memcpy(stored->media, fec->media, SDI_MEDIA_BYTES);
}

static uint16_t covered(const struct sdi_fec_packet *fec, unsigned index)
{
    return (uint16_t)(fec->base + index * fec->step);
}

static void add_media(uint8_t *restrict sum, const uint8_t *restrict media)
{
    for (size_t i = 0; i < SDI_MEDIA_BYTES; i++)
        sum[i] ^= media[i];
}

/* Its other headers are those of `neighbour`. */
static void rebuild(const struct sdi_stored_fec *stored, const struct sdi_packet_ring *ring,
                    uint16_t number, const struct sdi_packet *neighbour)
{
    struct sdi_slot *slot = sdi_ring_slot(ring, number);
    struct sdi_rtp *rtp = &slot->packet.rtp;
    slot->state = SDI_SLOT_REPAIRED;
    slot->packet = *neighbour;
    rtp->sequence = number;
    rtp->marker = stored->packet.marker;
    rtp->timestamp = stored->packet.timestamp;
    rtp->payload = memcpy(slot->media, stored->media, SDI_MEDIA_BYTES);
    for (unsigned i = 0; i < stored->packet.count; i++) {
        const struct sdi_slot *other = sdi_ring_slot(ring, covered(&stored->packet, i));
        if (other == slot)
            continue;
        rtp->marker ^= other->packet.rtp.marker;
        rtp->timestamp ^= other->packet.rtp.timestamp;
        add_media(slot->media, other->media);
    }
}

static const struct sdi_packet *packet_after(const struct sdi_packet_ring *ring, uint16_t number)
{
    while (!sdi_ring_find(ring, number))
        number++;
    return &sdi_ring_slot(ring, number)->packet;
}

/* Returns whether it made a packet. */
static bool use(struct sdi_stored_fec *stored, const struct sdi_packet_ring *ring, uint16_t first,
                uint16_t last)
{
    const struct sdi_fec_packet *fec = &stored->packet;
    if (sdi_packet_distance(last, covered(fec, fec->count - 1)) > 0)
        return false; /* it has come before its packets */
    unsigned missing = 0;
    uint16_t number = 0;
    for (unsigned i = 0; i < fec->count && missing < 2; i++) {
        if (sdi_ring_find(ring, covered(fec, i)))
            continue;
        number = covered(fec, i);
        if (sdi_packet_distance(first, number) < 0)
            return stored->unspent = false; /* that one is gone for good */
        missing++;
    }
    stored->unspent = missing > 1;
    if (missing == 1)
        rebuild(stored, ring, number, packet_after(ring, number));
    return missing == 1;
}

unsigned sdi_repair_run(struct sdi_repair *repair, const struct sdi_packet_ring *ring,
                        uint16_t first, uint16_t last)
{
    unsigned made = 0;
    /* What a row repairs may leave a column with one packet missing, and the other way round. */
    while (repair->has_news) {
        unsigned before = made;
        for (unsigned i = 0; i < repair->size; i++)
            made += repair->stored[i].unspent &&
                    repair->turns - repair->stored[i].came_at_turn < LIFE_TURNS &&
                    use(&repair->stored[i], ring, first, last);
        repair->has_news = made > before;
    }
    return made;
}
