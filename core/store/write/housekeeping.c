#include "core/store/write/housekeeping.h"

#include <stdlib.h>

#include "core/base/moment.h"
#include "core/store/recover/damage.h"

/* A minute is rolled up once its last records, and the ten seconds after it, are in. */
#define SETTLED_AFTER_MS (30 * MS_PER_S)
#define ALWAYS_KEPT_MS (10 * MS_PER_MINUTE)
/* Over its size, the history loses the oldest of so many parts of its time, until it fits. */
enum { PARTS = 64 };

struct housekeeping housekeeping_start(int64_t now_ms)
{
    return (struct housekeeping){.watched_ms = now_ms, .size_is_due = true};
}

void housekeeping_note_time(struct housekeeping *housekeeping, int64_t watched_ms)
{
    /* A clock set to next year by mistake must not cost this year's history. */
    if (llabs(watched_ms - housekeeping->watched_ms) > MS_PER_HOUR) {
        housekeeping->trusted_from_ms =
            housekeeping->watched_ms < CLOCK_SET_FROM_MS ? 0 : watched_ms + MS_PER_DAY;
        housekeeping->prune = (struct prune_round){0};
    }
    if (watched_ms - SETTLED_AFTER_MS < housekeeping->rollup.until_ms)
        housekeeping->rollup.running = false;
    housekeeping->watched_ms = watched_ms;
    housekeeping->size_is_due = true;
}

static void start_pruning(struct housekeeping *housekeeping, int64_t horizon_ms)
{
    housekeeping->prune = (struct prune_round){
        .running = true, .horizon_ms = horizon_ms, .now_ms = housekeeping->watched_ms};
}

static void plan_by_age(struct housekeeping *housekeeping)
{
    int64_t horizon_ms =
        time_floor(housekeeping->watched_ms - housekeeping->retention.keep_ms, MS_PER_HOUR);
    if (horizon_ms == housekeeping->aged_ms ||
        housekeeping->watched_ms < housekeeping->trusted_from_ms)
        return;
    housekeeping->aged_ms = horizon_ms;
    start_pruning(housekeeping, horizon_ms);
}

static void plan_by_size(struct housekeeping *housekeeping, sqlite3 *db)
{
    housekeeping->size_is_due = false;
    if (prune_bytes_in_use(db) <= (int64_t)housekeeping->retention.max_bytes)
        return;
    int64_t oldest_ms = time_max(prune_oldest_ms(db), housekeeping->prune.horizon_ms);
    int64_t horizon_ms =
        time_ceil(oldest_ms + (housekeeping->watched_ms - oldest_ms) / PARTS + 1, MS_PER_MINUTE);
    housekeeping->size_is_due = horizon_ms <= housekeeping->watched_ms - ALWAYS_KEPT_MS;
    if (housekeeping->size_is_due)
        start_pruning(housekeeping, horizon_ms);
}

static void plan(struct housekeeping *housekeeping, sqlite3 *db)
{
    int64_t settled_ms = time_floor(housekeeping->watched_ms - SETTLED_AFTER_MS, MS_PER_MINUTE);
    if (!housekeeping->rollup.running && settled_ms != housekeeping->rollup.until_ms)
        housekeeping->rollup = (struct rollup_round){.running = true, .until_ms = settled_ms};
    if (!housekeeping->prune.running && housekeeping->retention.keep_ms)
        plan_by_age(housekeeping);
    if (!housekeeping->prune.running && housekeeping->retention.max_bytes &&
        housekeeping->size_is_due)
        plan_by_size(housekeeping, db);
}

static bool execute(sqlite3 *db, const char *sql)
{
    return sqlite3_exec(db, sql, NULL, NULL, NULL) == SQLITE_OK;
}

bool housekeeping_step(struct housekeeping *housekeeping, sqlite3 *db)
{
    plan(housekeeping, db);
    if (!housekeeping->prune.running && !housekeeping->rollup.running)
        return false;
    /* A step that a power cut loses is done again, so it need not wait for the disk. */
    bool done = execute(db, "PRAGMA synchronous = NORMAL; BEGIN IMMEDIATE") &&
                (housekeeping->prune.running
                     ? prune_step(db, &housekeeping->prune)
                     : rollup_step(db, &housekeeping->rollup, housekeeping->watched_ms)) &&
                execute(db, "COMMIT");
    if (!done) {
        damage_remember(db);
        execute(db, "ROLLBACK");
        housekeeping->rollup.running = housekeeping->size_is_due = false;
        housekeeping->prune = (struct prune_round){0};
    }
    execute(db, "PRAGMA synchronous = FULL");
    return done;
}
