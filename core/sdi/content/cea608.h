/* Takes the text out of CEA-608 byte pairs, in the order in which it is sent. libzvbi gives the
 * character set; its decoder is not used, as it drops all text before the first change of mode.
 *
 * Ownership: a plain value, zeroed to start. Threading: one thread. */
#pragma once

#include "core/sdi/content/transcript.h"

struct cea608 {
    struct cea608_field {
        uint16_t last_control; /* each is sent twice */
        bool second_channel, not_captions;
    } fields[2];
    uint64_t characters; /* of CC1 to CC4 */
    struct transcript cc1;
};

/* `field` is 0 or 1. Returns whether the parity is right. */
bool cea608_take(struct cea608 *decoder, unsigned field, const uint8_t pair[2]);
