/* Makes lost packets anew from ST 2022-5 FEC, by rows, columns or both in turn.
 *
 * Ownership: zeroed to start; sdi_repair_free() ends it. It copies FEC packets. Threading: one
 * thread. */
#pragma once

#include "core/sdi/rx/packet_ring.h"
#include "core/sdi/wire/st2022_fec.h"

struct sdi_repair {
    struct sdi_stored_fec *stored; /* the oldest gives way */
    unsigned size, next;
    uint64_t turns; /* packets whose turn has passed: the owner counts them */
    bool has_news;  /* since the last attempt */
};

/* Makes room for so many FEC packets, and keeps those that it has. */
void sdi_repair_grow(struct sdi_repair *repair, unsigned size);
void sdi_repair_forget(struct sdi_repair *repair);
void sdi_repair_free(struct sdi_repair *repair);

void sdi_repair_add(struct sdi_repair *repair, const struct sdi_fec_packet *fec);

/* Fills in what it can of the packets from `first` to `last`, which is in the ring. Returns how
 * many it made. */
unsigned sdi_repair_run(struct sdi_repair *repair, const struct sdi_packet_ring *ring,
                        uint16_t first, uint16_t last);
