/* The writes to registers that carry out one step of a command.
 *
 * Ownership and threading: plain values and a pure function. */
#pragma once

#include "core/hal/regs/map/map.h"

struct hal_write {
    uint8_t word;      /* which of the map's registers */
    uint32_t assigned; /* the bits that the step names */
    uint32_t act;      /* the self-clearing bits that it raises */
};

/* Makes a step's assignments in `words`, a channel's map registers. Fills in the writes, as the
 * step first names their registers, and returns how many they are. */
size_t hal_step_apply(const struct hal_map *map, const struct hal_step *step, uint32_t *words,
                      struct hal_write writes[HAL_MAX_REGISTERS]);
