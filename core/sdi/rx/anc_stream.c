#include "core/sdi/rx/anc_stream.h"

#include "core/sdi/rx/packet_ring.h"
#include "core/sdi/wire/st2110_40.h"

enum { NUMBERS_KEPT = 64 };

/* Returns whether the datagram is newer than all before it. */
static bool follow_numbers(struct sdi_anc_stream *stream, struct sdi_inspector *inspector,
                           const struct sdi_rtp *rtp)
{
    uint64_t *faults = inspector->status.network_faults;
    int ahead = sdi_packet_distance(stream->highest, rtp->sequence);
    bool starts = !stream->seen || rtp->source != stream->source || ahead <= -NUMBERS_KEPT;
    if (!starts && ahead <= 0) {
        faults[stream->seen >> -ahead & 1 ? SDI_PACKETS_DUPLICATED : SDI_PACKETS_REORDERED]++;
        stream->seen |= UINT64_C(1) << -ahead;
        return false;
    }
    if (stream->seen && (starts || ahead > 1) && inspector->decoder)
        sdi_decoder_gap(inspector->decoder);
    if (starts) {
        faults[SDI_STREAM_RESTARTS] += stream->seen != 0;
        stream->timestamp = rtp->timestamp;
    } else {
        faults[SDI_PACKETS_LOST] += (uint64_t)ahead - 1;
    }
    stream->seen = (starts || ahead >= NUMBERS_KEPT ? 0 : stream->seen << ahead) | 1;
    stream->highest = rtp->sequence;
    stream->source = rtp->source;
    return true;
}

static void follow_clock(struct sdi_anc_stream *stream, struct sdi_inspector *inspector,
                         uint32_t timestamp)
{
    int32_t passed = (int32_t)(timestamp - stream->timestamp);
    stream->timestamp = timestamp;
    /* Whatever a file says, the time stays in range. */
    if (passed > 0 && stream->ticks < UINT64_C(1) << 44)
        stream->ticks += (uint64_t)passed;
    inspector->status.signal_ns = stream->ticks * 100000 / (SDI_ST2110_CLOCK_HZ / 10000);
    if (inspector->decoder)
        sdi_decoder_advance(inspector->decoder, (int64_t)inspector->status.signal_ns);
}

void sdi_anc_stream_take(struct sdi_anc_stream *stream, struct sdi_inspector *inspector,
                         const uint8_t *bytes, size_t size)
{
    struct sdi_status *status = &inspector->status;
    struct sdi_rtp rtp;
    struct sdi_st2110_reader reader;
    status->ancillary_only = true;
    status->packets++;
    if (!sdi_rtp_parse(bytes, size, &rtp) || !sdi_st2110_open(&rtp, &reader)) {
        status->network_faults[SDI_PACKETS_IGNORED]++;
        return;
    }
    if (!follow_numbers(stream, inspector, &rtp))
        return;
    follow_clock(stream, inspector, rtp.timestamp);
    struct sdi_anc_packet packet;
    for (struct sdi_st2110_anc anc; sdi_st2110_next(&reader, &anc);) {
        inspector->vertical.line = anc.line;
        if (sdi_anc_read(anc.words, anc.count, 1, &packet))
            sdi_inspect_packet(
                inspector, &packet,
                (struct sdi_packet_place){0, anc.in_chroma ? 'C' : 'Y', true, false});
    }
    inspector->frames_passed += rtp.marker;
}
