/* A board's own measurements, flags and counters in the channel object. */
#include "api/render/render.h"

/* json_real() gives NULL for a value that is not finite. */
static json_t *measurements_json(const struct extras *extras, const struct channel_status *status)
{
    json_t *object = json_object();
    for (size_t i = 0; i < extras->measurement_count; i++)
        json_object_set_new(object, extras->measurements[i].name,
                            json_pack("{so? ss}", "value",
                                      json_real(channel_measurement(status, i)), "unit",
                                      extras->measurements[i].unit));
    return object;
}

static json_t *flags_json(const struct extras *extras, const struct channel_status *status)
{
    json_t *object = json_object();
    for (size_t i = 0; i < extras->flag_count; i++)
        json_object_set_new(object, extras->flags[i].name, render_answer(channel_flag(status, i)));
    return object;
}

static json_t *counters_json(const struct extras *extras, const struct channel_totals *totals)
{
    json_t *object = json_object();
    for (size_t i = 0; i < extras->counter_count; i++)
        json_object_set_new(object, extras->counters[i].name,
                            json_pack("{sI sb}", "total", (json_int_t)totals->board_counts[i],
                                      "lower_bound",
                                      bit_set_has(totals->board_lower_bounds, (unsigned)i)));
    return object;
}

void render_add_extras(json_t *object, const struct channel_setup *setup,
                       const struct channel_status *status)
{
    const struct extras *extras = channel_extras(setup);
    render_add(object, json_pack("{so so so}", "measurements", measurements_json(extras, status),
                                 "flags", flags_json(extras, status), "counters",
                                 counters_json(extras, &status->totals)));
}
