#include "daemon/cli/signal/signal_check.h"

#include <inttypes.h>

#include "core/base/alloc.h"
#include "daemon/log.h"

static bool is_zero(size_t stream, const char *name, uint64_t count)
{
    if (count)
        log_line("failed: stream %zu has %s = %" PRIu64, stream, name, count);
    return count == 0;
}

/* A cut between sources breaks the switching line, and reordered or repeated packets do no harm. */
static bool stream_is_clean(size_t stream, const struct sdi_status *status)
{
    static const enum sdi_network_fault holes[] = {SDI_PACKETS_LOST, SDI_STREAM_RESTARTS};
    bool clean = status->lines || status->ancillary_only;
    if (!clean)
        log_line("failed: stream %zu has no line to check", stream);
    for (enum sdi_fault fault = 0; fault < SDI_FAULTS; fault++)
        if (fault != SDI_FAULT_SWITCHING_LINE)
            clean &= is_zero(stream, sdi_fault_names[fault], status->faults[fault]);
    for (size_t i = 0; i < COUNT_OF(holes); i++)
        clean &=
            is_zero(stream, sdi_network_fault_names[holes[i]], status->network_faults[holes[i]]);
    return clean;
}

bool signal_is_clean(const struct analysis *analysis, const char *unread)
{
    bool clean = !*unread && !analysis->packets_left_out;
    if (!clean)
        log_line("failed: a part of the file was not checked");
    for (size_t i = 0, stream = 0; i < analysis->flow_count; i++)
        if (analysis->flows[i].stream)
            clean &= stream_is_clean(++stream, &analysis->flows[i].stream->status);
    return clean;
}

static bool stream_has_format(size_t number, const struct analysis_stream *stream,
                              const struct sdi_format *expected)
{
    struct sdi_format_set set = {0};
    sdi_set_add(&set, expected);
    struct sdi_picture picture = sdi_status_picture(&stream->status);
    enum sdi_answer at_end =
        stream->run_count ? sdi_picture_matches(&picture, set) : SDI_CANNOT_TELL;
    if (at_end == SDI_CANNOT_TELL) {
        log_line("failed: stream %zu does not show whether it is %s", number, expected->name);
        return false;
    }
    for (const struct format_run *run = stream->runs; run < stream->runs + stream->run_count;
         run++) {
        if (run->format != expected) {
            log_line("failed: stream %zu is %s from frame %" PRIu64 ", not %s", number,
                     run->format->name, run->first_frame, expected->name);
            return false;
        }
    }
    if (at_end == SDI_NO)
        log_line("failed: stream %zu does not end as %s", number, expected->name);
    return at_end == SDI_YES;
}

bool signal_has_format(const struct analysis *analysis, const struct sdi_format *expected)
{
    bool all = analysis->stream_count > analysis->ancillary_count;
    if (!all)
        log_line("failed: ST 2110-40 does not show whether its video is %s", expected->name);
    for (size_t i = 0, stream = 0; i < analysis->flow_count; i++)
        if (analysis->flows[i].stream && !analysis->flows[i].stream->ancillary_only)
            all &= stream_has_format(++stream, analysis->flows[i].stream, expected);
    return all;
}
