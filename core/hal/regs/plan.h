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
    uint64_t *keys;                 /* as from hal_register_key(), and in order within each part */
    struct hal_register *registers; /* with the masks of all channels that share each */
};

/* It leaves out any register that the device's access forbids: one that a read would clear, or one
 * on a page. */
struct hal_plan hal_plan_build(const struct hal_device_spec *spec);
void hal_plan_free(struct hal_plan *plan);

/* The place of the register with this key, or `count` if the plan has none. */
size_t hal_plan_slot(const struct hal_plan *plan, uint64_t key);

/* The slot of each of a channel's map registers. The caller frees the array. */
uint32_t *hal_plan_slots(const struct hal_plan *plan, const struct hal_channel_spec *channel);

/* Whether a board that works can read all ones in every polled register: each holds nothing but a
 * bit or field for each channel, and the spec's channels fill it. */
bool hal_plan_can_read_all_ones(const struct hal_plan *plan, const struct hal_device_spec *spec);
