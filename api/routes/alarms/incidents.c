#include <inttypes.h>
#include <stdlib.h>
#include <string.h>

#include "api/http/body.h"
#include "api/http/client_limits.h"
#include "api/http/defer.h"
#include "api/http/input.h"
#include "api/http/reply.h"
#include "api/render/alarm.h"
#include "api/routes/routes.h"
#include "core/store/alarm_rows.h"
#include "core/store/read/query.h"

/* An export shows what led up to an incident, and what came just after. */
#define MARGIN_MS (60 * MS_PER_S)

static void read_incidents(struct request *request, sqlite3 *db)
{
    struct incident_query query = *(struct incident_query *)request->query;
    size_t limit = query.limit++; /* one more tells whether there is a next page */
    struct queue found = QUEUE_OF(struct alarm);
    if (!query_incidents(db, &query, &found)) {
        reply_history_failed(request, db);
        queue_free(&found);
        return;
    }
    json_t *incidents = json_array();
    size_t at = 0;
    int64_t last_id = 0;
    for (size_t count; at < found.count && json_array_size(incidents) < limit; at += count) {
        const struct alarm *first = queue_at(&found, at);
        last_id = first->incident;
        for (count = 1; at + count < found.count && first[count].incident == last_id;)
            count++;
        json_array_append_new(incidents, render_incident(first, count));
    }
    reply_json(request, MHD_HTTP_OK,
               json_pack("{so so}", "incidents", incidents, "next",
                         at < found.count ? json_sprintf("%" PRId64, last_id) : json_null()));
    queue_free(&found);
}

void get_incidents(struct request *request)
{
    struct incident_query *query = request_make_query(request, sizeof *query);
    int64_t limit = DEFAULT_PAGE, cursor = INT64_MAX;
    *query = (struct incident_query){.from_ms = INT64_MIN, .to_ms = INT64_MAX};
    if (!input_period(request, request->api->options.clock().wall_ms, &query->from_ms,
                      &query->to_ms) ||
        !input_number(request, "limit", 1, MAX_INCIDENTS_PER_PAGE, &limit) ||
        !input_number(request, "cursor", 1, INT64_MAX, &cursor))
        return;
    query->limit = (size_t)limit;
    query->up_to_id = cursor - 1;
    request_defer(request, limit > DEFAULT_PAGE ? TASK_HEAVY_QUERY : TASK_LIGHT_QUERY,
                  read_incidents);
}

struct export
{
    sqlite3 *db;
    const struct queue *alarms;
    struct event_query window;
    struct queue events;
    bool complete;
};

static bool add_events(struct export *export, const char *channel, bit_set types, size_t limit)
{
    struct event_query query = export->window;
    size_t before = export->events.count;
    query.channel = channel;
    query.types = types;
    query.limit = limit;
    bool read = query_events(export->db, &query, &export->events);
    export->complete &= export->events.count - before < limit;
    return read;
}

static bool concerns(const struct export *export, const struct watched_channel *channel,
                     const struct plant *plant)
{
    const struct alarm *first = queue_at(export->alarms, 0);
    return !first->channel[0] && strcmp(first->device, plant->devices[channel->device].id) == 0;
}

/* Its channels' events, the daemon's own, and those of its alarms, which may come much later. */
static bool gather_events(struct export *export, const struct plant *plant)
{
    size_t channels = export->alarms->count;
    for (size_t i = 0; i < plant->channel_count; i++)
        channels += concerns(export, &plant->channels[i], plant);
    size_t share = MAX_PER_PAGE / channels + 16;
    bool read = add_events(export, NULL,
                           BIT(EVENT_DAEMON_STARTED) | BIT(EVENT_DAEMON_STOPPED) | BIT(EVENT_GAP),
                           DEFAULT_PAGE);
    for (size_t i = 0; read && i < plant->channel_count; i++)
        if (concerns(export, &plant->channels[i], plant))
            read = add_events(export, plant->channels[i].setup.id, 0, share);
    for (size_t i = 0; read && i < export->alarms->count; i++) {
        const struct alarm *alarm = queue_at(export->alarms, i);
        read = !alarm->channel[0] || add_events(export, alarm->channel, 0, share);
    }
    export->window.to_ms = INT64_MAX;
    export->window.incident = ((const struct alarm *)queue_at(export->alarms, 0))->incident;
    return read && add_events(export, NULL,
                              BIT(EVENT_ALARM_RAISED) | BIT(EVENT_ALARM_CLEARED) |
                                  BIT(EVENT_ALARM_ACKNOWLEDGED),
                              4 * export->alarms->count + DEFAULT_PAGE);
}

