/* The availability and the error performance of each channel. */
#include <inttypes.h>
#include <stdio.h>
#include <stdlib.h>

#include "api/render/alarm.h"
#include "api/render/render.h"
#include "api/reports/figures.h"
#include "api/routes/routes.h"
#include "core/base/alloc.h"
#include "core/store/read/by_source.h"
#include "core/store/read/past_state.h"

/* No column may move, so those of counters after these come at the end of a row. */
enum { PLACED_COUNTERS = COUNTER_BOARD_ERRORS + 1 };

struct report_row {
    struct summary summary;
    struct service service;
    struct by_source by_source;
    int64_t last_error_ms;
};

static void add_times(json_t *object, const struct summary *summary, const struct uptime *uptime)
{
    const struct history_bucket *bucket = &summary->bucket;
    figures_add_shares(object, uptime);
    figures_add_integer(object, "outages", true, uptime->outages);
    figures_add_integer(object, "longest_outage_ms", true, summary->outages.longest_ms);
    figures_add_integer(object, "up_ms", true, uptime->up_ms);
    figures_add_integer(object, "down_ms", true, uptime->down_ms);
    figures_add_integer(object, "unobserved_ms", true, bucket->ms_in[STATE_UNOBSERVED]);
    figures_add_integer(object, "unreachable_ms", true, bucket->ms_in[STATE_UNREACHABLE]);
    figures_add_integer(object, "maintenance_ms", true, bucket->ms_in[CHANNEL_STATES]);
    figures_add_integer(object, "disarmed_ms", true, bucket->ms_in[STATE_DISABLED]);
    figures_add_integer(object, "idle_ms", true, bucket->idle_ms);
}

/* Of the bits that had a check on them. */
static json_t *ber_json(const struct summary *summary, bit_set counted)
{
    int64_t kilobits = (counted >> COUNTER_CRC & 1 ? summary->crc_kilobits : 0) +
                       (counted >> COUNTER_EDH & 1 ? summary->edh_kilobits : 0);
    uint64_t errors = summary->bucket.counts[COUNTER_CRC] + summary->bucket.counts[COUNTER_EDH];
    return kilobits ? json_real((double)errors / (1000 * (double)kilobits)) : json_null();
}

static void add_count(json_t *object, const struct summary *summary, const struct selected *of,
                      size_t counted)
{
    figures_add_integer(object, counter_kinds[counted].name,
                        bucket_was_observed(&summary->bucket) && of->counted >> counted & 1,
                        (int64_t)summary->bucket.counts[counted]);
}

static void add_errors(json_t *object, const struct summary *summary, const struct selected *of)
{
    const struct g826_seconds *seconds = &summary->seconds;
    bool observed = bucket_was_observed(&summary->bucket);
    int64_t judged_s = seconds->available + seconds->unavailable;
    figures_add_integer(object, "errored_seconds", observed, seconds->errored);
    figures_add_integer(object, "severely_errored_seconds", observed, seconds->severe);
    figures_add_integer(object, "unavailable_seconds", observed, seconds->unavailable);
    figures_add_integer(object, "available_seconds", observed, seconds->available);
    json_object_set_new(object, "g826_availability_percent",
                        figures_percent(seconds->available, judged_s));
    json_t *lower_bounds = json_array();
    for (size_t i = 0; i < PER_SECOND_COUNTERS; i++) {
        if (i < COUNTER_PACKETS_LOST)
            add_count(object, summary, of, i);
        if (of->lower_bounds >> i & 1)
            json_array_append_new(lower_bounds, json_string(counter_kinds[i].name));
    }
    render_add(object, json_pack("{so so}", "lower_bound", lower_bounds, "estimated_ber",
                                 ber_json(summary, of->counted)));
}

static json_t *formats_json(const struct summary *summary)
{
    json_t *formats = json_object();
    int64_t unnamed_ms = summary->bucket.ms_in[STATE_LOCKED];
    for (size_t i = 0; i < sdi_format_count; i++) {
        if (summary->format_ms[i])
            figures_add_integer(formats, sdi_formats[i].name, true, summary->format_ms[i]);
        unnamed_ms -= summary->format_ms[i];
    }
    if (unnamed_ms)
        figures_add_integer(formats, "unknown", true, unnamed_ms);
    return formats;
}

