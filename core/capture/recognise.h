/* Tells what a file or a datagram is, on the evidence of its content.
 *
 * Ownership: the names are static. Threading: any thread. */
#pragma once

#include "core/capture/datagram.h"

enum traffic {
    TRAFFIC_UNKNOWN,
    TRAFFIC_RTP,
    TRAFFIC_INCOMPLETE,
    TRAFFIC_PTP,
    TRAFFIC_TRANSPORT_STREAM,
    TRAFFIC_TRANSPORT_FEC,
    TRAFFIC_ST2110_AUDIO,
    TRAFFIC_ST2110_ANCILLARY,
    TRAFFIC_ST2110_VIDEO,
    TRAFFIC_FEC,
    TRAFFIC_ST2022_6,
    TRAFFICS
};

extern const char *const traffic_names[TRAFFICS];

/* A flow's last datagram. Zeroed, there was none. */
struct flow_memory {
    bool was_rtp;
    uint16_t sequence;
    uint32_t timestamp, source;
};

/* From one datagram and the one before it, so it may err: go by the most in a flow. */
enum traffic recognise_traffic(const struct datagram *datagram, struct flow_memory *memory);

/* Whether `flow` goes to one of the FEC ports of `media`. */
bool recognise_fec_port(const struct udp_flow *flow, const struct udp_flow *media);

bool recognise_pcap(const uint8_t *head, size_t size);

/* From a file's first bytes: "an MPEG transport stream" and the like, or NULL. */
const char *recognise_file(const uint8_t *head, size_t size);
