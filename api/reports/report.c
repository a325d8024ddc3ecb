#include "api/reports/report.h"

#include <string.h>

#include "api/http/input.h"
#include "api/http/reply.h"
#include "api/render/render.h"
#include "core/base/text.h"
#include "core/store/alarm_rows.h"

struct report_query {
    const struct report_kind *kind;
    max_align_t own[];
};

static json_t *local_time(const struct selection *selection, int64_t wall_ms)
{
    return json_string(zone_format_time(&selection->zone, wall_ms).text);
}

json_t *report_time(const struct report *report, int64_t wall_ms)
{
    return report->selection->as_csv ? local_time(report->selection, wall_ms)
                                     : render_time(wall_ms);
}

void report_add_period(const struct report *report, json_t *row)
{
    if (report->selection->as_csv)
        render_add(row, json_pack("{so so}", "from", report_time(report, report->period.from_ms),
                                  "to", report_time(report, report->period.to_ms)));
}

void report_set_columns(struct report *report, json_t *example)
{
    if (report->selection->as_csv)
        csv_open(&report->csv, example);
    else
        json_decref(example);
}

void report_add_row(struct report *report, json_t *row)
{
    if (report->selection->as_csv)
        csv_add(&report->csv, row);
    else
        json_array_append_new(report->rows, row);
}

struct planned report_select(struct report *report, struct channel_reader *reader,
                             const struct selected *channel)
{
    channel_reader_select(reader, channel->channel->setup.id, channel->watched_until_ms);
    return planned_of(&report->downtimes, &channel->channel->setup, report->period);
}

static void reply_report(struct report *report, const struct report_kind *kind)
{
    const struct selection *selection = report->selection;
    if (selection->as_csv) {
        char name[ID_SIZE];
        TEXT_SET(name, "%s-%.10s", kind->name,
                 zone_format_time(&selection->zone, selection->from_ms).text);
        reply_csv(report->request, &report->csv, name);
        return;
    }
    json_t *body = json_pack("{so so ss so so sO}", "from", render_time(selection->from_ms), "to",
                             render_time(selection->to_ms), "tz", selection->zone.name,
                             "local_from", local_time(selection, selection->from_ms), "local_to",
                             local_time(selection, selection->to_ms), kind->member, report->rows);
    json_object_update(body, report->extras);
    reply_json(report->request, MHD_HTTP_OK, body);
}

static void make_report(struct request *request, sqlite3 *db)
{
    const struct report_query *query = request->query;
    struct report report = {.request = request,
                            .selection = request->selection,
                            .plant = request->deferred->plant,
                            .query = query->own,
                            .period = {request->selection->from_ms, request->selection->to_ms},
                            .downtimes = QUEUE_OF(struct silence),
                            .rows = json_array(),
                            .extras = json_object()};
    channel_reader_open(&report.reader, db);
    if (!query_downtimes(db, report.period.from_ms, report.period.to_ms, MAX_PER_PAGE + 1,
                         &report.downtimes))
        reply_history_failed(request, db);
    else if (report.downtimes.count > MAX_PER_PAGE)
        reply_problem(request, MHD_HTTP_BAD_REQUEST,
                      "That period has over %d planned downtimes. Ask for a shorter one.",
                      MAX_PER_PAGE);
    else
        query->kind->read(&report);
    int result = channel_reader_close(&report.reader);
    if (!request->response && result != SQLITE_OK)
        reply_history_error(request, result);
    else if (!request->response)
        reply_report(&report, query->kind);
    csv_discard(&report.csv);
    json_decref(report.rows);
    json_decref(report.extras);
    queue_free(&report.downtimes);
}

void report_start(struct request *request, const struct report_kind *kind, const void *query,
                  size_t query_size)
{
    struct moment now = request->api->options.clock();
    bool as_csv;
    if (!input_format(request, &as_csv) || !select_channels(request, now) ||
        !select_period(request, now, MS_PER_DAY))
        return;
    struct report_query *kept = request_make_query(request, sizeof *kept + query_size);
    kept->kind = kind;
    if (query)
        memcpy(kept->own, query, query_size);
    request->selection->as_csv = as_csv;
    select_defer(request, TASK_HEAVY_QUERY, make_report);
}
