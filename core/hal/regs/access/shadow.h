/* What a device's write-only registers are taken to hold.
 *
 * Ownership: it owns its arrays, and is zeroed at first. Threading: its device's thread. */
#pragma once

#include "core/base/queue.h"
#include "core/hal/regs/plan.h"

struct hal_shadow {
    /* Each has a word for every register of the plan, and one more. */
    uint32_t *words;
    uint32_t *written; /* the bits that a command has set since the FPGA was loaded */
    struct queue kept; /* of the registers that were in an earlier plan */
};

/* Call the first before a plan is freed, and the second with each new one. What was written
 * outlasts any plan that leaves its register out. */
void hal_shadow_keep(struct hal_shadow *shadow, const struct hal_plan *plan);
void hal_shadow_place(struct hal_shadow *shadow, const struct hal_plan *plan);

void hal_shadow_free(struct hal_shadow *shadow);

/* A register's value, from what was read and from its copy. */
static inline uint32_t hal_shadowed_word(const struct hal_register *reg, uint32_t read,
                                         uint32_t copy)
{
    uint32_t shadowed = hal_shadowed_bits(reg);
    return (read & ~shadowed) | (copy & shadowed);
}
