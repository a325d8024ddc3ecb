#include "api/render/render.h"
#include "core/base/alloc.h"
#include "daemon/cli/signal/signal_content.h"
#include "daemon/cli/signal/signal_report.h"

static bool fault_applies(const struct sdi_status *status, enum sdi_fault fault)
{
    if (status->faults[fault])
        return true;
    if (status->ancillary_only)
        return fault == SDI_FAULT_ANC_CHECKSUM || fault == SDI_FAULT_ANC_PARITY;
    if (fault == SDI_FAULT_CRC_Y || fault == SDI_FAULT_CRC_C)
        return status->crc_lines;
    if (fault == SDI_FAULT_EDH || fault == SDI_FAULT_EDH_UPSTREAM)
        return status->edh_fields;
    return status->lines;
}

static json_t *count_if(bool known, uint64_t count)
{
    return known ? json_integer((json_int_t)count) : json_null();
}

static void set_count(struct channel_status *channel, enum counter counted, bool applies,
                      bool exact, uint64_t count)
{
    channel->totals.counts[counted] = count;
    channel->precision[counted] = !applies ? HAL_NOT_COUNTED : exact ? HAL_EXACT : HAL_LOWER_BOUND;
}

static const struct {
    enum sdi_fault fault;
    enum counter counted;
} shared_counts[] = {
    {SDI_FAULT_CRC_Y, COUNTER_CRC_Y},
    {SDI_FAULT_CRC_C, COUNTER_CRC_C},
    {SDI_FAULT_TRS, COUNTER_TRS},
    {SDI_FAULT_EDH, COUNTER_EDH},
    {SDI_FAULT_ANC_CHECKSUM, COUNTER_ANC},
    {SDI_FAULT_SWITCHING_LINE, COUNTER_SWITCHING_LINE},
    {SDI_FAULT_LOCK_LOSS, COUNTER_LOCK_LOSSES},
};

static struct channel_status as_channel(const struct sdi_status *status)
{
    struct sdi_picture picture = sdi_status_picture(status);
    struct channel_status channel = {
        .view = {.state = STATE_LOCKED,
                 .link = picture.link,
                 .format = picture.format,
                 .has_vpid = status->vpid[0].present,
                 .vpid = status->vpid[0].raw},
        .picture = picture,
        .vpid_agrees = picture.vpid_agrees,
        .totals.errored_seconds = status->errored_seconds,
    };
    /* The lines in a hole go unchecked. */
    bool whole =
        !status->network_faults[SDI_PACKETS_LOST] && !status->network_faults[SDI_STREAM_RESTARTS];
    const uint64_t *faults = status->faults;
    set_count(&channel, COUNTER_CRC, status->crc_lines, whole,
              faults[SDI_FAULT_CRC_Y] + faults[SDI_FAULT_CRC_C]);
    for (size_t i = 0; i < COUNT_OF(shared_counts); i++) {
        enum sdi_fault fault = shared_counts[i].fault;
        set_count(&channel, shared_counts[i].counted, fault_applies(status, fault), whole,
                  faults[fault]);
    }
    return channel;
}

static void add_faults(json_t *errors, const struct sdi_status *status)
{
    for (enum sdi_fault fault = 0; fault < SDI_FAULTS; fault++)
        json_object_set_new(errors, sdi_fault_names[fault],
                            count_if(fault_applies(status, fault), status->faults[fault]));
    for (enum sdi_network_fault fault = 0; fault < SDI_NETWORK_FAULTS; fault++)
        json_object_set_new(errors, sdi_network_fault_names[fault],
                            count_if(status->packets, status->network_faults[fault]));
}

static const char *link_name(const struct sdi_status *status, unsigned link)
{
    return link ? "B" : status->link.level == SDI_LEVEL_B ? "A" : NULL;
}

static json_t *places_json(const struct sdi_status *status)
{
    json_t *places = json_array();
    uint64_t first =
        status->fault_count > SDI_FAULTS_KEPT ? status->fault_count - SDI_FAULTS_KEPT : 0;
    for (uint64_t i = first; i < status->fault_count; i++) {
        const struct sdi_fault_place *place = &status->places[i % SDI_FAULTS_KEPT];
        json_array_append_new(
            places, json_pack("{ss sI so ss?}", "type", sdi_fault_names[place->fault], "frame",
                              (json_int_t)place->frame, "line", count_if(place->line, place->line),
                              "link", link_name(status, place->link)));
    }
    return places;
}

static json_t *ancillary_json(const struct sdi_status *status)
{
    json_t *kinds = json_array();
    for (const struct sdi_anc_tally *kind = status->anc; kind < status->anc + status->anc_kinds;
         kind++) {
        const char channel[] = {kind->channel, '\0'};
        json_array_append_new(
            kinds,
            json_pack("{so so ss ss? ss? sI}", "did", json_sprintf("%02x", kind->did), "sdid",
                      kind->did & 0x80 ? json_null() : json_sprintf("%02x", kind->sdid),
                      "description", sdi_anc_type(kind->did, kind->sdid)->description, "channel",
                      kind->channel ? channel : NULL, "link", link_name(status, kind->link),
                      "packets", (json_int_t)kind->packets));
    }
    return kinds;
}

