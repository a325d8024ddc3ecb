/* Puts RTP packets back in order, has lost ones repaired, and counts what the network did to them.
 *
 * Ownership: the caller's; zeroed but for its first three members to start, and ended with
 * sdi_sequence_free(). It copies what it has to hold. Threading: one thread. */
#pragma once

#include "core/sdi/rx/repair.h"
#include "core/sdi/rx/status.h"

enum {
    SDI_REORDER_PACKETS = 128,  /* how far behind its successors a packet may come and be used */
    SDI_HISTORY_PACKETS = 1024, /* and how much further to be known as late, or as a duplicate */
    /* With FEC a missing packet is awaited for two of its matrices, and within these bounds. */
    SDI_LEAST_FEC_WINDOW = 1024,
    SDI_MOST_FEC_WINDOW = 8192
};

struct sdi_sequence {
    /* `hole`: it does not follow the packet before; `missing` were lost, if that is known. */
    void (*deliver)(void *context, const struct sdi_packet *packet, bool hole, unsigned missing);
    void *context;
    uint64_t *faults; /* by sdi_network_fault */

    bool started;
    uint32_t source;
    uint16_t next, highest;
    bool hole;
    unsigned missing;
    unsigned held_count;
    struct {
        bool seen;
        uint32_t timestamp;
    } history[SDI_HISTORY_PACKETS];
    struct sdi_slot stray; /* far out of line: believed only if the next one follows it */
    unsigned window;       /* how many packets a missing one is awaited for; 0 before the first */
    struct sdi_packet_ring ring; /* of the window; with FEC, of as many before it too */
    struct sdi_repair repair;
};

void sdi_sequence_add(struct sdi_sequence *sequence, const struct sdi_packet *packet);

/* Returns whether it covers packets that are still to come. */
bool sdi_sequence_add_fec(struct sdi_sequence *sequence, const struct sdi_fec_packet *fec);

void sdi_sequence_free(struct sdi_sequence *sequence);

/* Gives up on what is missing and delivers what it holds. The next packet may have any number. */
void sdi_sequence_finish(struct sdi_sequence *sequence);
