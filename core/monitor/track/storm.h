/* Keeps one channel's events few in a storm. The first of a kind passes at once; its repeats are
 * merged into one event a second, whose count is their sum.
 *
 * Ownership: zeroed to start; storm_stop() frees what it holds. Threading: one thread. */
#pragma once

#include "core/base/moment.h"
#include "core/base/token_bucket.h"
#include "core/model/record.h"

struct storm {
    int64_t window_end_ns;
    struct storm_kind {
        uint32_t key : 31, repeated : 1;
    } * kinds; /* those that have passed, so that more of them are repeats */
    size_t kind_count;
    struct record *waiting; /* one for each topic, in the order in which they last happened */
    size_t waiting_count;
    struct token_bucket new_formats;
};

void storm_offer(struct storm *storm, const struct record *event, int64_t now_ns,
                 struct record_sink sink);

static inline bool storm_is_calm(const struct storm *storm)
{
    return storm->kind_count == 0 && storm->waiting_count == 0;
}

/* Call on every poll, unless it is calm. */
void storm_tick(struct storm *storm, int64_t now_ns, struct record_sink sink);

/* Sends all that waits, and leaves it calm. */
void storm_stop(struct storm *storm, struct record_sink sink);
