/* Cuts one channel's time into spans for the history. A channel that flaps for long gets one span
 * for each state and second instead, so the rows stay few and the time in each state stays exact.
 *
 * Ownership: zeroed to start; it holds no memory. Threading: one thread. */
#pragma once

#include "core/base/moment.h"
#include "core/base/token_bucket.h"
#include "core/model/record.h"

struct timeline {
    struct channel_view view;
    bool running;
    struct token_bucket spans;
    bool merging;
    struct moment merge_start;
    int64_t view_since_ns;
    struct {
        struct channel_view view; /* the last one in this state */
        int64_t ns;
    } merged[CHANNEL_STATES];
};

/* Call on every poll on which the view may have changed, and on every poll while `merging`. */
void timeline_note(struct timeline *timeline, const char *channel, const struct channel_view *view,
                   struct moment now, struct record_sink sink);

/* Ends the last span. The time up to the next note is unobserved. */
void timeline_stop(struct timeline *timeline, const char *channel, struct moment now,
                   struct record_sink sink);
