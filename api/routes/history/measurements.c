/* A channel's measurements over time. */
#include <stdlib.h>

#include "api/http/input.h"
#include "api/http/reply.h"
#include "api/http/selection.h"
#include "api/render/render.h"
#include "api/routes/routes.h"
#include "core/base/alloc.h"
#include "core/store/read/bucket.h"
#include "core/store/read/measurements.h"

struct period {
    int64_t from_ms, to_ms, step_ms;
};

static json_t *series_json(const struct measurement_kind *kind,
                           const struct measurement_summary *steps, size_t count)
{
    json_t *minimum = json_array(), *mean = json_array(), *maximum = json_array();
    for (const struct measurement_summary *step = steps; step < steps + count; step++) {
        json_array_append_new(minimum, step->measured_ms ? json_real(step->minimum) : json_null());
        json_array_append_new(mean, step->measured_ms ? json_real(step->mean) : json_null());
        json_array_append_new(maximum, step->measured_ms ? json_real(step->maximum) : json_null());
    }
    return json_pack("{ss ss so so so}", "name", kind->name, "unit", kind->unit, "minimum", minimum,
                     "mean", mean, "maximum", maximum);
}

static void read_measurements(struct request *request, sqlite3 *db)
{
    const struct selected *of = request->selection->channels;
    const struct period *period = request->query;
    struct channel_reader reader;
    channel_reader_open(&reader, db);
    channel_reader_select(&reader, of->channel->setup.id, of->watched_until_ms);
    struct measurement_kind kinds[MAX_MEASUREMENT_SERIES];
    size_t kind_count = measurements_list(&reader, channel_extras(&of->channel->setup),
                                          period->from_ms, period->to_ms, kinds);
    size_t count = buckets_needed(period->from_ms, period->to_ms, period->step_ms);
    json_t *all = json_array();
    for (size_t i = 0; i < kind_count; i++) {
        struct measurement_summary *steps = alloc_zeroed(count, sizeof *steps);
        measurements_read(&reader, &kinds[i], period->from_ms, period->to_ms, period->step_ms,
                          steps);
        json_array_append_new(all, series_json(&kinds[i], steps, count));
        free(steps);
    }
    int result = channel_reader_close(&reader);
    if (result == SQLITE_OK)
        reply_json(request, MHD_HTTP_OK,
                   json_pack("{ss sb so so sI sO}", "channel", of->channel->setup.id, "removed",
                             of->removed, "from", render_time(period->from_ms), "to",
                             render_time(period->to_ms), "step",
                             (json_int_t)(period->step_ms / MS_PER_S), "measurements", all));
    else
        reply_history_error(request, result);
    json_decref(all);
}

void get_measurements(struct request *request)
{
    struct moment now = request->api->options.clock();
    struct period *period = request_make_query(request, sizeof *period);
    if (!select_route_channel(request, now) ||
        !input_past_period(request, now.wall_ms, MS_PER_HOUR, &period->from_ms, &period->to_ms) ||
        !input_step(request, period->to_ms - period->from_ms, MS_PER_MINUTE, MAX_MEASUREMENT_STEPS,
                    &period->step_ms))
        return;
    /* Steps that start on the hour or the day can be read from those roll-ups. */
    int64_t unit_ms = MS_PER_MINUTE;
    for (size_t level = 0; level < ROLLUP_LEVELS; level++)
        unit_ms = period->step_ms % rollup_period_ms[level] ? unit_ms : rollup_period_ms[level];
    bool light = period->to_ms - period->from_ms <= MS_PER_DAY;
    period->from_ms = time_floor(period->from_ms, unit_ms);
    period->to_ms = time_ceil(period->to_ms, MS_PER_MINUTE);
    select_defer(request, light ? TASK_LIGHT_QUERY : TASK_HEAVY_QUERY, read_measurements);
}
