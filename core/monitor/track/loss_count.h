/* Counts each loss of lock once, although both the lock flag and a counter may tell of it, and in
 * different polls, since their registers are not read at the same instant.
 *
 * Ownership and threading: a plain value, zeroed to start. */
#pragma once

#include <stdbool.h>
#include <stdint.h>

struct loss_count {
    uint64_t held; /* counted while the flag stayed up, which may yet fall for the last of them */
    bool owed;     /* the flag fell, and the counter has not said so yet */
};

/* Returns the losses that are now certain. `counted` is the counter's step since the last poll. */
uint64_t loss_count_step(struct loss_count *losses, bool was_locked, bool is_locked,
                         uint64_t counted);

/* Returns what is held, when no next poll will settle it. */
uint64_t loss_count_end(struct loss_count *losses);
