#include <inttypes.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

#include "api/http/input.h"
#include "api/http/reply.h"
#include "api/http/selection.h"
#include "api/render/csv.h"
#include "api/render/render.h"
#include "api/routes/routes.h"
#include "core/base/alloc.h"
#include "core/base/text.h"
#include "core/store/read/by_source.h"
#include "core/store/read/past_state.h"

/* No column may move, so those of counters after these come at the end of a row. */
enum { PLACED_COUNTERS = COUNTER_PACKETS_LOST + 1 };

struct report_row {
    struct summary summary;
    struct by_source by_source;
    int64_t last_error_ms;
};

static json_t *percent(int64_t part, int64_t whole)
{
    return whole ? json_real(100 * ((double)part / (double)whole)) : json_null();
}

static void add_integer(json_t *object, const char *name, bool known, int64_t value)
{
    json_object_set_new(object, name, known ? json_integer(value) : json_null());
}

static void add_times(json_t *object, const struct summary *summary)
{
    const struct history_bucket *bucket = &summary->bucket;
    int64_t up_ms = bucket->ms_in[STATE_LOCKED], down_ms = bucket_down_ms(bucket);
    render_add(object, json_pack("{so so}", "availability_percent", percent(up_ms, up_ms + down_ms),
                                 "coverage_percent", percent(up_ms + down_ms, summary->length_ms)));
    add_integer(object, "outages", true, summary->outages.count);
    add_integer(object, "longest_outage_ms", true, summary->outages.longest_ms);
    add_integer(object, "up_ms", true, up_ms);
    add_integer(object, "down_ms", true, down_ms);
    add_integer(object, "unobserved_ms", true, bucket->ms_in[STATE_UNOBSERVED]);
    add_integer(object, "unreachable_ms", true, bucket->ms_in[STATE_UNREACHABLE]);
    add_integer(object, "maintenance_ms", true, bucket->ms_in[CHANNEL_STATES]);
    add_integer(object, "disarmed_ms", true, bucket->ms_in[STATE_DISABLED]);
    add_integer(object, "idle_ms", true, bucket->idle_ms);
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
    add_integer(object, counter_kinds[counted].name,
                bucket_was_observed(&summary->bucket) && of->counted >> counted & 1,
                (int64_t)summary->bucket.counts[counted]);
}

static void add_errors(json_t *object, const struct summary *summary, const struct selected *of)
{
    const struct g826_seconds *seconds = &summary->seconds;
    bool observed = bucket_was_observed(&summary->bucket);
    int64_t judged_s = seconds->available + seconds->unavailable;
    add_integer(object, "errored_seconds", observed, seconds->errored);
    add_integer(object, "severely_errored_seconds", observed, seconds->severe);
    add_integer(object, "unavailable_seconds", observed, seconds->unavailable);
    add_integer(object, "available_seconds", observed, seconds->available);
    json_object_set_new(object, "g826_availability_percent", percent(seconds->available, judged_s));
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
            add_integer(formats, sdi_formats[i].name, true, summary->format_ms[i]);
        unnamed_ms -= summary->format_ms[i];
    }
    if (unnamed_ms)
        add_integer(formats, "unknown", true, unnamed_ms);
    return formats;
}

