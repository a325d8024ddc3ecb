/* What a receiver measured, and the picture that this may be.
 *
 * Ownership and threading: plain values that point only to the table of formats. */
#pragma once

#include <stdint.h>

#include "core/model/signal/format.h"
#include "core/model/signal/link.h"

/* The raster on the wire, which is not always the picture's. */
struct sdi_timing {
    unsigned width;  /* 0: not measured */
    unsigned height; /* 0: the receiver tells no timing at all */
    bool progressive;
    unsigned rate; /* whole frames a second */
};

struct sdi_picture {
    struct sdi_link link;               /* `fractional` corrected for this format */
    const struct sdi_format *transport; /* the timing's name; NULL if it has none */
    const struct sdi_format *format;    /* NULL: cannot tell */
    struct sdi_format_set candidates;   /* every picture that would look like this */
    enum sdi_answer vpid_agrees;
};
