/* Makes a channel's own flags, counts and measurements out of its registers and files.
 *
 * Ownership: the state is its port's, and zeroed at first. Threading: the device's thread. */
#pragma once

#include "core/hal/regs/counter.h"
#include "core/hal/regs/extras/sensor_files.h"

/* Longer than an alarm waits, by default, before it is raised. */
#define HAL_FLAG_HOLD_NS (3 * NS_PER_S)

struct hal_board_extras {
    struct hal_counter counters[MAX_BOARD_COUNTERS];
    int64_t flag_until_ns[MAX_BOARD_FLAGS];
    double measurements[MAX_MEASUREMENTS];
    bool has_measured;
};

/* One channel's registers at one poll. */
struct hal_extras_sample {
    const struct hal_map *map;
    const bool *is_read;                 /* for each of the map's fields */
    const uint32_t *words, *after_clear; /* for each of the map's registers */
    bool clears_sticky, lost_reply;
    int64_t now_ns;
};

static inline bool hal_map_has_extras(const struct hal_map *map)
{
    return map->extras.flag_count || map->extras.counter_count || map->extras.measurement_count;
}

/* Fills in the reading's flags and board tallies. Returns whether the same words again would give
 * the same, with nothing counted. */
bool hal_extras_decode(struct hal_board_extras *extras, const struct hal_extras_sample *sample,
                       struct reading *reading);

/* Takes the measurements from a complete sample. `channel` counts as in the device's spec. */
void hal_extras_measure(struct hal_board_extras *extras, const struct hal_extras_sample *sample,
                        struct hal_sensor_files *files, size_t channel);

/* Gives the reading the last measurements. */
void hal_extras_show_measurements(const struct hal_board_extras *extras, struct reading *reading);
