/* Every channel as it was at a time in the past. */
#include "api/http/client_limits.h"
#include "api/http/input.h"
#include "api/http/reply.h"
#include "api/http/selection.h"
#include "api/render/render.h"
#include "api/routes/routes.h"
#include "core/alarm/types/alarm_types.h"
#include "core/store/alarm_rows.h"
#include "core/store/read/past_state.h"
#include "core/store/read/verdicts.h"

static json_t *errors_json(const struct selected *of, const struct past_state *was)
{
    if (!was->has_totals)
        return json_null();
    json_t *errors = json_object();
    for (size_t i = 0; i < PER_SECOND_COUNTERS; i++)
        json_object_set_new(errors, counter_kinds[i].name,
                            of->counted >> i & 1 ? json_integer((json_int_t)was->totals.counts[i])
                                                 : json_null());
    render_add(errors,
               json_pack("{sI so}", "errored_seconds", (json_int_t)was->totals.errored_seconds,
                         "last_error_at", render_last_error(&was->totals)));
    return errors;
}

static const char *alarm_title(const struct past_verdict *judged)
{
    int type = names_find(NAMES(alarm_kinds), judged->alarm_type.text);
    if (!judged->verdict.alarm_id)
        return NULL;
    return type >= 0 ? alarm_kinds[type].title : judged->alarm_type.text;
}

static json_t *channel_json(const struct plant *plant, const struct selected *of,
                            const struct past_state *was, const struct past_verdict *judged)
{
    const struct channel_view *view = &was->view;
    return json_pack("{ss ss ss ss so so so so so sb ss? sb ss? sb so ss?}", "id",
                     of->channel->setup.id, "name", of->channel->setup.name, "device",
                     of->removed ? "" : plant->devices[of->channel->device].id, "state",
                     channel_state_names[view->state], "since",
                     was->since_ms == INT64_MIN ? json_null() : render_time(was->since_ms), "link",
                     render_link(view->link), "format", render_format(view->format), "vpid",
                     view->has_vpid ? render_vpid(view->vpid) : json_null(), "errors",
                     errors_json(of, was), "maintenance", view->maintenance, "test_mode",
                     test_mode_names[view->test_mode], "optional", view->optional, "source",
                     *was->source ? was->source : NULL, "removed", of->removed, "verdict",
                     render_verdict(judged->verdict), "alarm_title", alarm_title(judged));
}

/* One that was entered after the fact was not on the wall. */
static bool is_covered(const struct queue *downtimes, const struct channel_setup *setup,
                       int64_t at_ms)
{
    for (size_t i = 0; i < downtimes->count; i++) {
        const struct silence *downtime = queue_at(downtimes, i);
        if (downtime->entered_ms <= at_ms && silence_names(downtime, setup))
            return true;
    }
    return false;
}

static void read_past(struct request *request, sqlite3 *db)
{
    const struct selection *selection = request->selection;
    struct queue downtimes = QUEUE_OF(struct silence);
    if (!query_downtimes(db, selection->to_ms, selection->to_ms + 1, MAX_PER_PAGE, &downtimes)) {
        reply_history_failed(request, db);
        queue_free(&downtimes);
        return;
    }
    json_t *channels = json_array();
    struct channel_reader reader;
    channel_reader_open(&reader, db);
    for (size_t i = 0; i < selection->count; i++) {
        const struct selected *of = &selection->channels[i];
        /* The millisecond in which it was last watched counts too, so that "now" has an answer. */
        channel_reader_select(&reader, of->channel->setup.id, of->watched_until_ms + 1);
        struct past_state was = past_state_at(&reader, selection->to_ms);
        struct past_verdict judged = verdict_read_at(
            &reader, of->channel->setup.id, &was.view,
            is_covered(&downtimes, &of->channel->setup, selection->to_ms), selection->to_ms);
        json_array_append_new(channels, channel_json(request->deferred->plant, of, &was, &judged));
    }
    queue_free(&downtimes);
    int result = channel_reader_close(&reader);
    if (result == SQLITE_OK)
        reply_json(request, MHD_HTTP_OK,
                   json_pack("{so sO}", "at", render_time(selection->to_ms), "channels", channels));
    else
        reply_history_error(request, result);
    json_decref(channels);
}

void get_past_channels(struct request *request)
{
    struct moment now = request->api->options.clock();
    int64_t at_ms = now.wall_ms;
    if (!input_time(request, "at", now.wall_ms, &at_ms) || !select_channels(request, now))
        return;
    request->selection->from_ms = request->selection->to_ms = time_min(at_ms, now.wall_ms);
    select_defer(request, TASK_HEAVY_QUERY, read_past);
}
