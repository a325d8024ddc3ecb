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

static bool has_room_for_stream(const struct analysis *analysis, enum traffic traffic)
{
    if (traffic == TRAFFIC_ST2110_ANCILLARY)
        return analysis->ancillary_count < ANALYSIS_MAX_STREAMS;
    return traffic == TRAFFIC_ST2022_6 &&
           analysis->stream_count - analysis->ancillary_count < ANALYSIS_MAX_STREAMS;
}

/* Other traffic has a limit of its own, so that it never keeps a stream out. */
static struct analysis_flow *add_flow(struct analysis *analysis, const struct udp_flow *key,
                                      enum traffic traffic)
{
    bool is_stream = traffic == TRAFFIC_ST2022_6 || traffic == TRAFFIC_ST2110_ANCILLARY;
    if (is_stream ? !has_room_for_stream(analysis, traffic)
                  : analysis->flow_count - analysis->stream_count >= ANALYSIS_MAX_OTHER_FLOWS)
        return NULL;
    analysis->flows = alloc_append(analysis->flows, analysis->flow_count, sizeof *analysis->flows);
    analysis->flows[analysis->flow_count].flow = *key;
    return &analysis->flows[analysis->flow_count++];
}

static void start_stream(struct analysis *analysis, struct analysis_flow *flow,
                         enum traffic traffic, int64_t time_ns)
{
    flow->stream = alloc_zeroed(1, sizeof *flow->stream);
    flow->stream->receiver = alloc_check(sdi_receiver_create(analysis->encoding, NULL));
    flow->stream->last_time_ns = time_ns;
    sdi_receiver_claim(flow->stream->receiver, analysis->claim);
    sdi_decoder_set_up(sdi_receiver_decoder(flow->stream->receiver),
                       (struct audio_setup){analysis->programme, DEFAULT_SILENCE_DBFS, 0});
    flow->stream->ancillary_only = traffic == TRAFFIC_ST2110_ANCILLARY;
    analysis->ancillary_count += flow->stream->ancillary_only;
    analysis->stream_count++;
}

static void end_stream(struct analysis *analysis, struct analysis_flow *flow)
{
    if (!flow->stream)
        return;
    analysis->ancillary_count -= flow->stream->ancillary_only;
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

static void offer_fec(struct analysis *analysis, const struct datagram *datagram)
{
    for (struct analysis_flow *flow = analysis->flows;
         flow < analysis->flows + analysis->flow_count; flow++)
        if (flow->stream && recognise_fec_port(&datagram->flow, &flow->flow))
            sdi_receiver_feed_fec(flow->stream->receiver, datagram->bytes, datagram->size);
}

void analysis_add(struct analysis *analysis, const struct capture_piece *piece)
{
    const struct datagram *datagram = &piece->datagram;
    struct analysis_flow *flow = find_flow(analysis, &datagram->flow);
    struct flow_memory memory = flow ? flow->memory : (struct flow_memory){0};
    enum traffic traffic =
        analysis->encoding == SDI_ST2022 ? recognise_traffic(datagram, &memory) : TRAFFIC_ST2022_6;
    if (traffic == TRAFFIC_FEC && analysis->flow_count)
        offer_fec(analysis, datagram);
    if (!flow)
        flow = add_flow(analysis, &datagram->flow, traffic);
    if (!flow) {
        analysis->packets_left_out++;
        return;
    }
    flow->packets++;
    flow->memory = memory;
    flow->votes[traffic]++;
    if (!flow->stream && has_room_for_stream(analysis, traffic))
        start_stream(analysis, flow, traffic, piece->time_ns);
    struct analysis_stream *stream = flow->stream;
    if (!stream)
        return;
    if (piece->time_ns - stream->last_time_ns > stream->longest_pause_ns)
        stream->longest_pause_ns = piece->time_ns - stream->last_time_ns;
    stream->last_time_ns = piece->time_ns;
    (stream->ancillary_only ? sdi_receiver_feed_ancillary
                            : sdi_receiver_feed)(stream->receiver, datagram->bytes, datagram->size);
    stream->bytes_since_look += datagram->size;
    if (stream->bytes_since_look >= BYTES_BETWEEN_LOOKS)
        look(stream);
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
    else if (flow->traffic !=
             (flow->stream->ancillary_only ? TRAFFIC_ST2110_ANCILLARY : TRAFFIC_ST2022_6))
        end_stream(analysis, flow);
}

void analysis_finish(struct analysis *analysis)
{
    struct analysis_flow *flows = analysis->flows;
    for (size_t i = 0; i < analysis->flow_count; i++)
        finish_flow(analysis, &flows[i]);
    for (size_t i = 0, left = analysis->flow_count; left; left--) {
        struct analysis_flow flow = flows[i];
        if (!flow.stream || !flow.stream->ancillary_only) {
            i++;
            continue;
        }
        memmove(flows + i, flows + i + 1, (analysis->flow_count - i - 1) * sizeof flow);
        flows[analysis->flow_count - 1] = flow;
    }
}

void analysis_free(struct analysis *analysis)
{
    for (size_t i = 0; i < analysis->flow_count; i++)
        end_stream(analysis, &analysis->flows[i]);
    free(analysis->flows);
}