static json_t *carries_json(const struct sdi_status *status)
{
    struct sdi_carried carried = sdi_status_carried(status, true);
    json_t *groups = json_array();
    for (unsigned group = 0; carried.audio_groups >> group; group++)
        if (carried.audio_groups >> group & 1)
            json_array_append_new(groups, json_integer(group + 1));
    json_t *carries = json_pack("{so}", "audio_groups", groups);
    for (enum sdi_service service = SDI_SERVICE_TIMECODE; service <= SDI_SERVICE_AFD; service++)
        json_object_set_new(carries, sdi_service_names[service],
                            json_boolean(carried.services >> service & 1));
    return carries;
}

static json_t *condition_json(const struct sdi_condition *condition)
{
    return json_pack("{so sI sI}", "at_end", render_answer(condition->now), "frames",
                     (json_int_t)condition->frames, "longest_run",
                     (json_int_t)condition->longest_run);
}

static json_t *runs_json(const struct analysis_stream *stream)
{
    json_t *runs = json_array();
    for (size_t i = 0; i < stream->run_count; i++)
        json_array_append_new(runs,
                              json_pack("{ss sI}", "name", stream->runs[i].format->name,
                                        "first_frame", (json_int_t)stream->runs[i].first_frame));
    return runs;
}

static json_t *flow_json(const struct analysis_flow *flow)
{
    const struct udp_flow *key = &flow->flow;
    return json_pack("{ss ss so sI}", "source", udp_end_format(&key->from, key->ip_version).text,
                     "destination", udp_end_format(&key->to, key->ip_version).text, "vlan",
                     count_if(key->vlan, key->vlan), "packets", (json_int_t)flow->packets);
}

static json_t *fec_json(const struct sdi_status *status)
{
    const struct sdi_fec_status *fec = &status->fec;
    uint64_t after = status->network_faults[SDI_PACKETS_LOST];
    uint64_t before = after + status->network_faults[SDI_PACKETS_REPAIRED];
    if (!fec->packets)
        return json_null();
    return json_pack("{sI si so sI sI}", "packets", (json_int_t)fec->packets, "columns",
                     (int)fec->columns, "rows", count_if(fec->rows, fec->rows),
                     "lost_before_repair", (json_int_t)before, "lost_after_repair",
                     (json_int_t)after);
}

static json_t *network_json(const struct analysis_flow *flow)
{
    const struct sdi_status *status = &flow->stream->status;
    if (!flow->flow.ip_version)
        return json_null();
    json_t *network = flow_json(flow);
    json_object_update_new(network,
                           json_pack("{sf ss? so}", "longest_pause_seconds",
                                     (double)flow->stream->longest_pause_ns / 1e9, "header_format",
                                     sdi_format_name(status->claim.format), "header_matches_timing",
                                     render_answer(status->claim_agrees)));
    json_object_set_new(network, "fec", fec_json(status));
    return network;
}

static json_t *stream_json(const struct analysis_flow *flow)
{
    const struct sdi_status *status = &flow->stream->status;
    json_t *object =
        json_pack("{so ss}", "network", network_json(flow), "lock", sdi_lock_names[status->lock]);
    struct channel_status channel = as_channel(status);
    render_add_signal(object, &channel);
    add_faults(json_object_get(object, "errors"), status);
    json_object_update_new(
        object,
        json_pack("{sI sI sI sI so so sb so so so so so so so}", "frames",
                  (json_int_t)status->frames, "lines", (json_int_t)status->lines, "lines_checked",
                  (json_int_t)status->crc_lines, "edh_fields_checked",
                  (json_int_t)status->edh_fields, "words_per_line",
                  count_if(status->geometry.line_words, status->geometry.line_words),
                  "lines_per_frame", count_if(status->frame_lines, status->frame_lines),
                  "link_assumed", status->link_assumed, "vpid_link_b",
                  status->vpid[1].present ? render_raw_vpid(status->vpid[1].raw) : json_null(),
                  "formats", runs_json(flow->stream), "black", condition_json(&status->black),
                  "frozen", condition_json(&status->frozen), "carries", carries_json(status),
                  "ancillary", ancillary_json(status), "latest_errors", places_json(status)));
    signal_content_add_json(object, sdi_receiver_decoder(flow->stream->receiver));
    return object;
}

json_t *signal_report_json(const struct analysis *analysis, const char *warning)
{
    json_t *streams = json_array(), *others = json_array();
    for (size_t i = 0; i < analysis->flow_count; i++) {
        const struct analysis_flow *flow = &analysis->flows[i];
        if (flow->stream) {
            json_array_append_new(streams, stream_json(flow));
            continue;
        }
        json_t *other = flow_json(flow);
        json_object_set_new(other, "description", json_string(traffic_names[flow->traffic]));
        json_array_append_new(others, other);
    }
    return json_pack("{so ss so sI ss?}", "streams", streams, "encoding",
                     sdi_encoding_names[analysis->encoding], "other_flows", others,
                     "packets_left_out", (json_int_t)analysis->packets_left_out, "warning",
                     *warning ? warning : NULL);
}
