/* The work between commits: decides when to roll up and what retention must delete, and does
 * either in small transactions.
 *
 * Ownership: a plain value. Threading: the writer's. A step may block on the disk. */
#pragma once

#include "core/store/retention.h"
#include "core/store/write/prune.h"
#include "core/store/write/rollup.h"

struct housekeeping {
    struct retention retention;
    int64_t watched_ms;
    int64_t trusted_from_ms; /* until then the clock is too newly set to say what is old */
    int64_t aged_ms;         /* the last horizon by age */
    bool size_is_due;
    struct rollup_round rollup;
    struct prune_round prune;
};

/* It keeps everything until it is given a `retention`. */
struct housekeeping housekeeping_start(int64_t now_ms);

/* Every channel has been watched until then. Call it every few seconds. */
void housekeeping_note_time(struct housekeeping *housekeeping, int64_t watched_ms);

/* Returns whether there may be more to do now. What fails is tried again in a later round. */
bool housekeeping_step(struct housekeeping *housekeeping, sqlite3 *db);