static int compare_ids(const void *a, const void *b)
{
    int64_t first = ((const struct record *)a)->event.id,
            second = ((const struct record *)b)->event.id;
    return (first > second) - (first < second);
}

static bool add_events_and_commands(struct export *export, json_t *incident)
{
    struct queue *found = &export->events, commands = QUEUE_OF(struct record);
    json_t *events = json_array(), *listed = json_array();
    bool read = true;
    if (found->count)
        qsort(queue_at(found, 0), found->count, sizeof(struct record), compare_ids);
    for (size_t i = 0; read && i < found->count; i++) {
        const struct record *record = queue_at(found, i);
        if (i > 0 && compare_ids(record, record - 1) == 0)
            continue;
        json_array_append_new(events, render_event(record, true));
        if (record->event.type == EVENT_COMMAND)
            read = query_command(export->db, record->event.command.id, &commands);
    }
    for (size_t i = 0; i < commands.count; i++)
        json_array_append_new(listed, render_command(queue_at(&commands, i)));
    queue_free(&commands);
    render_add(incident, json_pack("{so so sb}", "events", events, "commands", listed, "complete",
                                   export->complete));
    return read;
}

static struct event_query window_of(const struct queue *alarms)
{
    struct event_query window = query_all_events(0);
    window.oldest_first = true;
    window.from_ms = INT64_MAX;
    window.to_ms = INT64_MIN;
    for (size_t i = 0; i < alarms->count; i++) {
        const struct alarm *alarm = queue_at(alarms, i);
        int64_t from_ms = alarm->began_ms - MARGIN_MS;
        int64_t to_ms = alarm->cleared_ms ? alarm->cleared_ms + MARGIN_MS : INT64_MAX;
        window.from_ms = from_ms < window.from_ms ? from_ms : window.from_ms;
        window.to_ms = to_ms > window.to_ms ? to_ms : window.to_ms;
    }
    return window;
}

static void read_export(struct request *request, sqlite3 *db)
{
    const struct plant *plant = request->deferred->plant;
    struct queue alarms = QUEUE_OF(struct alarm);
    bool read = query_incidents(db, request->query, &alarms);
    if (read && alarms.count == 0) {
        reply_problem(request, MHD_HTTP_NOT_FOUND, "There is no incident %s.", request->id);
        return;
    }
    struct export export = {db, &alarms, window_of(&alarms), QUEUE_OF(struct record), true};
    json_t *incident = read ? render_incident(queue_at(&alarms, 0), alarms.count) : NULL;
    if (read && gather_events(&export, plant) && add_events_and_commands(&export, incident)) {
        json_object_set_new(incident, "site", json_string(plant->site));
        reply_json(request, MHD_HTTP_OK, incident);
    } else {
        json_decref(incident);
        reply_history_failed(request, db);
    }
    queue_free(&export.events);
    queue_free(&alarms);
}

void get_incident(struct request *request)
{
    int64_t id;
    if (!request_number(request, "incident", &id))
        return;
    struct incident_query *query = request_make_query(request, sizeof *query);
    *query = (struct incident_query){INT64_MIN, INT64_MAX, id - 1, id, 1};
    request_defer(request, TASK_HEAVY_QUERY, read_export);
}
