#include <stdlib.h>
#include <string.h>

#include "api/http/body.h"
#include "api/http/input.h"
#include "api/http/reply.h"
#include "api/render/alarm.h"
#include "api/routes/routes.h"
#include "core/base/alloc.h"
#include "core/base/text.h"

static int compare_newest_first(const void *a, const void *b)
{
    int64_t first = (*(const struct alarm *const *)a)->id,
            second = (*(const struct alarm *const *)b)->id;
    return (first < second) - (first > second);
}

void get_alarms(struct request *request)
{
    const struct alarm_list *all = &request->api->alarms;
    bool include;
    if (!input_include(request, "unacknowledged", &include))
        return;
    const struct alarm **shown = alloc_zeroed(all->alarms.count + 1, sizeof(struct alarm *));
    size_t count = 0;
    for (size_t i = 0; i < all->alarms.count; i++) {
        const struct alarm *alarm = alarm_list_at(all, i);
        if (include ? alarm_needs_attention(alarm) : alarm_is_active(alarm))
            shown[count++] = alarm;
    }
    qsort(shown, count, sizeof(struct alarm *), compare_newest_first);
    struct json_list list;
    json_list_begin(&list, "alarms");
    for (size_t i = 0; i < count; i++)
        json_list_add(&list, render_alarm(shown[i]));
    free(shown);
    reply_set(request, MHD_HTTP_OK, json_list_end(&list));
}

/* Returns false after replying why not. */
static bool read_acknowledgement(struct request *request, const char *what, int64_t *id,
                                 char note[ALARM_NOTE_SIZE])
{
    json_t *body = request_number(request, what, id)
                       ? body_of_strings(request, (const char *[]){"note", NULL})
                       : NULL;
    bool good = body && body_copy(request, body, "note", note, ALARM_NOTE_SIZE);
    json_decref(body);
    return good;
}

/* A second click changes nothing, but a new note does. */
static bool would_change(const struct alarm *alarm, const char *note)
{
    return !alarm->acknowledged_ms || (*note && strcmp(note, alarm->note) != 0);
}

/* Returns the alarm's JSON. */
static json_t *acknowledge(const struct request *request, struct alarm *alarm, const char *note,
                           bool more_follow)
{
    const struct api_options *options = &request->api->options;
    if (would_change(alarm, note)) {
        alarm->acknowledged_ms = options->clock().wall_ms;
        TEXT_SET(alarm->acknowledged_by, "%s", request->actor);
        TEXT_SET(alarm->note, "%s", note);
        struct api_change change = {.kind = CHANGE_ACKNOWLEDGE, .more_follow = more_follow};
        change.alarm = *alarm;
        options->submit(options->context, &change);
    }
    return render_alarm(alarm);
}

static void reply_none(struct request *request, const char *what)
{
    reply_problem(request, MHD_HTTP_NOT_FOUND,
                  "There is no %s %s to acknowledge. A later one may have taken its place.", what,
                  request->id);
}

void post_alarm_ack(struct request *request)
{
    int64_t id;
    char note[ALARM_NOTE_SIZE];
    if (!read_acknowledgement(request, "alarm", &id, note))
        return;
    struct alarm *alarm = alarm_list_find(&request->api->alarms, id);
    if (alarm)
        reply_json(request, MHD_HTTP_OK, acknowledge(request, alarm, note, false));
    else
        reply_none(request, "alarm");
}

void post_incident_ack(struct request *request)
{
    const struct alarm_list *all = &request->api->alarms;
    int64_t id;
    char note[ALARM_NOTE_SIZE];
    if (!read_acknowledgement(request, "incident", &id, note))
        return;
    size_t last = 0;
    for (size_t i = 0; i < all->alarms.count; i++)
        if (alarm_list_at(all, i)->incident == id && would_change(alarm_list_at(all, i), note))
            last = i;
    struct json_list done;
    json_list_begin(&done, "alarms");
    for (size_t i = 0; i < all->alarms.count; i++)
        if (alarm_list_at(all, i)->incident == id)
            json_list_add(&done, acknowledge(request, alarm_list_at(all, i), note, i < last));
    struct MHD_Response *response = json_list_end(&done);
    if (done.count) {
        reply_set(request, MHD_HTTP_OK, response);
    } else {
        MHD_destroy_response(response);
        reply_none(request, "incident");
    }
}
