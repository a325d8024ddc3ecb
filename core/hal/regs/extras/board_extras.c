#include "core/hal/regs/extras/board_extras.h"

#include <math.h>

/* Returns whether any is up only because it was a moment ago. */
static bool decode_flags(struct hal_board_extras *extras, const struct hal_extras_sample *sample,
                         struct extra_values *values)
{
    const struct hal_map *map = sample->map;
    bool any_held = false;
    for (size_t i = 0; i < map->extras.flag_count; i++) {
        const struct hal_field *field = &map->fields[map->flag_fields[i]];
        if (!sample->is_read[map->flag_fields[i]])
            continue;
        bool seen = hal_field_get(field, sample->words);
        if (seen && hal_field_is_cleared(field) && sample->clears_sticky)
            extras->flag_until_ns[i] = sample->now_ns + HAL_FLAG_HOLD_NS;
        bool held = sample->now_ns < extras->flag_until_ns[i];
        any_held |= held;
        values->flags_known |= (uint16_t)(1U << i);
        values->flags_up |= (uint16_t)((seen || held) << i);
    }
    return any_held;
}

bool hal_extras_decode(struct hal_board_extras *extras, const struct hal_extras_sample *sample,
                       struct reading *reading)
{
    const struct hal_map *map = sample->map;
    bool quiet = !decode_flags(extras, sample, &reading->extra_values);
    for (size_t i = 0; i < map->extras.counter_count; i++) {
        const struct hal_field *field = &map->fields[map->counter_fields[i]];
        if (!sample->is_read[map->counter_fields[i]])
            continue;
        reading->board_tallies[i] = hal_counter_step(
            &extras->counters[i], field,
            (struct hal_counter_sample){.value = hal_field_get(field, sample->words),
                                        .after_clear = hal_field_get(field, sample->after_clear),
                                        .clears_sticky = sample->clears_sticky,
                                        .lost_reply = sample->lost_reply});
        quiet &= hal_tally_is_quiet(&reading->board_tallies[i]);
    }
    return quiet;
}

static double number_in(const struct hal_field *field, bool is_signed, const uint32_t *words)
{
    uint64_t bits = hal_field_get(field, words), limit = hal_field_limit(field);
    return is_signed && bits > limit / 2 ? -(double)(limit - bits) - 1 : (double)bits;
}

void hal_extras_measure(struct hal_board_extras *extras, const struct hal_extras_sample *sample,
                        struct hal_sensor_files *files, size_t channel)
{
    const struct hal_map *map = sample->map;
    for (size_t i = 0; i < map->extras.measurement_count; i++) {
        const struct hal_measurement *measurement = &map->measurements[i];
        double number = NAN;
        if (measurement->file)
            number = hal_sensor_files_number(files, channel, i);
        else if (sample->is_read[measurement->field])
            number =
                number_in(&map->fields[measurement->field], measurement->is_signed, sample->words);
        for (size_t flag = 0; flag < map->extras.flag_count; flag++)
            if (measurement->unless >> flag & 1 &&
                hal_field_get(&map->fields[map->flag_fields[flag]], sample->words))
                number = NAN;
        extras->measurements[i] = number * measurement->scale + measurement->offset;
    }
    extras->has_measured = true;
}

void hal_extras_show_measurements(const struct hal_board_extras *extras, struct reading *reading)
{
    for (size_t i = 0; i < reading->extras->measurement_count; i++)
        reading->extra_values.measurements[i] =
            extras->has_measured ? extras->measurements[i] : NAN;
}
