/* Silences and planned downtime, which is a silence that the wall and the reports set apart too. */
#include "core/alarm/silences.h"
#include "api/http/body.h"
#include "api/http/client_limits.h"
#include "api/http/defer.h"
#include "api/http/input.h"
#include "api/http/reply.h"
#include "api/render/alarm.h"
#include "api/routes/routes.h"
#include "core/base/text.h"
#include "core/base/timestamp.h"
#include "core/store/alarm_rows.h"

#define BAD MHD_HTTP_BAD_REQUEST
#define LONGEST_SILENCE_MS (INT64_C(366) * 86400 * MS_PER_S)

static struct queue *current(struct api_state *api)
{
    silences_drop_ended(&api->alarms.silences, api->options.clock().wall_ms);
    return &api->alarms.silences;
}

static const char *noun(bool planned)
{
    return planned ? "downtime" : "silence";
}

static json_t *list_json(const struct queue *silences, bool planned)
{
    json_t *list = json_array();
    for (size_t i = 0; i < silences->count; i++)
        if (((const struct silence *)queue_at(silences, i))->planned == planned)
            json_array_append_new(list, render_silence(queue_at(silences, i)));
    return json_pack("{so}", planned ? "downtimes" : "silences", list);
}

void get_silences(struct request *request)
{
    reply_json(request, MHD_HTTP_OK, list_json(current(request->api), false));
}

static void read_downtimes(struct request *request, sqlite3 *db)
{
    const struct time_window *period = request->query;
    struct queue found = QUEUE_OF(struct silence);
    if (!query_downtimes(db, period->from_ms, period->to_ms, MAX_PER_PAGE + 1, &found))
        reply_history_failed(request, db);
    else if (found.count > MAX_PER_PAGE)
        reply_problem(request, BAD, "That period has over %d downtimes. Ask for a shorter one.",
                      MAX_PER_PAGE);
    else
        reply_json(request, MHD_HTTP_OK, list_json(&found, true));
    queue_free(&found);
}

void get_downtimes(struct request *request)
{
    if (!input_text(request, "from") && !input_text(request, "to")) {
        reply_json(request, MHD_HTTP_OK, list_json(current(request->api), true));
        return;
    }
    struct time_window *period = request_make_query(request, sizeof *period);
    *period = (struct time_window){INT64_MIN, INT64_MAX};
    if (input_period(request, request->api->options.clock().wall_ms, &period->from_ms,
                     &period->to_ms))
        request_defer(request, TASK_HEAVY_QUERY, read_downtimes);
}

static bool read_target(struct request *request, json_t *body, struct silence *silence)
{
    const struct api_state *api = request->api;
    const char *channel = body_string(body, "channel"), *group = body_string(body, "group");
    size_t index;
    if (!channel == !group)
        reply_problem(request, BAD, "Give either 'channel' or 'group'.");
    else if (group && request_group(request, group, MHD_HTTP_UNPROCESSABLE_CONTENT))
        TEXT_SET(silence->group, "%s", group);
    else if (channel && channel_cache_find(&api->channels, channel, &index))
        TEXT_SET(silence->channel, "%s", api->options.plant->channels[index].setup.id);
    else if (channel)
        reply_problem(request, MHD_HTTP_UNPROCESSABLE_CONTENT, "There is no channel '%.80s'. %s",
                      channel, channel_cache_suggest(&api->channels, channel).text);
    return !request->response;
}

static bool read_window(struct request *request, json_t *body, struct silence *silence)
{
    const char *from = body_string(body, "from"), *until = body_string(body, "until");
    const char *duration = body_string(body, "duration");
    int64_t now_ms = request->api->options.clock().wall_ms, duration_ns = 0;
    silence->entered_ms = silence->from_ms = now_ms;
    if (!until == !duration)
        reply_problem(request, BAD, "Give either 'until', a time, or 'duration', such as \"2h\".");
    else if ((from && !timestamp_parse(from, now_ms, &silence->from_ms)) ||
             (until && !timestamp_parse(until, now_ms, &silence->until_ms)))
        reply_problem(request, BAD,
                      "'from' and 'until' must be times, such as 2026-01-05T02:14:00Z.");
    else if (duration && !text_to_duration(duration, 0, &duration_ns))
        reply_problem(request, BAD, "'duration' needs its unit, such as \"30m\" or \"2h\".");
    if (duration)
        silence->until_ms = silence->from_ms + duration_ns / NS_PER_MS;
    if (!request->response && (silence->until_ms <= silence->from_ms ||
                               (silence->until_ms <= now_ms && !silence->planned) ||
                               silence->until_ms - silence->from_ms > LONGEST_SILENCE_MS))
        reply_problem(request, BAD, "A %s must end after it starts,%s and last at most a year.",
                      noun(silence->planned), silence->planned ? "" : " in the future,");
    return !request->response;
}

static void submit(struct request *request, const struct silence *silence, unsigned status)
{
    struct api_state *api = request->api;
    struct api_change change = {.kind = CHANGE_SILENCE, .silence = *silence};
    TEXT_SET(change.by, "%s", request->actor);
    silences_put(&api->alarms.silences, silence);
    api->options.submit(api->options.context, &change);
    reply_json(request, status, render_silence(&change.silence));
}

static void add(struct request *request, bool planned)
{
    static const char *const members[] = {"channel",  "group", "from", "until",
                                          "duration", "note",  NULL};
    struct silence silence = {.planned = planned};
    json_t *body = body_of_strings(request, members);
    bool good = body && read_target(request, body, &silence) &&
                read_window(request, body, &silence) &&
                body_copy(request, body, "note", silence.note, sizeof silence.note);
    json_decref(body);
    if (good && current(request->api)->count >= MAX_SILENCES) {
        reply_problem(request, MHD_HTTP_TOO_MANY_REQUESTS,
                      "There are already %d silences and downtimes.", MAX_SILENCES);
    } else if (good) {
        silence.id = ++request->api->alarms.last_silence_id;
        TEXT_SET(silence.by, "%s", request->actor);
        submit(request, &silence, MHD_HTTP_CREATED);
    }
}

static void end(struct request *request, bool planned)
{
    const struct queue *silences = current(request->api);
    int64_t id;
    if (!request_number(request, noun(planned), &id))
        return;
    for (size_t i = 0; i < silences->count; i++) {
        struct silence ended = *(struct silence *)queue_at(silences, i);
        if (ended.id != id || ended.planned != planned)
            continue;
        ended.until_ms = request->api->options.clock().wall_ms;
        ended.from_ms = ended.from_ms < ended.until_ms ? ended.from_ms : ended.until_ms;
        submit(request, &ended, MHD_HTTP_OK);
        return;
    }
    reply_problem(request, MHD_HTTP_NOT_FOUND, "There is no %s %s, or it has ended.", noun(planned),
                  request->id);
}

void post_silence(struct request *request)
{
    add(request, false);
}

void post_downtime(struct request *request)
{
    add(request, true);
}

void delete_silence(struct request *request)
{
    end(request, false);
}

void delete_downtime(struct request *request)
{
    end(request, true);
}
