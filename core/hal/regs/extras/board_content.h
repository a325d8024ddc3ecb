/* Makes what a signal carries out of the registers that a map's [content] names.
 *
 * Ownership: the state is its port's, and zeroed at first. Threading: the device's thread. */
#pragma once

#include "core/hal/regs/extras/board_extras.h"
#include "core/hal/regs/map/map.h"

struct hal_board_content {
    struct content now, before;
    bool is_current; /* `now` is of a signal that has been locked ever since */
};

/* Gives a reading its content: none without a lock. A peak below `silence_dbfs` is silence. */
void hal_content_decode(struct hal_board_content *state, const struct hal_extras_sample *sample,
                        int silence_dbfs, struct reading *reading);

/* Whether a map can tell that this audio channel, from 0, is missing or silent. */
bool hal_map_tells_audio(const struct hal_map *map, unsigned channel);
