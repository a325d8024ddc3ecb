/* The RTP payload of SMPTE ST 2110-40 (RFC 8331): ancillary packets, each with its place.
 *
 * Ownership: a reader points into the caller's bytes. Threading: any thread. */
#pragma once

#include "core/sdi/wire/anc.h"
#include "core/sdi/wire/st2022.h"

enum { SDI_ST2110_CLOCK_HZ = 90000, SDI_ANC_MOST_WORDS = SDI_ANC_EXTRA_WORDS + 255 };

struct sdi_st2110_reader {
    const uint8_t *bytes;
    unsigned left; /* packets */
};

struct sdi_st2110_anc {
    bool in_chroma;
    unsigned line; /* 0 where it names none */
    size_t count;
    uint16_t words[SDI_ANC_MOST_WORDS]; /* from the flag on, as in a line */
};

/* False unless the payload is just its header and as many packets as that says. */
bool sdi_st2110_open(const struct sdi_rtp *rtp, struct sdi_st2110_reader *reader);

/* False after the last. */
bool sdi_st2110_next(struct sdi_st2110_reader *reader, struct sdi_st2110_anc *anc);
