/* A channel's spans as intervals that cover each millisecond of a period once. A hole is an
 * unobserved interval. Where the clock was set back and spans overlap, the worse one shows, so that
 * no outage is hidden.
 *
 * Ownership: intervals_end() frees the cursor. Threading: the reader's; one cursor at a time. */
#pragma once

#include "core/store/read/channel_reader.h"

struct history_interval {
    int64_t from_ms;
    struct span span;
};

struct intervals {
    struct channel_reader *reader;
    sqlite3_stmt *spans;
    int64_t at_ms, to_ms;
    struct history_interval ahead; /* the next span; it starts at INT64_MAX if there is none */
    struct history_interval *begun;
    size_t begun_count;
    int64_t span_start_ms; /* of the last interval, before it was cut; INT64_MIN for a hole */
};

struct intervals intervals_start(struct channel_reader *reader, int64_t from_ms, int64_t to_ms);
bool intervals_next(struct intervals *intervals, struct history_interval *next);
void intervals_end(struct intervals *intervals);

/* The view in this millisecond. `since_ms` may be NULL. */
struct channel_view intervals_view_at(struct channel_reader *reader, int64_t at_ms,
                                      int64_t *since_ms);
