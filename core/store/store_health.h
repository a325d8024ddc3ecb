/* How the history is doing, in figures and in words.
 *
 * Ownership and threading: plain values. */
#pragma once

#include "core/model/channel.h"

#define STORE_QUARANTINED_TEXT "the history was damaged; it was set aside and a new one started"
#define STORE_SAVED_AGAIN_TEXT                                                                     \
    "the history's file was deleted or moved; all of it has been saved again"

struct store_health {
    char error[DETAIL_SIZE]; /* empty unless the last commit failed */
    size_t queued;
    int64_t waiting_since_ns; /* of the oldest queued record */
    uint64_t commits;
    uint64_t failed_commits;
    uint64_t dropped;
    bool damaged;         /* and not yet quarantined */
    uint64_t quarantined; /* damaged files, in this run */
    uint64_t saved_again; /* files that were deleted or moved */
    bool remembered;      /* what earlier runs left has been handed over */
};
