/* Turns the successive values of a counter or flag into counts that invent nothing.
 *
 * Ownership: the caller's; zeroed means "no baseline yet". Threading: one thread. */
#pragma once

#include "core/hal/regs/map/field.h"
#include "core/model/reading.h"

struct hal_counter {
    bool has_baseline;
    uint64_t last;
};

struct hal_counter_sample {
    uint64_t value;
    uint64_t after_clear; /* a sticky field, as read back; `value` where it was not cleared */
    bool clears_sticky;   /* whether sticky bits are being cleared at all */
    bool lost_reply;      /* the register may have been read once more, unseen */
    bool fall_is_reset;   /* something else is known to zero the counter around now */
};

/* The first sample only sets the baseline. */
struct tally hal_counter_step(struct hal_counter *counter, const struct hal_field *field,
                              struct hal_counter_sample sample);

/* Whether the same value again would give the same tally. */
static inline bool hal_tally_is_quiet(const struct tally *tally)
{
    return !tally->count && !tally->reset && !tally->ongoing && !tally->missed;
}

/* For a figure made of two counters. It is as precise as the weaker of them. */
struct tally hal_tally_sum(struct tally a, struct tally b);
