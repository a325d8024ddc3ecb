/* Gives a board's own flags and counters their part in the tracker's stages.
 *
 * Ownership and threading: pure functions. */
#pragma once

#include "core/monitor/track/changes.h"

/* The reading, with its flags among its faults and the sum of its errors among its tallies. */
struct reading board_extras_fold(const struct reading *reading);

/* Call after compare_errors(). */
void compare_board_counters(const struct poll_pair *polls, struct changes *changes);