static json_t *sources_json(const struct queue *shares)
{
    json_t *sources = shares->count ? json_array() : json_null();
    for (size_t i = 0; i < shares->count; i++) {
        const struct source_share *share = queue_at(shares, i);
        json_t *object = json_pack("{ss?}", "source", *share->source ? share->source : NULL);
        add_integer(object, "duration_ms", true, share->length_ms);
        add_integer(object, "up_ms", true, share->up_ms);
        add_integer(object, "down_ms", true, share->down_ms);
        add_integer(object, "outages", true, share->outages);
        add_integer(object, "errored_seconds", true, (int64_t)share->errored_seconds);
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

static json_t *local_time(const struct selection *selection, int64_t wall_ms)
{
    return json_string(zone_format_time(&selection->zone, wall_ms).text);
}

/* CSV is for people, so its times are local, and each row says which period it is of. */
static json_t *row_json(const struct selection *selection, const struct selected *of,
                        const struct report_row *row)
{
    json_t *object =
        json_pack("{ss ss ss?}", "id", of->channel->setup.id, "name", of->channel->setup.name,
                  "source", *row->by_source.source ? row->by_source.source : NULL);
    if (selection->as_csv)
        render_add(object, json_pack("{so so}", "from", local_time(selection, selection->from_ms),
                                     "to", local_time(selection, selection->to_ms)));
    add_times(object, &row->summary);
    add_errors(object, &row->summary, of);
    json_object_set_new(object, "last_error_at",
                        !row->last_error_ms ? json_null()
                        : selection->as_csv ? local_time(selection, row->last_error_ms)
                                            : render_time(row->last_error_ms));
    add_integer(object, "since_last_error_ms", row->last_error_ms,
                selection->to_ms - row->last_error_ms);
    json_object_set_new(object, "format_ms", formats_json(&row->summary));
    add_count(object, &row->summary, of, COUNTER_PACKETS_LOST);
    json_object_set_new(object, "removed", json_boolean(of->removed));
    json_object_set_new(object, "sources",
                        selection->as_csv ? sources_text(&row->by_source.shares)
                                          : sources_json(&row->by_source.shares));
    for (size_t i = PLACED_COUNTERS; i < PER_SECOND_COUNTERS; i++)
        add_count(object, &row->summary, of, i);
    return object;
}

static void reply_csv(struct request *request, json_t *rows)
{
    const struct selection *selection = request->selection;
    static const struct watched_channel no_channel = {NO_GROUPS_OR_TAGS};
    static const struct report_row no_figures;
    json_t *heading = row_json(selection, &(struct selected){.channel = &no_channel}, &no_figures);
    size_t size;
    char *text = csv_table(heading, rows, &size), disposition[80];
    json_decref(heading);
    reply_body(request, CSV_TYPE, text, size);
    TEXT_SET(disposition, "attachment; filename=\"availability-%.10s.csv\"",
             zone_format_time(&selection->zone, selection->from_ms).text);
    reply_add_header(request, MHD_HTTP_HEADER_CONTENT_DISPOSITION, disposition);
}

static void read_report(struct request *request, sqlite3 *db)
{
    const struct selection *selection = request->selection;
    size_t max_changes = MAX_LABEL_CHANGES / (selection->count ? selection->count : 1);
    max_changes = max_changes > MIN_LABEL_CHANGES ? max_changes : MIN_LABEL_CHANGES;
    json_t *rows = json_array();
    struct channel_reader reader;
    channel_reader_open(&reader, db);
    for (size_t i = 0; i < selection->count; i++) {
        const struct selected *of = &selection->channels[i];
        struct report_row row;
        channel_reader_select(&reader, of->channel->setup.id, of->watched_until_ms);
        summary_read(&reader, selection->from_ms, selection->to_ms, &row.summary);
        row.by_source = by_source_read(&reader, selection->from_ms, selection->to_ms, &row.summary,
                                       max_changes);
        row.last_error_ms = past_last_error_ms(&reader, selection->to_ms);
        json_array_append_new(rows, row_json(selection, of, &row));
        queue_free(&row.by_source.shares);
    }
    int result = channel_reader_close(&reader);
    if (result != SQLITE_OK)
        reply_history_error(request, result);
    else if (selection->as_csv)
        reply_csv(request, rows);
    else
        reply_json(request, MHD_HTTP_OK,
                   json_pack("{so so ss so so sO}", "from", render_time(selection->from_ms), "to",
                             render_time(selection->to_ms), "tz", selection->zone.name,
                             "local_from", local_time(selection, selection->from_ms), "local_to",
                             local_time(selection, selection->to_ms), "channels", rows));
    json_decref(rows);
}

void get_availability(struct request *request)
{
    static const char *const formats[] = {"json", "csv"};
    struct moment now = request->api->options.clock();
    const char *format = input_text(request, "format");
    int chosen = format ? names_find(NAMES(formats), format) : 0;
    if (chosen < 0) {
        reply_problem(request, MHD_HTTP_BAD_REQUEST,
                      "The parameter 'format' is '%.80s'. It must be json or csv.", format);
    } else if (select_channels(request, now) && select_period(request, now, MS_PER_DAY)) {
        request->selection->as_csv = chosen == 1;
        select_defer(request, TASK_HEAVY_QUERY, read_report);
    }
}
