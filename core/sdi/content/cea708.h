/* Takes the text out of CEA-708 caption channel packets, in the order in which it is sent. Windows
 * and styles are passed over.
 *
 * Ownership: a plain value, zeroed to start. Threading: one thread. */
#pragma once

#include "core/sdi/content/transcript.h"

enum { CEA708_MAX_PACKET_BYTES = 128 };

struct cea708 {
    uint8_t packet[CEA708_MAX_PACKET_BYTES];
    size_t size;         /* 0 between packets */
    uint64_t characters; /* of every service */
    struct transcript primary;
};

/* `starts`: the pair is the first of a packet. */
void cea708_take(struct cea708 *decoder, bool starts, const uint8_t pair[2]);
