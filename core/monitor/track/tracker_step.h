/* What the tracker's two files share: tracker.c follows the state, and tracker_counts.c the counts.
 *
 * Ownership and threading: as for the tracker. */
#pragma once

#include "core/monitor/track/tracker.h"

/* One poll: the reading, and how things stood before it. */
struct step {
    const struct reading *reading;
    struct moment now;
    struct channel_view before;
    enum hal_lock lock_before;
    const struct sdi_format *transport_before;
};

static inline bool state_has_signal(enum channel_state state)
{
    return state == STATE_LOCKED || state == STATE_UNKNOWN_FORMAT;
}

struct record tracker_event(const struct tracker *tracker, enum event_type type,
                            const struct step *step);
void tracker_offer(struct tracker *tracker, const struct record *event, const struct step *step);
void tracker_tell(struct tracker *tracker, enum event_type type, const char *detail,
                  const struct step *step);

/* Counts losses that the lock flag showed, or glitches that came and went unseen by it. */
void tracker_count_losses(struct tracker *tracker, uint64_t count, const struct step *step);
void tracker_count_glitches(struct tracker *tracker, uint64_t count, const struct step *step);

void tracker_count_errors(struct tracker *tracker, const struct step *step);
void tracker_check_counters(struct tracker *tracker, const struct step *step);
