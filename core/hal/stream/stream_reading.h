/* Makes a reading, and the signals that the API shows, of the software receiver's status.
 *
 * Ownership and threading: pure functions. */
#pragma once

#include "core/hal/input.h"
#include "core/sdi/rx/status.h"

enum { STREAM_SIGNALS = 40 };

extern const char *const stream_signal_names[STREAM_SIGNALS];

/* What a stream's source knows beside its receiver. */
struct stream_facts {
    bool carrier, has_picture, overrun, of_packets;
    uint32_t heartbeat, socket_drops;
};

/* `signals` holds those of the call before, from which the reading counts, and gets the new. */
struct reading stream_read(const struct sdi_status *status, const struct stream_facts *facts,
                           uint32_t signals[STREAM_SIGNALS]);

size_t stream_pack(const uint32_t *signals, uint32_t packed[INPUT_MAX_WORDS]);
