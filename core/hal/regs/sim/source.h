/* How a simulated source puts its picture on the cable. It shares no table with the decoders.
 *
 * Ownership and threading: pure functions. */
#pragma once

#include <stdint.h>

#include "core/model/signal/format.h"
#include "core/model/signal/link.h"

struct sim_signal {
    const struct sdi_format *format; /* NULL: nothing is connected */
    bool level_b;
    bool no_vpid;
    unsigned leg;  /* of a dual or quad link, from 1; 0: the whole picture is on this cable */
    uint32_t vpid; /* as in a transport, in place of the usual one; or 0 */
};

struct sim_transport {
    enum sdi_standard standard; /* unknown where nothing is connected */
    bool level_b;
    bool fractional;
    unsigned width; /* of one sub-image, at 6G and 12G */
    unsigned height;
    bool progressive;
    unsigned rate;
    uint32_t vpid; /* byte 1 lowest, as the Xilinx and AMD cores hold it; 0 for none */
};

struct sim_transport sim_transport_of(struct sim_signal signal);

/* Into how many legs a source can split this format: 2 of HD, 4 of 3G, or 0. */
unsigned sim_legs_of(const struct sdi_format *format);

/* What a transmitter is told to send. */
struct sim_output {
    enum sdi_standard standard;
    bool level_b;
    bool fractional;
    uint32_t vpid; /* as in a transport */
};

/* The signal that this makes: the one that its VPID names, or else a usual one of its standard. */
struct sim_signal sim_signal_sent(struct sim_output output);
