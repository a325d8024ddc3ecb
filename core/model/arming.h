/* Whether a channel is watched. Disarming one of its groups overrides its own choice, and leaves
 * that as it is for when the group is armed again.
 *
 * Ownership and threading: plain values and pure functions. */
#pragma once

#include <stddef.h>

#include "core/base/bit_set.h"

enum channel_watch { WATCH_REQUIRED, WATCH_OPTIONAL, WATCH_OFF, CHANNEL_WATCHES };

extern const char *const channel_watch_names[CHANNEL_WATCHES];

/* Outside its schedule's windows a required channel is optional. Without a schedule it is open. */
enum schedule_phase { SCHEDULE_OPEN, SCHEDULE_OPENING, SCHEDULE_CLOSED, SCHEDULE_PHASES };

extern const char *const schedule_phase_names[SCHEDULE_PHASES];

struct arming {
    enum channel_watch own;
    bit_set disarmed_by; /* by their places among its groups; those past the 63rd share a bit */
};

static inline enum channel_watch arming_watch(struct arming arming)
{
    return arming.disarmed_by ? WATCH_OFF : arming.own;
}

/* `groups` are a channel's, and both lists are split on commas. */
bit_set arming_group_bits(const char *groups, const char *names);
void arming_group_names(const char *groups, bit_set bits, char *names, size_t size);
