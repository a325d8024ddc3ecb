#include "api/reports/event_table.h"

#include "api/http/reply.h"
#include "api/http/selection.h"
#include "api/render/render.h"
#include "core/base/alloc.h"

/* Records are large, so only so many are read at a time. */
enum { BATCH = 500 };

/* Members of an event's JSON. Add to them at the end. */
static const char *const columns[] = {"id",
                                      "time",
                                      "channel",
                                      "type",
                                      "count",
                                      "first_time",
                                      "state",
                                      "format",
                                      "previous_state",
                                      "previous_format",
                                      "vpid",
                                      "maintenance",
                                      "test_mode",
                                      "fault",
                                      "alarm",
                                      "alarm_id",
                                      "incident",
                                      "severity",
                                      "device",
                                      "cleared_because",
                                      "command",
                                      "command_id",
                                      "status",
                                      "by",
                                      "detail"};

static json_t *row_json(const struct record *record, const struct zone *zone)
{
    json_t *row = render_event(record, true);
    render_add(row, json_pack("{ss ss}", "time", zone_format_time(zone, record->time_ms).text,
                              "first_time", zone_format_time(zone, record->event.first_ms).text));
    return row;
}

void event_table_reply(struct request *request, sqlite3 *db, struct event_query query,
                       bool wants_all)
{
    json_t *heading = json_object();
    for (size_t i = 0; i < COUNT_OF(columns); i++)
        json_object_set_new(heading, columns[i], json_null());
    struct csv csv;
    csv_open(&csv, heading);
    size_t limit = query.limit, left = limit + wants_all;
    for (bool more = true; more && left && !request->response;) {
        struct queue found = QUEUE_OF(struct record);
        query.limit = left < BATCH ? left : BATCH;
        if (!query_events(db, &query, &found))
            reply_history_failed(request, db);
        for (size_t i = 0; i < found.count; i++) {
            const struct record *record = queue_at(&found, i);
            csv_add(&csv, row_json(record, &request->selection->zone));
            query.up_to_id = record->event.id - 1;
        }
        left -= found.count;
        more = found.count == query.limit;
        queue_free(&found);
    }
    if (!request->response && wants_all && !left)
        reply_problem(request, MHD_HTTP_BAD_REQUEST,
                      "There are over %zu events. Ask for a shorter period, a channel or a type.",
                      limit);
    else if (!request->response)
        reply_csv(request, &csv, "events");
    csv_discard(&csv);
}
