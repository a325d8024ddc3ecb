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
    const struct queue *all = &request->api->alarms.alarms;
    const char *include = input_text(request, "include");
    if (include && strcmp(include, "unacknowledged") != 0) {
        reply_problem(request, MHD_HTTP_BAD_REQUEST,
                      "The parameter 'include' can only be 'unacknowledged'.");
        return;
    }
    const struct alarm **shown = alloc_zeroed(all->count + 1, sizeof(struct alarm *));
    size_t count = 0;
    for (size_t i = 0; i < all->count; i++) {
        const struct alarm *alarm = queue_at(all, i);
        if (include ? alarm_needs_attention(alarm) : alarm_is_active(alarm))
            shown[count++] = alarm;
    }
    qsort(shown, count, sizeof(struct alarm *), compare_newest_first);
    json_t *alarms = json_array();
    for (size_t i = 0; i < count; i++)
        json_array_append_new(alarms, render_alarm(shown[i]));
    free(shown);
    reply_json(request, MHD_HTTP_OK, json_pack("{so}", "alarms", alarms));
}

/* Returns those that it acknowledged, or NULL after replying why there are none. */
static json_t *acknowledge(struct request *request, bool incident)
{
    struct api *api = request->api;
    const char *what = incident ? "incident" : "alarm";
    int64_t id;
    char note[ALARM_NOTE_SIZE];
    json_t *body = request_number(request, what, &id)
                       ? body_of_strings(request, (const char *[]){"note", NULL})
                       : NULL;
    bool good = body && body_copy(request, body, "note", note, sizeof note);
    json_decref(body);
    if (!good)
        return NULL;
    json_t *done = json_array();
    for (size_t i = 0; i < api->alarms.alarms.count; i++) {
        struct alarm *alarm = queue_at(&api->alarms.alarms, i);
        if ((incident ? alarm->incident : alarm->id) != id)
            continue;
        /* A second click changes nothing, but a new note does. */
        if (!alarm->acknowledged_ms || (*note && strcmp(note, alarm->note) != 0)) {
            alarm->acknowledged_ms = api->options.clock().wall_ms;
            TEXT_SET(alarm->acknowledged_by, "%s", request->actor);
            TEXT_SET(alarm->note, "%s", note);
            api->options.submit(api->options.context,
                                &(struct api_change){.kind = CHANGE_ACKNOWLEDGE, .alarm = *alarm});
        }
        json_array_append_new(done, render_alarm(alarm));
    }
    if (json_array_size(done))
        return done;
    json_decref(done);
    reply_problem(request, MHD_HTTP_NOT_FOUND,
                  "There is no %s %s to acknowledge. A later one may have taken its place.", what,
                  request->id);
    return NULL;
}

void post_alarm_ack(struct request *request)
{
    json_t *done = acknowledge(request, false);
    if (done)
        reply_json(request, MHD_HTTP_OK, json_incref(json_array_get(done, 0)));
    json_decref(done);
}

void post_incident_ack(struct request *request)
{
    json_t *done = acknowledge(request, true);
    if (done)
        reply_json(request, MHD_HTTP_OK, json_pack("{so}", "alarms", done));
}
