#include <inttypes.h>

#include "api/http/client_limits.h"
#include "api/http/defer.h"
#include "api/http/input.h"
#include "api/http/reply.h"
#include "api/http/selection.h"
#include "api/render/render.h"
#include "api/reports/event_table.h"
#include "api/routes/routes.h"
#include "core/base/text.h"
#include "core/store/read/intervals.h"
#include "core/store/read/query.h"

static json_t *page_json(const struct queue *found, size_t limit, bool as_notes)
{
    json_t *events = json_array();
    int64_t last_id = 0;
    for (size_t i = 0; i < found->count && i < limit; i++) {
        const struct record *record = queue_at(found, i);
        json_array_append_new(events, as_notes ? render_note(record) : render_event(record, true));
        last_id = record->event.id;
    }
    return json_pack("{so so}", as_notes ? "notes" : "events", events, "next",
                     found->count > limit ? json_sprintf("%" PRId64, last_id) : json_null());
}

/* From the page's oldest event to the newest that it could have had, newest first. */
static json_t *unobserved_json(const struct request *request, sqlite3 *db,
                               const struct queue *found, size_t limit)
{
    const struct event_query *query = request->query;
    const struct selected *of = request->selection->channels;
    json_t *gaps = json_array();
    if (!found->count)
        return gaps;
    const struct record *newest = queue_at(found, 0), *oldest = queue_at(found, found->count - 1);
    int64_t to_ms = query->up_to_id < INT64_MAX - 1
                        ? newest->time_ms
                        : time_min(query->to_ms, request->selection->asked_ms);
    struct channel_reader reader;
    channel_reader_open(&reader, db);
    channel_reader_select(&reader, query->channel, of->watched_until_ms);
    struct intervals intervals = intervals_start(&reader, oldest->time_ms, to_ms);
    for (struct history_interval next;
         json_array_size(gaps) < limit && intervals_next(&intervals, &next);)
        if (next.span.view.state == STATE_UNOBSERVED)
            json_array_insert_new(gaps, 0,
                                  json_pack("{so so}", "from", render_time(next.from_ms), "to",
                                            render_time(next.span.end_ms)));
    intervals_end(&intervals);
    channel_reader_close(&reader);
    return gaps;
}

/* Moves the query up to the page that ends just after its `above_id`. */
static bool find_newer_page(sqlite3 *db, struct event_query *query)
{
    struct queue newer = QUEUE_OF(struct record);
    bool read = query_events(db, query, &newer);
    if (newer.count == query->limit)
        query->up_to_id = ((struct record *)queue_at(&newer, newer.count - 1))->event.id;
    query->above_id = 0;
    query->oldest_first = false;
    queue_free(&newer);
    return read;
}

/* Returns false after replying why not. */
static bool check_channel(struct request *request, sqlite3 *db, const char *channel)
{
    bool known = true;
    if (channel && !query_channel(db, channel, &known, (char[NAME_SIZE]){0}))
        reply_history_failed(request, db);
    else if (!known)
        reply_problem(request, MHD_HTTP_NOT_FOUND,
                      "The parameter 'channel' is '%.80s', which was never watched here.", channel);
    return !request->response;
}

static void read_page(struct request *request, sqlite3 *db, bool as_notes)
{
    if (((struct event_query *)request->query)->oldest_first &&
        !find_newer_page(db, request->query)) {
        reply_history_failed(request, db);
        return;
    }
    struct event_query query = *(struct event_query *)request->query;
    size_t limit = query.limit++; /* one more tells whether there is a next page */
    struct queue found = QUEUE_OF(struct record);
    if (check_channel(request, db, query.channel) && !query_events(db, &query, &found))
        reply_history_failed(request, db);
    if (!request->response) {
        json_t *page = page_json(&found, limit, as_notes);
        if (request->selection->count && !as_notes)
            json_object_set_new(page, "unobserved",
                                unobserved_json(request, db, &found, MAX_PER_PAGE));
        reply_json(request, MHD_HTTP_OK, page);
    }
    queue_free(&found);
}

static void read_events(struct request *request, sqlite3 *db)
{
    read_page(request, db, false);
}

static void read_event_table(struct request *request, sqlite3 *db)
{
    const struct event_query *query = request->query;
    if (check_channel(request, db, query->channel))
        event_table_reply(request, db, *query, query->limit == MAX_CSV_ROWS);
}

static void read_notes(struct request *request, sqlite3 *db)
{
    read_page(request, db, true);
}

static bool read_paging(struct request *request, struct event_query *query)
{
    int64_t limit = DEFAULT_PAGE, cursor = INT64_MAX;
    if (!input_period(request, request->api->options.clock().wall_ms, &query->from_ms,
                      &query->to_ms) ||
        !input_number(request, "limit", 1, MAX_PER_PAGE, &limit) ||
        !input_number(request, "cursor", 1, INT64_MAX, &cursor) ||
        !input_number(request, "after", 1, INT64_MAX, &query->above_id))
        return false;
    query->oldest_first = input_text(request, "after");
    query->limit = (size_t)limit;
    query->up_to_id = cursor - 1;
    return true;
}

static enum task_kind weight_of(const struct event_query *query)
{
    return query->limit > MAX_LIGHT_PAGE ? TASK_HEAVY_QUERY : TASK_LIGHT_QUERY;
}

void get_events(struct request *request)
{
    struct event_query *query = request_make_query(request, sizeof *query);
    *query = query_all_events(0);
    query->channel = input_text(request, "channel");
    bool with_gaps, as_csv;
    if (!input_event_types(request, &query->types) || !input_format(request, &as_csv) ||
        !input_include(request, "unobserved", &with_gaps))
        return;
    if (with_gaps && !query->channel)
        reply_problem(request, MHD_HTTP_BAD_REQUEST, "include=unobserved needs a 'channel'.");
    else if (as_csv && (with_gaps || input_text(request, "after")))
        reply_problem(request, MHD_HTTP_BAD_REQUEST, "format=csv takes no 'include' or 'after'.");
    TEXT_SET(request->id, "%s", with_gaps && query->channel ? query->channel : "");
    if (request->response ||
        (with_gaps && !select_route_channel(request, request->api->options.clock())) ||
        !select_zone(request) || !read_paging(request, query))
        return;
    if (as_csv && !input_text(request, "limit"))
        query->limit = MAX_CSV_ROWS;
    if (with_gaps)
        select_defer(request, query->types ? TASK_HEAVY_QUERY : weight_of(query), read_events);
    else
        request_defer(request, weight_of(query), as_csv ? read_event_table : read_events);
}

void get_notes(struct request *request)
{
    struct event_query *query = request_make_query(request, sizeof *query);
    *query = query_all_events(0);
    query->channel = request->id;
    query->types = BIT(EVENT_NOTE);
    if (select_route_channel(request, request->api->options.clock()) && read_paging(request, query))
        select_defer(request, weight_of(query), read_notes);
}

void get_event_types(struct request *request)
{
    json_t *types = json_array();
    for (enum event_type type = EVENT_NONE + 1; type < EVENT_TYPES; type++)
        json_array_append_new(types, json_pack("{ss ss}", "type", event_type_names[type], "kind",
                                               event_type_kinds[type]));
    reply_json(request, MHD_HTTP_OK, json_pack("{so}", "event_types", types));
}
