/* Sums each channel's raw data by minute, its minutes by hour, and its hours by day.
 *
 * Ownership: zeroed to start; it holds no memory. Threading: the writer's, inside a transaction. */
#pragma once

#include <sqlite3.h>
#include <stdbool.h>
#include <stdint.h>

struct rollup_round {
    bool running;
    int64_t until_ms; /* a whole minute */
    int64_t next_key; /* of the channel in hand */
};

/* Does a small part of the round. Spans that are open are true up to `watched_ms`. */
bool rollup_step(sqlite3 *db, struct rollup_round *round, int64_t watched_ms);
