/* Hands the ancillary packets of an ST 2110-40 stream to an inspector, and counts what the network
 * did to them. A datagram that comes after a later one is not used, and so is lost too.
 *
 * Ownership: the caller's; zeroed to start. Threading: one thread. */
#pragma once

#include "core/sdi/rx/inspector.h"

struct sdi_anc_stream {
    uint32_t source, timestamp;
    uint16_t highest;
    uint64_t seen;  /* a bit for `highest`, and for each number before it; 0 before the first */
    uint64_t ticks; /* of the RTP clock, since the first */
};

/* `bytes` is the payload of a UDP datagram. */
void sdi_anc_stream_take(struct sdi_anc_stream *stream, struct sdi_inspector *inspector,
                         const uint8_t *bytes, size_t size);
