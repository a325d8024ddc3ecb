/* Follows ancillary timecode (ST 12-2), and finds its jumps and stalls.
 *
 * Ownership: a plain value, zeroed to start. Threading: one thread. */
#pragma once

#include "core/model/signal/content.h"
#include "core/sdi/content/presence.h"

/* As a packet's payload type numbers them, which is also their order of preference. */
enum { SDI_LTC, SDI_VITC_1, SDI_VITC_2, SDI_TIMECODE_SOURCES };

struct sdi_timecode_track {
    struct sdi_sighting packet;
    struct timecode first, last;
    int64_t changed_ns;
    uint8_t highest_frame; /* since the last jump: the rate is above it */
    bool stalled;
};

struct sdi_timecode {
    struct sdi_timecode_track tracks[SDI_TIMECODE_SOURCES];
    struct timecode jumped_from, jumped_to;
    uint64_t jumps, stalls; /* of whichever source was preferred at the time */
};

/* Returns whether the packet is sound. */
bool sdi_timecode_take(struct sdi_timecode *timecode, const uint8_t *bytes, size_t size,
                       struct sdi_clock clock);

void sdi_timecode_read(const struct sdi_timecode *timecode, struct sdi_clock clock,
                       enum sdi_extent extent, struct timecode_state *state);
