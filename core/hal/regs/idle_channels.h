/* Knows which channels have nothing new, so that a poll of a steady board touches little but its
 * words.
 *
 * Ownership and threading: its device's. */
#pragma once

#include "core/hal/regs/port.h"

struct hal_idle {
    size_t channel_count;
    bool *is_idle;   /* for each channel */
    bool *is_behind; /* likewise: it must have the next complete sample */
    struct hal_readers {
        uint32_t first, end;
    } * readers; /* for each register of the plan, the channels among which are all that read it */
};

/* Every channel starts awake. Call it again for a new plan. */
void hal_idle_init(struct hal_idle *idle, const struct hal_plan *plan, const struct hal_port *ports,
                   size_t channel_count);
void hal_idle_free(struct hal_idle *idle);

/* Does nothing unless the same words again would give the same reading, with nothing counted.
 * `complete`: the sample that it has just had was. */
void hal_idle_allow(struct hal_idle *idle, const struct hal_port *port, size_t channel,
                    bool complete);

/* The first channel at or after `from` that is not idle, or the count of channels. */
size_t hal_idle_next_awake(const struct hal_idle *idle, size_t from);

void hal_idle_wake_all(struct hal_idle *idle);

/* Wakes those with a register that has changed in a way that matters. */
void hal_idle_wake_changed(struct hal_idle *idle, const struct hal_plan *plan,
                           const uint32_t *before, const uint32_t *now, size_t count);

/* Wakes those with measurements, and those that have had or missed any change since the complete
 * sample `before`. */
void hal_idle_wake_for_complete(struct hal_idle *idle, const uint32_t *before, const uint32_t *now,
                                size_t count);
