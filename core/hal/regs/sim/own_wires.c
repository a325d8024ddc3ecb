#include "core/hal/regs/sim/own_wires.h"

#include <math.h>

#define DRIFT_PERIOD_NS (240 * NS_PER_S)

void sim_own_wires_inject(struct sim_own_wires *own, const struct sim_fault *fault, int64_t now_ns)
{
    int64_t until_ns = fault->duration_ns ? now_ns + fault->duration_ns : SIM_NEVER;
    if (fault->type == SIM_BOARD_FAULT)
        own->fault_until_ns = until_ns;
    if (fault->type == SIM_OUT_OF_RANGE)
        own->out_of_range_until_ns = until_ns;
    if (fault->type == SIM_AUDIO_SILENCE)
        own->silent_until_ns = until_ns;
    if (fault->type == SIM_AUDIO_LOSS)
        own->no_audio_until_ns = until_ns;
    if (fault->type == SIM_DATA_LOSS)
        own->no_data_until_ns = until_ns;
    if (fault->type == SIM_RESTORE)
        *own = (struct sim_own_wires){0};
}

/* `position` is 0 at the bottom of its simulated range, and 1 at the top. */
static uint64_t measured_bits(const struct hal_measurement *measurement,
                              const struct hal_field *field, double position)
{
    double highest = nextafter(ldexp(1, field->width - measurement->is_signed), 0);
    double lowest = measurement->is_signed ? -ldexp(1, field->width - 1) : 0;
    const double *range = measurement->simulated;
    double number = highest * (0.45 + 0.1 * position);
    if (range[0] < range[1])
        number = round((range[0] + (range[1] - range[0]) * position - measurement->offset) /
                       measurement->scale);
    number = fmin(fmax(number, lowest), highest);
    return number < 0 ? (uint64_t)(int64_t)number : (uint64_t)number;
}

/* A flag that a map also names as a signal is that signal's wire. */
static bool is_a_signal(const struct hal_map *map, const struct hal_field *field)
{
    const struct hal_piece *own = &field->pieces[0];
    for (size_t i = 0; i < map->placed_count; i++) {
        const struct hal_field *signal = &map->fields[map->placed[i]];
        for (unsigned at = 0; at < signal->piece_count; at++)
            if (signal->pieces[at].word == own->word &&
                hal_piece_mask(&signal->pieces[at]) & hal_piece_mask(own))
                return true;
    }
    return false;
}

/* Tone at -18 dBFS on every channel, and every service. The values of those read 0. */
static void drive_content(const struct sim_own_wires *own, struct sim_wires *wires, int64_t now_ns)
{
    const struct hal_map *map = wires->map;
    bool has_audio = now_ns >= own->no_audio_until_ns;
    bool sounds = has_audio && now_ns >= own->silent_until_ns;
    for (unsigned i = 0; i < HAL_CONTENT_FIELDS; i++) {
        const struct hal_field *field = &map->fields[map->content_fields[i]];
        if (!map->content_fields[i] || is_a_signal(map, field))
            continue;
        bool is_service = i >= HAL_FIRST_SERVICE && i < HAL_AFD_CODE;
        bool all_ones = (i <= HAL_AUDIO_GROUPS && has_audio) ||
                        (i == HAL_AUDIO_SILENT && !sounds) ||
                        (is_service && now_ns >= own->no_data_until_ns);
        uint64_t peak = i >= HAL_FIRST_PEAK && sounds ? hal_field_limit(field) / 8 : 0;
        hal_field_put(field, all_ones ? hal_field_limit(field) : peak, wires->words);
    }
}

void sim_own_wires_drive(const struct sim_own_wires *own, struct sim_wires *wires, int64_t now_ns)
{
    const struct hal_map *map = wires->map;
    bool faulty = now_ns < own->fault_until_ns;
    if (map->has_content)
        drive_content(own, wires, now_ns);
    for (size_t i = 0; i < map->extras.flag_count; i++) {
        const struct hal_field *field = &map->fields[map->flag_fields[i]];
        if (!is_a_signal(map, field) && (faulty || !hal_field_is_cleared(field)))
            hal_field_put(field, faulty, wires->words);
    }
    for (size_t i = 0; i < map->extras.counter_count; i++) {
        const struct hal_field *field = &map->fields[map->counter_fields[i]];
        if (is_a_signal(map, field))
            continue;
        if (field->kind == HAL_PLAIN || field->kind == HAL_LEVEL)
            hal_field_put(field, faulty, wires->words);
        else
            sim_field_pulse(wires, field, faulty);
    }
    for (size_t i = 0; i < map->extras.measurement_count; i++) {
        const struct hal_measurement *measurement = &map->measurements[i];
        const struct hal_field *field = &map->fields[measurement->field];
        double turns = (double)(now_ns % DRIFT_PERIOD_NS) / DRIFT_PERIOD_NS + (double)i / 7;
        double position = now_ns < own->out_of_range_until_ns ? 5 : (1 + sin(2 * M_PI * turns)) / 2;
        if (!measurement->file && !is_a_signal(map, field))
            hal_field_put(field, measured_bits(measurement, field, position), wires->words);
    }
}
