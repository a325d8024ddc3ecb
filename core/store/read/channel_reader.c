#include "core/store/read/channel_reader.h"

#include "core/store/recover/damage.h"

const int64_t rollup_period_ms[ROLLUP_LEVELS] = {MS_PER_MINUTE, MS_PER_HOUR, MS_PER_DAY};

#define SELECT_SPANS "SELECT start_ms, end_ms, merged, " VIEW_COLUMNS " FROM spans "
#define ROLLUPS(columns, filter, period_s)                                                         \
    "SELECT start_ms, " VIEW_COLUMNS ", " columns " FROM rollups WHERE channel = ? "               \
    "AND period_s = " #period_s " AND start_ms >= ? AND start_ms < ? " filter " ORDER BY start_ms"
#define EACH_LEVEL(columns, filter)                                                                \
    ROLLUPS(columns, filter, 60), ROLLUPS(columns, filter, 3600), ROLLUPS(columns, filter, 86400)

static const char *const sql[READ_STATEMENTS] = {
    [READ_CHANNEL] = "SELECT key, pruned_ms, max(pruned_ms, rolled_ms) FROM channels WHERE id = ?",
    [READ_OUTLASTING_SPANS] =
        SELECT_SPANS "INDEXED BY outlasting_spans WHERE channel = ?1 AND "
                     "outlasts AND coalesce(end_ms, 1e18) > ?2 AND start_ms <= ?2",
    [READ_SPANS] =
        SELECT_SPANS "WHERE channel = ?1 AND start_ms < ?3 AND start_ms >= coalesce(("
                     "SELECT max(start_ms) FROM spans WHERE channel = ?1 AND start_ms <= ?2), ?2) "
                     "ORDER BY start_ms, rowid",
    [READ_SECONDS] = "SELECT second, first_ms" PER_SECOND_COLUMNS " FROM errored_seconds "
                     "WHERE channel = ? AND second >= ? AND second < ? ORDER BY second",
    [READ_LAST_ERROR] = "SELECT first_ms FROM errored_seconds WHERE channel = ?1 AND "
                        "second <= ?2 / 1000 AND first_ms < ?2 ORDER BY second DESC",
    [READ_ENDS_UNAVAILABLE] = "SELECT ends_unavailable FROM rollups WHERE channel = ? "
                              "AND period_s = 60 AND start_ms = ?",
    /* The first time from ?2 on at which a span starts or ends, or an errored second does. */
    [READ_NEXT_NEWS] =
        "SELECT coalesce(min(ms), 1e18) FROM ("
        "SELECT min(start_ms) AS ms FROM spans WHERE channel = ?1 AND start_ms >= ?2 UNION ALL "
        "SELECT min(end_ms) FROM spans WHERE channel = ?1 AND end_ms >= ?2 AND start_ms = "
        "(SELECT max(start_ms) FROM spans WHERE channel = ?1 AND start_ms < ?2) UNION ALL "
        "SELECT min(coalesce(end_ms, 1e18)) FROM spans INDEXED BY outlasting_spans "
        "WHERE channel = ?1 AND outlasts AND coalesce(end_ms, 1e18) >= ?2 UNION ALL "
        "SELECT min(second) * 1000 FROM errored_seconds WHERE channel = ?1 AND second >= ?2 / "
        "1000)",
    [READ_SOURCE] = "SELECT source FROM sources WHERE channel = ? AND since_ms <= ? "
                    "ORDER BY id DESC LIMIT 1",
    [READ_SOURCE_CHANGES] = "SELECT since_ms, source FROM sources WHERE channel = ? AND "
                            "since_ms > ? AND since_ms < ? ORDER BY since_ms, id",
    [READ_MEASUREMENTS] = "SELECT start_ms, measured_ms, minimum, mean, maximum FROM measurements "
                          "WHERE channel = ? AND start_ms >= ? AND start_ms < ? AND period_s = ? "
                          "AND name = ? AND unit = coalesce(?, '')",
    [READ_MEASUREMENT_KINDS] =
        "SELECT DISTINCT name, unit FROM measurements WHERE channel = ? AND period_s = 3600 AND "
        "start_ms >= ? AND start_ms < ? ORDER BY name, unit",
    /* A lost signal's alarm says no more than the state does, and outlasts it by its delay. */
    [READ_ALARMS] = "SELECT severity, raised_ms, coalesce(cleared_ms, 1e18), id, type FROM alarms "
                    "INDEXED BY alarms_by_channel WHERE type != 'signal_lost' AND channel = "
                    "(SELECT id FROM channels "
                    "WHERE key = ?) AND coalesce(cleared_ms, 1e18) > ? AND raised_ms < ?",
    [READ_ALARM_PERIODS] =
        "SELECT began_ms, coalesce(ended_ms, cleared_ms, 1e18) FROM alarms INDEXED BY "
        "alarms_by_channel WHERE type != 'signal_lost' AND channel = (SELECT id FROM channels "
        "WHERE key = ?) AND coalesce(cleared_ms, 1e18) > ? AND began_ms < ? AND type = ? "
        "ORDER BY began_ms",
    [READ_ALL_OUTAGE_ALARMS] =
        "SELECT channel, began_ms, coalesce(ended_ms, cleared_ms, 1e18), incident, cause, "
        "type = 'unexpected_format', acknowledged_ms, acknowledged_by, note FROM alarms "
        "WHERE began_ms < ?3 AND coalesce(cleared_ms, 1e18) > ?2 AND type IN ('signal_lost', "
        "'no_redundancy', 'pair_lost', 'unexpected_format') ORDER BY id",
    [READ_ALL_NOTES] =
        "SELECT channels.id, time_ms, actor, detail FROM events INDEXED BY events_by_type "
        "CROSS JOIN channels ON key = channel WHERE type = 'note' AND time_ms >= ?2 "
        "AND time_ms < ?3 ORDER BY events.id",
    [READ_TOTALS] = "SELECT name, count FROM totals WHERE channel = ?",
    [READ_BUCKET_ROLLUPS] = EACH_LEVEL(BUCKET_COLUMNS, ""),
    [READ_SUMMARY_ROLLUPS] = EACH_LEVEL(BUCKET_COLUMNS ", " SUMMARY_FIGURE_COLUMNS, ""),
    [READ_TROUBLED_ROLLUPS] =
        EACH_LEVEL("locked_ms, acquiring_ms + unknown_format_ms + no_signal_ms - idle_ms, "
                   "unexpected_format_ms, outages, opening_outage_ms, closing_outage_ms",
                   "AND (locked_ms < 1000 * period_s OR unexpected_format_ms)")};

