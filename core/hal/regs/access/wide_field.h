/* A counter or measurement that spans registers, and so can change between the reads of its pieces.
 *
 * Ownership: the caller frees the list. Threading: its device's thread. */
#pragma once

#include "core/hal/regs/plan.h"

enum { HAL_MAX_REREADS = 2 * HAL_MAX_PIECES - 1 };

struct hal_wide_field {
    uint32_t slots[HAL_MAX_PIECES], masks[HAL_MAX_PIECES]; /* high first */
    uint32_t last[HAL_MAX_PIECES];                         /* the bits that were last taken */
    size_t count;
    bool has_last;
    bool polled;  /* in all of its registers */
    bool rereads; /* it has no latch, and no read of it clears anything */
    enum { HAL_MOVES_UP, HAL_MOVES_DOWN, HAL_MOVES_EITHER_WAY } moves;
};

/* Each once, however many channels share it. Returns how many there are. */
size_t hal_wide_fields_list(const struct hal_device_spec *spec, const struct hal_plan *plan,
                            struct hal_wide_field **list);

/* `words` has a word for each register of the plan. */
bool hal_wide_field_has_changed(const struct hal_wide_field *field, const uint32_t *words);

/* Its slots from the highest down to the lowest, and up again. Returns how many they are. */
size_t hal_wide_field_rereads(const struct hal_wide_field *field, uint32_t slots[HAL_MAX_REREADS]);

/* Puts into `words` a value that the field had while `reread` was read in that order. */
void hal_wide_field_take(struct hal_wide_field *field, const uint32_t *reread, uint32_t *words);
