#include <inttypes.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

#include "api/http/client_limits.h"
#include "api/http/input.h"
#include "api/http/reply.h"
#include "api/http/selection.h"
#include "api/render/render.h"
#include "api/routes/routes.h"
#include "core/base/alloc.h"
#include "core/store/read/history.h"

enum { VIEWS_KEPT = 32 };

/* Intervals come by the thousand and repeat a few views, so each view is rendered once. */
struct view_texts {
    struct channel_view views[VIEWS_KEPT];
    char *texts[VIEWS_KEPT];
    size_t made;
};

/* Its members, and the closing brace. */
static const char *view_text(struct view_texts *known, const struct channel_view *view)
{
    for (size_t i = 0; i < VIEWS_KEPT && known->texts[i]; i++)
        if (channel_view_equal(&known->views[i], view))
            return known->texts[i] + 1;
    size_t place = known->made++ % VIEWS_KEPT;
    json_t *object =
        json_pack("{sb ss?}", "optional", view->optional, "concern", concern_names[view->concern]);
    render_add_view(object, view);
    free(known->texts[place]);
    known->views[place] = *view;
    known->texts[place] = render_text(object);
    return known->texts[place] + 1;
}

static void write_intervals(FILE *out, const struct queue *intervals, int64_t from_ms)
{
    struct view_texts known = {0};
    struct timestamp from = timestamp_format(from_ms);
    for (size_t i = 0; i < intervals->count; i++) {
        const struct history_interval *interval = queue_at(intervals, i);
        const struct span *span = &interval->span;
        struct timestamp to = timestamp_format(span->end_ms);
        fprintf(out,
                "%s{\"from\":\"%s\",\"to\":\"%s\",\"duration_ms\":%" PRId64 ",\"merged\":%s,%s",
                i ? "," : "", from.text, to.text, span->end_ms - interval->from_ms,
                span->merged ? "true" : "false", view_text(&known, &span->view));
        from = to;
    }
    for (size_t i = 0; i < VIEWS_KEPT; i++)
        free(known.texts[i]);
}

/* A count is null where nobody was looking, or where the map has no counter for it. */
static json_t *bucket_json(const struct history_bucket *bucket, bit_set counted, int64_t from_ms,
                           enum verdict_level level)
{
    json_t *object =
        json_pack("{so ss}", "from", render_time(from_ms), "verdict", verdict_level_names[level]);
    json_t *states = json_object();
    bool observed = bucket_was_observed(bucket);
    for (size_t state = 0; state < CHANNEL_STATES; state++)
        if (bucket->ms_in[state])
            json_object_set_new(states, channel_state_names[state],
                                json_integer(bucket->ms_in[state]));
    if (bucket->ms_in[CHANNEL_STATES])
        json_object_set_new(states, "maintenance", json_integer(bucket->ms_in[CHANNEL_STATES]));
    for (size_t i = 0; i < PER_SECOND_COUNTERS; i++)
        json_object_set_new(object, counter_kinds[i].name,
                            observed && counted >> i & 1
                                ? json_integer((json_int_t)bucket->counts[i])
                                : json_null());
    json_object_set_new(object, "errored_seconds",
                        observed ? json_integer((json_int_t)bucket->errored_seconds) : json_null());
    json_object_set_new(object, "state_ms", states);
    return object;
}

/* All but the intervals. */
static json_t *history_json(const struct request *request, const struct history *history)
{
    const struct history_query *query = request->query;
    const struct selected *of = request->selection->channels;
    json_t *buckets = json_array();
    enum verdict_level worst = LEVEL_IDLE;
    for (size_t i = 0; i < history->bucket_count; i++) {
        worst = history->levels[i] > worst ? history->levels[i] : worst;
        json_array_append_new(buckets, bucket_json(&history->buckets[i], of->counted,
                                                   query->from_ms + (int64_t)i * query->step_ms,
                                                   history->levels[i]));
    }
    bool complete = history->rest_from_ms == query->to_ms;
    return json_pack("{ss sb so so sI so so so}", "channel", query->channel, "removed", of->removed,
                     "from", render_time(query->from_ms), "to", render_time(query->to_ms), "step",
                     (json_int_t)(query->step_ms / MS_PER_S), "totals",
                     bucket_json(&history->sum, of->counted, query->from_ms, worst), "next_from",
                     complete ? json_null() : render_time(history->rest_from_ms), "buckets",
                     buckets);
}

static void reply_history(struct request *request, const struct history *history)
{
    const struct history_query *query = request->query;
    char *others = render_text(history_json(request, history)), *body = NULL;
    size_t size;
    FILE *out = alloc_check(open_memstream(&body, &size));
    fprintf(out, "%.*s,\"intervals\":[", (int)(strlen(others) - strlen("}")), others);
    write_intervals(out, &history->intervals, query->from_ms);
    fputs("]}\n", out);
    fclose(out);
    free(others);
    reply_body(request, JSON_TYPE, body, size);
}

static void read_history(struct request *request, sqlite3 *db)
{
    const struct selected *of = request->selection->channels;
    struct history_query *query = request->query;
    query->channel = of->channel->setup.id;
    query->watched_until_ms = of->watched_until_ms;
    struct history history;
    int result = history_read(db, query, &history);
    if (result == SQLITE_OK)
        reply_history(request, &history);
    else
        reply_history_error(request, result);
    history_free(&history);
}

void get_history(struct request *request)
{
    struct moment now = request->api->options.clock();
    struct history_query *query = request_make_query(request, sizeof *query);
    *query = (struct history_query){.max_intervals = MAX_INTERVALS};
    if (!select_route_channel(request, now) ||
        !input_past_period(request, now.wall_ms, MS_PER_HOUR, &query->from_ms, &query->to_ms) ||
        !input_step(request, query->to_ms - query->from_ms, MS_PER_S, MAX_BUCKETS, &query->step_ms))
        return;
    int64_t period_ms = query->to_ms - query->from_ms;
    bool light = period_ms <= MS_PER_HOUR && period_ms <= query->step_ms * DEFAULT_BUCKETS;
    select_defer(request, light ? TASK_LIGHT_QUERY : TASK_HEAVY_QUERY, read_history);
}
