#include "core/capture/analysis.h"

#include <stdlib.h>
#include <string.h>

#include "core/base/alloc.h"

/* Less than half of the smallest frame, so that no format goes by unseen. */
enum { BYTES_BETWEEN_LOOKS = 256 * 1024 };

static struct analysis_flow *find_flow(struct analysis *analysis, const struct udp_flow *key)
{
    for (size_t tried = 0; tried < analysis->flow_count; tried++) {
        struct analysis_flow *flow = &analysis->flows[analysis->latest_flow];
        if (memcmp(&flow->flow, key, sizeof *key) == 0)
            return flow;
        analysis->latest_flow = (analysis->latest_flow + 1) % analysis->flow_count;
    }
    return NULL;
}

/* Other traffic has a limit of its own, so that it never keeps a stream out. */
static struct analysis_flow *add_flow(struct analysis *analysis, const struct udp_flow *key,
                                      bool is_sdi)
{
    if (is_sdi ? analysis->stream_count == ANALYSIS_MAX_STREAMS
               : analysis->flow_count - analysis->stream_count >= ANALYSIS_MAX_OTHER_FLOWS)
        return NULL;
    analysis->flows = alloc_append(analysis->flows, analysis->flow_count, sizeof *analysis->flows);
    analysis->flows[analysis->flow_count].flow = *key;
    return &analysis->flows[analysis->flow_count++];
}

static void start_stream(struct analysis *analysis, struct analysis_flow *flow, int64_t time_ns)
{
    flow->stream = alloc_zeroed(1, sizeof *flow->stream);
    flow->stream->receiver = alloc_check(sdi_receiver_create(analysis->encoding, NULL));
    flow->stream->last_time_ns = time_ns;
    sdi_receiver_claim(flow->stream->receiver, analysis->claim);
    sdi_decoder_set_up(sdi_receiver_decoder(flow->stream->receiver),
                       (struct audio_setup){analysis->programme, DEFAULT_SILENCE_DBFS, 0});
    analysis->stream_count++;
}

static void end_stream(struct analysis *analysis, struct analysis_flow *flow)
{
    if (!flow->stream)
        return;
    sdi_receiver_destroy(flow->stream->receiver);
    free(flow->stream);
    flow->stream = NULL;
    analysis->stream_count--;
}

static void note_run(struct analysis_stream *stream, const struct sdi_status *status)
{
    const struct sdi_format *format = sdi_status_picture(status).format;
    if (!format || status->lock != SDI_LOCK_FRAME ||
        (stream->run_count && stream->runs[stream->run_count - 1].format == format))
        return;
    stream->run_count += stream->run_count < ANALYSIS_MAX_RUNS;
    stream->runs[stream->run_count - 1] = (struct format_run){format, status->frames + 1};
}

static void look(struct analysis_stream *stream)
{
    struct sdi_status now;
    const struct sdi_status *before = &stream->status;
    sdi_receiver_status(stream->receiver, &now);
    note_run(stream, &now);
    if (now.lock < SDI_LOCK_TRS && before->geometry.channels) {
        now.geometry = before->geometry;
        now.frame_lines = before->frame_lines;
        now.link = before->link;
        now.link_assumed = before->link_assumed;
        now.timing = before->timing;
        memcpy(now.vpid, before->vpid, sizeof now.vpid);
    }
    stream->status = now;
    stream->bytes_since_look = 0;
}

void analysis_add(struct analysis *analysis, const struct capture_piece *piece)
{
    const struct datagram *datagram = &piece->datagram;
    enum traffic traffic =
        analysis->encoding == SDI_ST2022 ? recognise_traffic(datagram) : TRAFFIC_ST2022_6;
    bool is_sdi = traffic == TRAFFIC_ST2022_6;
    struct analysis_flow *flow = find_flow(analysis, &datagram->flow);
    if (!flow)
        flow = add_flow(analysis, &datagram->flow, is_sdi);
    if (!flow) {
        analysis->packets_left_out++;
        return;
    }
    flow->packets++;
    flow->votes[traffic]++;
    if (is_sdi && !flow->stream && analysis->stream_count < ANALYSIS_MAX_STREAMS)
        start_stream(analysis, flow, piece->time_ns);
    struct analysis_stream *stream = flow->stream;
    if (!stream)
        return;
    if (piece->time_ns - stream->last_time_ns > stream->longest_pause_ns)
        stream->longest_pause_ns = piece->time_ns - stream->last_time_ns;
    stream->last_time_ns = piece->time_ns;
    sdi_receiver_feed(stream->receiver, datagram->bytes, datagram->size);
    stream->bytes_since_look += datagram->size;
    if (stream->bytes_since_look >= BYTES_BETWEEN_LOOKS)
        look(stream);
}

/* Column and row FEC go to the video's address, two and four ports up. */
static bool is_beside_video(const struct analysis *analysis, const struct udp_flow *key)
{
    for (size_t at = 0; at < analysis->flow_count; at++) {
        const struct analysis_flow *flow = &analysis->flows[at];
        int step = key->to.port - flow->flow.to.port;
        if (flow->stream && (step == 2 || step == 4) &&
            memcmp(key->to.address, flow->flow.to.address, sizeof key->to.address) == 0)
            return true;
    }
    return false;
}

static void finish_flow(struct analysis *analysis, struct analysis_flow *flow)
{
    for (enum traffic traffic = 0; traffic < TRAFFICS; traffic++)
        if (flow->votes[traffic] >= flow->votes[flow->traffic])
            flow->traffic = traffic;
    if (!flow->stream)
        return;
    sdi_receiver_finish(flow->stream->receiver);
    look(flow->stream);
    /* Other traffic may have the size of ST 2022-6, but it has no lines. */
    if (flow->stream->status.lines)
        flow->traffic = TRAFFIC_ST2022_6;
    else if (flow->traffic != TRAFFIC_ST2022_6)
        end_stream(analysis, flow);
}

void analysis_finish(struct analysis *analysis)
{
    struct analysis_flow *flows = analysis->flows;
    for (size_t i = 0; i < analysis->flow_count; i++)
        finish_flow(analysis, &flows[i]);
    for (size_t i = 0; i < analysis->flow_count; i++) {
        bool may_be_fec = flows[i].traffic == TRAFFIC_RTP ||
                          flows[i].traffic == TRAFFIC_ST2110_AUDIO ||
                          (flows[i].stream && !flows[i].stream->status.lines);
        if (may_be_fec && is_beside_video(analysis, &flows[i].flow)) {
            flows[i].traffic = TRAFFIC_FEC;
            end_stream(analysis, &flows[i]);
        }
    }
}

void analysis_free(struct analysis *analysis)
{
    for (size_t i = 0; i < analysis->flow_count; i++)
        end_stream(analysis, &analysis->flows[i]);
    free(analysis->flows);
}
