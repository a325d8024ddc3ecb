/* Lays the software receiver's status out as the registers of software.map.
 *
 * Ownership and threading: a pure function. */
#pragma once

#include "core/sdi/rx/status.h"

enum { FEED_WORDS = 5 + SDI_FAULTS + SDI_NETWORK_FAULTS + 2 };

/* What the feed knows beside its receiver. */
struct feed_facts {
    bool carrier, has_picture, overrun, of_packets;
    uint32_t heartbeat, socket_drops;
};

void feed_lay_out(const struct sdi_status *status, const struct feed_facts *facts,
                  uint32_t words[FEED_WORDS]);
