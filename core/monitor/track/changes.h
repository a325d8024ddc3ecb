/* What one poll has changed: the result of the tracker's second stage, and the input of its last.
 *
 * Ownership and threading: plain values. Details point to the new status or to constants. */
#pragma once

#include "core/monitor/track/interpret.h"
#include "core/monitor/track/loss_count.h"

/* The two polls that are compared. */
struct poll_pair {
    const struct channel_status *before, *after;
    enum hal_lock lock_before;
    struct lock_state lock;
    const struct reading *reading;
    struct channel_context context;
    int64_t now_ns;
};

/* What the next comparison needs of this one. */
struct compare_state {
    struct loss_count losses;
    struct channel_view announced; /* the format and VPID that the events last told of */
    bit_set announced_faults;
    bit_set saturated;             /* counters */
    int64_t last_error_ns, cut_ns; /* on a routed channel */
    uint32_t cut_errors;
};

/* An event, but for its time and the channel's view. */
struct change {
    enum event_type type;
    enum fault fault;
    uint64_t count;
    bool between_polls, maintenance;
    const char *detail; /* or NULL */
    const struct sdi_format *previous_format;
};

/* One for each counter and fault, and a few of the state, the format and the counters' health. */
enum { MAX_CHANGES = COUNTERS + FAULTS + MAX_BOARD_FLAGS + 8 };

struct changes {
    struct compare_state state;
    bool unsettled; /* time alone may bring more */
    bool relocked;  /* the lock came and went between the polls */
    struct channel_totals added;
    bit_set errored; /* per-second counters that spoil this second, even where none was added */
    size_t count;
    struct change events[MAX_CHANGES];
};

/* Returns the new one, for the caller to add to. */
static inline struct change *changes_add(struct changes *changes, const struct poll_pair *polls,
                                         enum event_type type, const char *detail)
{
    struct change *change = &changes->events[changes->count++];
    *change = (struct change){
        .type = type, .count = 1, .maintenance = polls->after->view.maintenance, .detail = detail};
    return change;
}