static void note(struct channel_reader *reader, int code)
{
    if (code != SQLITE_OK)
        damage_remember(reader->db);
    if (reader->error == SQLITE_OK)
        reader->error = code;
}

void channel_reader_open(struct channel_reader *reader, sqlite3 *db)
{
    *reader = (struct channel_reader){
        .db = db, .levels = ROLLUP_LEVELS, .owns_transaction = sqlite3_get_autocommit(db)};
    if (reader->owns_transaction)
        note(reader, sqlite3_exec(db, "BEGIN", NULL, NULL, NULL));
}

int channel_reader_close(struct channel_reader *reader)
{
    for (size_t i = 0; i < READ_STATEMENTS; i++)
        sqlite3_finalize(reader->statements[i]);
    if (reader->owns_transaction)
        sqlite3_exec(reader->db, "ROLLBACK", NULL, NULL, NULL);
    return reader->error;
}

static struct row start(struct channel_reader *reader, enum channel_reader_statement which)
{
    sqlite3_stmt **statement = &reader->statements[which];
    if (*statement)
        sqlite3_reset(*statement);
    else
        note(reader, sqlite3_prepare_v2(reader->db, sql[which], -1, statement, NULL));
    return (struct row){.statement = *statement};
}

sqlite3_stmt *channel_reader_ask(struct channel_reader *reader, enum channel_reader_statement which,
                                 int64_t first, int64_t second)
{
    struct row row = start(reader, which);
    const int64_t parameters[] = {reader->key, first, second};
    for (int i = 0; i < 3 && i < sqlite3_bind_parameter_count(row.statement); i++)
        row_put_int(&row, parameters[i]);
    return row.statement;
}

bool channel_reader_step(struct channel_reader *reader, sqlite3_stmt *statement, struct row *row)
{
    *row = (struct row){.statement = statement};
    if (reader->error == SQLITE_OK && sqlite3_step(statement) == SQLITE_ROW)
        return true;
    note(reader, sqlite3_reset(statement));
    return false;
}

int64_t channel_reader_number(struct channel_reader *reader, enum channel_reader_statement which,
                              int64_t parameter, int64_t otherwise)
{
    struct row row;
    return channel_reader_step(reader, channel_reader_ask(reader, which, parameter, 0), &row)
               ? row_get_int(&row)
               : otherwise;
}

void channel_reader_select(struct channel_reader *reader, const char *channel,
                           int64_t watched_until_ms)
{
    struct row row = start(reader, READ_CHANNEL);
    row_put_text(&row, channel);
    bool known = channel_reader_step(reader, row.statement, &row);
    reader->key = known ? row_get_int(&row) : 0;
    reader->pruned_ms = known ? row_get_int(&row) : 0;
    reader->rolled_ms = known ? row_get_int(&row) : 0;
    reader->watched_until_ms = watched_until_ms;
}

sqlite3_stmt *channel_reader_seconds(struct channel_reader *reader, int64_t from_ms, int64_t to_ms)
{
    return channel_reader_ask(reader, READ_SECONDS, time_floor(from_ms, MS_PER_S) / MS_PER_S,
                              time_ceil(to_ms, MS_PER_S) / MS_PER_S);
}

bool channel_reader_next_second(struct channel_reader *reader, sqlite3_stmt *seconds,
                                struct errored_second *next)
{
    struct row row;
    next->second = INT64_MAX;
    if (!channel_reader_step(reader, seconds, &row))
        return false;
    next->second = row_get_int(&row);
    next->first_ms = row_get_int(&row);
    for (size_t i = 0; i < PER_SECOND_COUNTERS; i++)
        next->counts[i] = (uint64_t)row_get_int(&row);
    return true;
}
