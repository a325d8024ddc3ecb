#include "core/store/write/prune.h"

#include "core/base/alloc.h"
#include "core/base/moment.h"
#include "core/store/read/query.h"
#include "core/store/row.h"

#define BATCH "256"
enum { ROWS_IN_A_BATCH = 256, CHANNELS_IN_A_STEP = 16 };

struct pruner {
    sqlite3 *db;
    struct prune_round *round;
    bool failed;
};

/* Runs a statement with these as ?1, ?2 and ?3. Returns its first value, or `otherwise`. */
static int64_t ask(struct pruner *pruner, const char *sql, int64_t first, int64_t second,
                   int64_t third, int64_t otherwise)
{
    if (pruner->failed)
        return otherwise;
    struct row row = row_prepare(pruner->db, sql);
    const int64_t parameters[] = {first, second, third};
    for (int i = 0; i < 3 && i < sqlite3_bind_parameter_count(row.statement); i++)
        row_put_int(&row, parameters[i]);
    bool found = sqlite3_step(row.statement) == SQLITE_ROW &&
                 sqlite3_column_type(row.statement, 0) != SQLITE_NULL;
    int64_t value = found ? sqlite3_column_int64(row.statement, 0) : otherwise;
    pruner->failed = !row_finalize(&row);
    return value;
}

/* Returns how many rows it changed. */
static int change(struct pruner *pruner, const char *sql, int64_t first, int64_t second)
{
    ask(pruner, sql, first, second, 0, 0);
    return pruner->failed ? 0 : sqlite3_changes(pruner->db);
}

/* Returns how many rows went. */
static int cut_channel(struct pruner *pruner, int64_t key, int64_t cut_ms)
{
    static const char *const steps[] = {
        "UPDATE spans SET start_ms = ?2 WHERE channel = ?1 AND start_ms < ?2 "
        "AND coalesce(end_ms > ?2, 1)",
        "DELETE FROM spans WHERE channel = ?1 AND start_ms < ?2",
        "DELETE FROM errored_seconds WHERE channel = ?1 AND second < ?2 / 1000",
        "DELETE FROM rollups WHERE channel = ?1 AND period_s IN (60, 3600, 86400) AND start_ms < "
        "?2",
        "DELETE FROM measurements WHERE channel = ?1 AND period_s IN (60, 3600, 86400) AND "
        "start_ms < ?2",
        "DELETE FROM sources WHERE channel = ?1 AND since_ms < ?2 AND id < "
        "(SELECT max(id) FROM sources WHERE channel = ?1 AND since_ms < ?2)",
        "UPDATE channels SET pruned_ms = ?2 WHERE key = ?1 AND pruned_ms < ?2"};
    int rows = 0;
    for (size_t i = 0; i < COUNT_OF(steps); i++)
        rows += change(pruner, steps[i], key, cut_ms);
    return rows;
}

/* Each of these stages returns whether it has finished. */
static bool prune_channels(struct pruner *pruner)
{
    static const char *const batch_ends[] = {
        "SELECT start_ms FROM spans WHERE channel = ? ORDER BY start_ms LIMIT 1 OFFSET " BATCH,
        "SELECT first_ms FROM errored_seconds WHERE channel = ? ORDER BY second LIMIT 1 "
        "OFFSET " BATCH,
        "SELECT start_ms FROM measurements WHERE channel = ? AND period_s = 60 ORDER BY start_ms "
        "LIMIT 1 OFFSET " BATCH};
    struct prune_round *round = pruner->round;
    for (int rows = 0, turns = 0; rows < ROWS_IN_A_BATCH && turns < CHANNELS_IN_A_STEP; turns++) {
        int64_t key =
            ask(pruner, "SELECT min(key) FROM channels WHERE key >= ?", round->cursor, 0, 0, -1);
        if (key < 0)
            return true;
        int64_t cut_ms = round->horizon_ms;
        for (size_t i = 0; i < COUNT_OF(batch_ends); i++)
            cut_ms = time_min(cut_ms, time_ceil(ask(pruner, batch_ends[i], key, 0, 0, cut_ms) + 1,
                                                MS_PER_MINUTE));
        rows += cut_channel(pruner, key, cut_ms);
        round->cursor = key + (cut_ms == round->horizon_ms);
    }
    return false;
}

