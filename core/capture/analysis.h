/* Sorts the pieces of a capture into flows, and runs a receiver on each that carries SDI or ST
 * 2110-40.
 *
 * Ownership: zeroed but for `encoding`, `claim` and `programme` to start; analysis_free() ends it.
 * Threading: one thread. */
#pragma once

#include "core/capture/capture.h"
#include "core/capture/recognise.h"

/* The limit on streams holds for each of the two kinds. */
enum { ANALYSIS_MAX_STREAMS = 64, ANALYSIS_MAX_OTHER_FLOWS = 256, ANALYSIS_MAX_RUNS = 16 };

/* A time in which a stream had one format. */
struct format_run {
    const struct sdi_format *format;
    uint64_t first_frame; /* from 1 */
};

struct analysis_stream {
    struct sdi_receiver *receiver;
    bool ancillary_only;
    /* The final counts. If the signal is lost by then, link, timing and VPID are as they last were.
     */
    struct sdi_status status;
    size_t run_count;
    struct format_run runs[ANALYSIS_MAX_RUNS]; /* the last is always the latest */
    size_t bytes_since_look;
    int64_t last_time_ns, longest_pause_ns;
};

struct analysis_flow {
    struct udp_flow flow; /* zeroed for a raw file */
    enum traffic traffic; /* once finished */
    uint64_t packets;
    struct flow_memory memory;
    uint64_t votes[TRAFFICS];
    struct analysis_stream *stream; /* once finished, NULL unless it is analysed */
};

struct analysis {
    enum sdi_encoding encoding;
    struct sdi_claim claim;      /* for a raw file */
    struct programme programme;  /* whose loudness is measured */
    struct analysis_flow *flows; /* once finished, those of ST 2110-40 come last */
    size_t flow_count, stream_count;
    size_t ancillary_count; /* of those streams */
    size_t latest_flow;
    uint64_t packets_left_out; /* of flows past the limits */
};

void analysis_add(struct analysis *analysis, const struct capture_piece *piece);
void analysis_finish(struct analysis *analysis);
void analysis_free(struct analysis *analysis);
