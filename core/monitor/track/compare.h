/* The tracker's second stage: the counts and the events that lie between two polls.
 *
 * Ownership and threading: pure functions. */
#pragma once

#include "core/monitor/track/changes.h"

struct changes compare(const struct poll_pair *polls, const struct compare_state *state);

/* What is still owed when no next poll will come. `polls` has no reading. */
struct changes compare_end(const struct poll_pair *polls, const struct compare_state *state);
