/* Deletes what is older than a horizon, a few hundred rows at a time. After each step a channel's
 * time is either whole or unobserved, and never uptime that has lost its errors.
 *
 * Ownership: a plain value. Threading: the writer's, inside a transaction. */
#pragma once

#include <sqlite3.h>
#include <stdbool.h>
#include <stddef.h>
#include <stdint.h>

struct prune_round {
    bool running;
    int64_t horizon_ms; /* a whole minute */
    int64_t now_ms;
    size_t stage;
    int64_t cursor;        /* the stage's own */
    int64_t first_kept_id; /* of events */
};

bool prune_step(sqlite3 *db, struct prune_round *round);

/* These return -1 if the file cannot be read. Pages that are free do not count. */
int64_t prune_bytes_in_use(sqlite3 *db);
int64_t prune_oldest_ms(sqlite3 *db);
