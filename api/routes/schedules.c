#include <strings.h>

#include "api/http/client_limits.h"
#include "api/http/input.h"
#include "api/http/reply.h"
#include "api/render/render.h"
#include "api/routes/routes.h"

static json_t *window_json(const struct time_window *window)
{
    return json_pack("{so so}", "from", render_time(window->from_ms), "to",
                     render_time(window->to_ms));
}

void get_schedules(struct request *request)
{
    const struct plant *plant = request->api->options.plant;
    int64_t now_ms = request->api->options.clock().wall_ms, until_ms;
    json_t *schedules = json_array();
    for (size_t i = 0; i < plant->schedule_count; i++) {
        const struct schedule *schedule = &plant->schedules[i];
        struct queue coming = schedule_windows(schedule, now_ms, now_ms + 7 * MS_PER_DAY);
        json_array_append_new(
            schedules,
            json_pack("{ss ss ss ss sI so s[]}", "id", schedule->id, "name", schedule->name, "tz",
                      schedule->zone.name, "phase",
                      schedule_phase_names[schedule_phase_at(schedule, now_ms, &until_ms)],
                      "warn_before_ms", (json_int_t)(schedule->warn_before_ns / NS_PER_MS),
                      "window", coming.count ? window_json(queue_at(&coming, 0)) : json_null(),
                      "channels"));
        queue_free(&coming);
    }
    for (size_t i = 0; i < plant->channel_count; i++) {
        const struct watched_channel *channel = &plant->channels[i];
        json_t *schedule =
            channel->schedule
                ? json_array_get(schedules, (size_t)(channel->schedule - plant->schedules))
                : NULL;
        if (schedule)
            json_array_append_new(json_object_get(schedule, "channels"),
                                  json_string(channel->setup.id));
    }
    reply_json(request, MHD_HTTP_OK, json_pack("{so}", "schedules", schedules));
}

/* NULL after replying 404. */
static const struct schedule *request_schedule(struct request *request)
{
    const struct plant *plant = request->api->options.plant;
    for (size_t i = 0; i < plant->schedule_count; i++)
        if (strcasecmp(plant->schedules[i].id, request->id) == 0)
            return &plant->schedules[i];
    reply_problem(request, MHD_HTTP_NOT_FOUND,
                  "There is no schedule '%s'. /api/v1/schedules lists them.", request->id);
    return NULL;
}

void get_schedule_windows(struct request *request)
{
    const struct schedule *schedule = request_schedule(request);
    int64_t now_ms = request->api->options.clock().wall_ms, from_ms = now_ms;
    if (!schedule || !input_time(request, "from", now_ms, &from_ms))
        return;
    int64_t to_ms = from_ms + 7 * MS_PER_DAY;
    if (!input_period(request, now_ms, &from_ms, &to_ms))
        return;
    if (to_ms <= from_ms || to_ms - from_ms > MAX_SCHEDULE_DAYS * MS_PER_DAY) {
        reply_problem(request, MHD_HTTP_BAD_REQUEST,
                      "'to' must come after 'from', which is now by default, by at most %d days.",
                      MAX_SCHEDULE_DAYS);
        return;
    }
    struct queue found = schedule_windows(schedule, from_ms, to_ms);
    json_t *windows = json_array();
    for (size_t i = 0; i < found.count; i++)
        json_array_append_new(windows, window_json(queue_at(&found, i)));
    queue_free(&found);
    reply_json(request, MHD_HTTP_OK,
               json_pack("{ss ss so}", "schedule", schedule->id, "tz", schedule->zone.name,
                         "windows", windows));
}
