#include "core/alarm/silences.h"
#include "api/http/body.h"
#include "api/http/client_limits.h"
#include "api/http/input.h"
#include "api/http/reply.h"
#include "api/render/alarm.h"
#include "api/routes/routes.h"
#include "core/base/text.h"
#include "core/base/timestamp.h"

#define BAD MHD_HTTP_BAD_REQUEST
#define LONGEST_SILENCE_MS (INT64_C(366) * 86400 * MS_PER_S)

static struct queue *current(struct api_state *api)
{
    silences_drop_ended(&api->alarms.silences, api->options.clock().wall_ms);
    return &api->alarms.silences;
}

void get_silences(struct request *request)
{
    const struct queue *silences = current(request->api);
    json_t *list = json_array();
    for (size_t i = 0; i < silences->count; i++)
        json_array_append_new(list, render_silence(queue_at(silences, i)));
    reply_json(request, MHD_HTTP_OK, json_pack("{so}", "silences", list));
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
    silence->from_ms = now_ms;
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
    if (!request->response &&
        (silence->until_ms <= silence->from_ms || silence->until_ms <= now_ms ||
         silence->until_ms - silence->from_ms > LONGEST_SILENCE_MS))
        reply_problem(
            request, BAD,
            "A silence must end after it starts, in the future, and last at most a year.");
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

void post_silence(struct request *request)
{
    static const char *const members[] = {"channel",  "group", "from", "until",
                                          "duration", "note",  NULL};
    struct silence silence = {0};
    json_t *body = body_of_strings(request, members);
    bool good = body && read_target(request, body, &silence) &&
                read_window(request, body, &silence) &&
                body_copy(request, body, "note", silence.note, sizeof silence.note);
    json_decref(body);
    if (good && current(request->api)->count >= MAX_SILENCES) {
        reply_problem(request, MHD_HTTP_TOO_MANY_REQUESTS, "There are already %d silences.",
                      MAX_SILENCES);
    } else if (good) {
        silence.id = ++request->api->alarms.last_silence_id;
        TEXT_SET(silence.by, "%s", request->actor);
        submit(request, &silence, MHD_HTTP_CREATED);
    }
}

void delete_silence(struct request *request)
{
    const struct queue *silences = current(request->api);
    int64_t id;
    if (!request_number(request, "silence", &id))
        return;
    for (size_t i = 0; i < silences->count; i++) {
        struct silence ended = *(struct silence *)queue_at(silences, i);
        if (ended.id != id)
            continue;
        ended.until_ms = request->api->options.clock().wall_ms;
        ended.from_ms = ended.from_ms < ended.until_ms ? ended.from_ms : ended.until_ms;
        submit(request, &ended, MHD_HTTP_OK);
        return;
    }
    reply_problem(request, MHD_HTTP_NOT_FOUND, "There is no silence %s, or it has ended.",
                  request->id);
}