static json_t *sources_json(const struct queue *shares)
{
    json_t *sources = shares->count ? json_array() : json_null();
    for (size_t i = 0; i < shares->count; i++) {
        const struct source_share *share = queue_at(shares, i);
        json_t *object = json_pack("{ss?}", "source", *share->source ? share->source : NULL);
        figures_add_integer(object, "duration_ms", true, share->length_ms);
        figures_add_integer(object, "up_ms", true, share->up_ms);
        figures_add_integer(object, "down_ms", true, share->down_ms);
        figures_add_integer(object, "outages", true, share->outages);
        figures_add_integer(object, "errored_seconds", true, (int64_t)share->errored_seconds);
        json_array_append_new(sources, object);
    }
    return sources;
}

/* For a cell: the labels that had a fault. */
static json_t *sources_text(const struct queue *shares)
{
    char *text = NULL;
    size_t size;
    FILE *out = alloc_check(open_memstream(&text, &size));
    for (size_t i = 0; i < shares->count; i++) {
        const struct source_share *share = queue_at(shares, i);
        if (share->down_ms || share->errored_seconds)
            fprintf(out, "%s%s: outages=%" PRId64 " down_ms=%" PRId64 " errored_seconds=%" PRIu64,
                    ftell(out) ? " | " : "", *share->source ? share->source : "(none)",
                    share->outages, share->down_ms, share->errored_seconds);
    }
    fclose(out);
    json_t *cell = json_string(text);
    free(text);
    return cell;
}

static json_t *row_json(const struct report *report, const struct selected *of,
                        const struct report_row *row)
{
    json_t *object =
        json_pack("{ss ss ss?}", "id", of->channel->setup.id, "name", of->channel->setup.name,
                  "source", *row->by_source.source ? row->by_source.source : NULL);
    report_add_period(report, object);
    add_times(object, &row->summary, &row->service.uptime);
    add_errors(object, &row->summary, of);
    json_object_set_new(object, "last_error_at",
                        row->last_error_ms ? report_time(report, row->last_error_ms) : json_null());
    figures_add_integer(object, "since_last_error_ms", row->last_error_ms,
                        report->period.to_ms - row->last_error_ms);
    json_object_set_new(object, "format_ms", formats_json(&row->summary));
    add_count(object, &row->summary, of, COUNTER_PACKETS_LOST);
    json_object_set_new(object, "removed", json_boolean(of->removed));
    json_object_set_new(object, "sources",
                        report->selection->as_csv ? sources_text(&row->by_source.shares)
                                                  : sources_json(&row->by_source.shares));
    add_count(object, &row->summary, of, COUNTER_BOARD_ERRORS);
    figures_add_planned(object, &row->service.uptime);
    figures_add_target(object, &row->service);
    figures_add_picture(object, &row->service);
    for (size_t i = PLACED_COUNTERS; i < PER_SECOND_COUNTERS; i++)
        add_count(object, &row->summary, of, i);
    return object;
}

static json_t *downtimes_json(const struct report *report)
{
    json_t *downtimes = json_array();
    for (size_t i = 0; i < report->downtimes.count; i++) {
        const struct silence *downtime = queue_at(&report->downtimes, i);
        bool is_theirs = false;
        for (size_t at = 0; at < report->selection->count && !is_theirs; at++)
            is_theirs = silence_names(downtime, &report->selection->channels[at].channel->setup);
        if (is_theirs)
            json_array_append_new(downtimes, render_silence(downtime));
    }
    return downtimes;
}

static void read_channels(struct report *report)
{
    static const struct watched_channel no_channel = {NO_GROUPS_OR_TAGS};
    static const struct report_row no_figures;
    const struct selection *selection = report->selection;
    size_t max_changes = MAX_LABEL_CHANGES / (selection->count ? selection->count : 1);
    max_changes = max_changes > MIN_LABEL_CHANGES ? max_changes : MIN_LABEL_CHANGES;
    report_set_columns(report,
                       row_json(report, &(struct selected){.channel = &no_channel}, &no_figures));
    for (size_t i = 0; i < selection->count; i++) {
        const struct selected *of = &selection->channels[i];
        struct report_row row;
        row.service = service_read(report, of, &row.summary);
        row.by_source = by_source_read(&report->reader, selection->from_ms, selection->to_ms,
                                       &row.summary, max_changes);
        row.last_error_ms = past_last_error_ms(&report->reader, selection->to_ms);
        report_add_row(report, row_json(report, of, &row));
        queue_free(&row.by_source.shares);
    }
    json_object_set_new(report->extras, "downtimes", downtimes_json(report));
}

void get_availability(struct request *request)
{
    static const struct report_kind kind = {"availability", "channels", read_channels};
    report_start(request, &kind, NULL, 0);
}
