/* Tells what a file or a datagram is, so that a refusal can say so.
 *
 * Ownership: the names are static. Threading: any thread. */
#pragma once

#include "core/capture/datagram.h"

enum traffic {
    TRAFFIC_UDP,
    TRAFFIC_RTP,
    TRAFFIC_INCOMPLETE,
    TRAFFIC_PTP,
    TRAFFIC_TRANSPORT_STREAM,
    TRAFFIC_ST2110_AUDIO,
    TRAFFIC_ST2110_ANCILLARY,
    TRAFFIC_ST2110_VIDEO,
    TRAFFIC_FEC,
    TRAFFIC_ST2022_6,
    TRAFFICS
};

extern const char *const traffic_names[TRAFFICS];

/* From one datagram, so it may err: go by the most in a flow. FEC shows only beside its video. */
enum traffic recognise_traffic(const struct datagram *datagram);

bool recognise_pcap(const uint8_t *head, size_t size);

/* From a file's first bytes: "an MPEG transport stream" and the like, or NULL. */
const char *recognise_file(const uint8_t *head, size_t size);
