/* A device's read plan: every register that its channels' maps name, each once.
 *
 * Ownership: the plan owns its arrays. Threading: constant once built. */
#pragma once

#include "core/hal/regs/bus/bus.h"

struct hal_plan {
    size_t count;
    size_t polled_count; /* those read on every poll come first */
    size_t read_count;   /* and those that are never read come last */
    uint32_t *offsets;
    struct hal_register *registers; /* with the masks of all channels that share each */
};

/* Under read-only access it leaves out any register that a read would clear. */
struct hal_plan hal_plan_build(const struct hal_device_spec *spec);
void hal_plan_free(struct hal_plan *plan);

/* The place of the register at `offset`, or `count` if the plan has none. */
size_t hal_plan_slot(const struct hal_plan *plan, uint32_t offset);

/* The slot of each of a channel's map registers. The caller frees the array. */
uint32_t *hal_plan_slots(const struct hal_plan *plan, const struct hal_channel_spec *channel);
