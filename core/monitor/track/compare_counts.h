/* The part of compare.h that puts counts down to the signal, its acquisition or maintenance.
 *
 * Ownership and threading: pure functions that add to `changes`. */
#pragma once

#include "core/monitor/track/changes.h"

void compare_errors(const struct poll_pair *polls, struct changes *changes);

/* Losses of lock that the lock flag showed, or that came and went unseen by it. */
void compare_losses(const struct poll_pair *polls, uint64_t count, struct changes *changes);
void compare_glitches(const struct poll_pair *polls, uint64_t count, struct changes *changes);

/* Resets, saturation and lower bounds. */
void compare_counter_health(const struct poll_pair *polls, struct changes *changes);