/* An event that came after one which stays is not old, whatever a clock that was unset said. */
static bool find_first_kept(struct pruner *pruner)
{
    struct event_query query = query_all_events(1);
    query.from_ms = pruner->round->horizon_ms;
    query.to_ms = pruner->round->now_ms + MS_PER_MINUTE;
    query.oldest_first = true;
    struct queue found = QUEUE_OF(struct record);
    pruner->failed = !query_events(pruner->db, &query, &found);
    pruner->round->first_kept_id =
        found.count ? ((struct record *)queue_at(&found, 0))->event.id : INT64_MAX;
    queue_free(&found);
    return true;
}

static bool prune_events(struct pruner *pruner)
{
    struct prune_round *round = pruner->round;
    int64_t block = round->cursor =
        ask(pruner, "SELECT min(block) FROM event_blocks WHERE block >= ? AND earliest_ms < ?",
            round->cursor, round->horizon_ms, 0, -1);
    if (block < 0 || block << EVENT_BLOCK_BITS >= round->first_kept_id)
        return true;
    int64_t first_id = block << EVENT_BLOCK_BITS, end_id = (block + 1) << EVENT_BLOCK_BITS;
    ask(pruner,
        "DELETE FROM events WHERE id IN (SELECT id FROM events WHERE id >= ? AND id < ? "
        "AND time_ms < ? LIMIT " BATCH ")",
        first_id, time_min(end_id, round->first_kept_id), round->horizon_ms, 0);
    if (sqlite3_changes(pruner->db) == ROWS_IN_A_BATCH)
        return false;
    change(pruner, "DELETE FROM event_blocks WHERE block = ?", block, 0);
    ask(pruner,
        "INSERT INTO event_blocks SELECT ?1, min(time_ms), max(time_ms) FROM events "
        "WHERE id >= ?2 AND id < ?3 GROUP BY NULL", /* no row for a block that is now empty */
        block, first_id, end_id, 0);
    round->cursor++;
    return false;
}

/* The newest row of a table with ids stays, so that no id is given twice. */
#define DELETE_BATCH(table, condition)                                                             \
    "DELETE FROM " table " WHERE id IN (SELECT id FROM " table " WHERE " condition                 \
    " AND id < (SELECT max(id) FROM " table ") LIMIT " BATCH ")"
#define OLD_COMMANDS                                                                               \
    "command_id IN (SELECT command_id FROM commands WHERE finished_ms < ?1 "                       \
    "ORDER BY finished_ms, rowid LIMIT 32)"

static bool prune_others(struct pruner *pruner)
{
    static const char *const steps[] = {
        "DELETE FROM trials WHERE " OLD_COMMANDS, "DELETE FROM commands WHERE " OLD_COMMANDS,
        DELETE_BATCH("alarms", "raised_ms < ?1 AND cleared_ms < ?1"),
        DELETE_BATCH("silences", "until_ms < ?1"), DELETE_BATCH("runs", "seen_ms < ?1")};
    int rows = 0;
    for (size_t i = 0; i < COUNT_OF(steps); i++)
        rows += change(pruner, steps[i], pruner->round->horizon_ms, 0);
    return rows == 0;
}

/* Free pages are used again, so a few may as well stay. A file from before format 3 keeps all. */
static bool shrink_file(struct pruner *pruner)
{
    if (!ask(pruner,
             "SELECT auto_vacuum = 2 AND freelist_count > " BATCH
             " FROM pragma_auto_vacuum, pragma_freelist_count",
             0, 0, 0, 0))
        return true;
    pruner->failed =
        sqlite3_exec(pruner->db, "PRAGMA incremental_vacuum(64)", NULL, NULL, NULL) != SQLITE_OK;
    return false;
}

bool prune_step(sqlite3 *db, struct prune_round *round)
{
    static bool (*const stages[])(struct pruner *) = {prune_channels, find_first_kept, prune_events,
                                                      prune_others, shrink_file};
    struct pruner pruner = {db, round, false};
    if (stages[round->stage](&pruner)) {
        round->cursor = 0;
        round->running = ++round->stage < COUNT_OF(stages);
    }
    return !pruner.failed;
}

int64_t prune_bytes_in_use(sqlite3 *db)
{
    return ask(&(struct pruner){.db = db},
               "SELECT (page_count - freelist_count) * page_size "
               "FROM pragma_page_count, pragma_freelist_count, pragma_page_size",
               0, 0, 0, -1);
}

int64_t prune_oldest_ms(sqlite3 *db)
{
    return ask(&(struct pruner){.db = db},
               "SELECT min(ms) FROM (SELECT earliest_ms AS ms FROM event_blocks UNION ALL "
               "SELECT (SELECT min(start_ms) FROM spans WHERE channel = key) FROM channels)",
               0, 0, 0, -1);
}
