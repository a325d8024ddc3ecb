#include "core/store/write/writer_sql.h"

#include "core/store/alarm_rows.h"
#include "core/store/cable_test_rows.h"

#define END_OPEN_SPANS                                                                             \
    "UPDATE spans INDEXED BY open_spans SET end_ms = max(start_ms, ?1), outlasts = EXISTS ("       \
    "SELECT 1 FROM spans AS later WHERE later.channel = spans.channel "                            \
    "AND later.start_ms > spans.start_ms AND later.start_ms < ?1) WHERE end_ms IS NULL"

#define ADD_TO_COLUMN(id, name, ...) ", " name " = " name " + excluded." name

const char *const writer_sql[STATEMENTS] = {
    [BEGIN] = "BEGIN IMMEDIATE",
    [COMMIT] = "COMMIT",
    [INSERT_EVENT] =
        "INSERT OR IGNORE INTO events (id, time_ms, channel, type, first_ms, count, "
        "between_polls, previous_state, previous_format, detail, fault, " VIEW_COLUMNS
        ", " SUMMARY_COLUMNS ", " MENTION_COLUMNS ") VALUES (?, ?, " CHANNEL_KEY
        ", ?, ?, ?, ?, ?, ?, ?, ?, " VIEW_PARAMETERS ", " SUMMARY_PARAMETERS ", ?, ?, ?, ?, ?, ?)",
    [INSERT_SPAN] = "INSERT INTO spans (channel, start_ms, end_ms, merged, " VIEW_COLUMNS
                    ", outlasts) VALUES (" CHANNEL_KEY ", ?, ?, ?, " VIEW_PARAMETERS
                    ", ?3 IS NULL OR EXISTS (SELECT 1 FROM spans JOIN channels ON key = channel "
                    "WHERE id = ?1 AND start_ms > ?2 AND start_ms < ?3))",
    [END_SPAN] = END_OPEN_SPANS " AND channel = " CHANNEL_KEY,
    [END_ALL_SPANS] = END_OPEN_SPANS,
    [MARK_OUTLASTING] =
        "UPDATE spans SET outlasts = 1 WHERE (channel, start_ms) = (SELECT channel, "
        "start_ms FROM spans WHERE channel = " CHANNEL_KEY " AND start_ms < ?2 "
        "ORDER BY start_ms DESC LIMIT 1) AND end_ms > ?2",
    [UNROLL] = "UPDATE channels SET rolled_ms = ?1 WHERE rolled_ms > ?1 AND id = ?2",
    [UNROLL_ALL] = "UPDATE channels SET rolled_ms = ?1 WHERE rolled_ms > ?1",
    /* Dated by a clock that is unset, a label would hold for all of the past. */
    [PUT_SOURCE] = "INSERT INTO sources SELECT NULL, key, coalesce((SELECT max(seen_ms) FROM runs "
                   "WHERE ?2 < ?4 AND seen_ms >= ?4), ?2), ?3 FROM channels WHERE id = ?1 AND "
                   "?3 IS NOT (SELECT source FROM sources WHERE channel = key ORDER BY id DESC)",
    [ADD_ERRORS] =
        "INSERT INTO errored_seconds (channel, second, first_ms" PER_SECOND_COLUMNS
        ") VALUES (" CHANNEL_KEY ", ?, ?" PER_SECOND_PARAMETERS ") "
        "ON CONFLICT DO UPDATE SET first_ms = first_ms" PER_SECOND_COUNTER_LIST(ADD_TO_COLUMN),
    [ADD_MEASUREMENT] =
        "INSERT INTO measurements VALUES (" CHANNEL_KEY ", ?, ?, ?, coalesce(?, ''), ?, ?, ?, ?) "
        "ON CONFLICT DO UPDATE SET minimum = min(minimum, excluded.minimum), "
        "maximum = max(maximum, excluded.maximum), measured_ms = measured_ms + "
        "excluded.measured_ms, "
        "mean = mean + (excluded.mean - mean) * excluded.measured_ms / (measured_ms + "
        "excluded.measured_ms)",
    [PUT_TOTAL] = "REPLACE INTO totals VALUES (" CHANNEL_KEY ", ?, ?, ?)",
    [PUT_NOTE] = "REPLACE INTO notes VALUES (" CHANNEL_KEY ", ?, ?)",
    [PUT_COMMAND] = "REPLACE INTO commands (channel, created_ms, finished_ms, detail, "
                    "sweep_result, sweep_confidence, " SUMMARY_COLUMNS ") VALUES (" CHANNEL_KEY
                    ", ?, ?, ?, ?, ? / 10000.0, " SUMMARY_PARAMETERS ")",
    [PUT_CABLE_TEST] = PUT_CABLE_TEST_SQL,
    [PUT_TRIAL] = "INSERT OR IGNORE INTO trials VALUES (?, ?, ?, ?, ?, ?, ?, ?)",
    [PUT_ALARM] = PUT_ALARM_SQL,
    [PUT_SILENCE] = PUT_SILENCE_SQL,
    [UPDATE_RUN] = "UPDATE runs SET seen_ms = ?, reserved_id = ?, stopped = ? WHERE id = ?",
    [LAST_RUN] = "SELECT stopped, seen_ms, max(reserved_id, (SELECT coalesce(max(id), 0) FROM "
                 "events)) FROM runs ORDER BY id DESC LIMIT 1",
    [INSERT_RUN] = "INSERT INTO runs VALUES (NULL, ?1, ?1, ?2, 0)",
    [PUT_CHANNEL] = "INSERT INTO channels (id, name) VALUES (?, ?) "
                    "ON CONFLICT DO UPDATE SET name = excluded.name",
    [ADD_CHANNEL] = "INSERT OR IGNORE INTO channels (id) VALUES (?)",
    [HAS_HIGHER_IDS] = "SELECT 1 FROM events WHERE id > ?1 UNION ALL SELECT 1 FROM alarms WHERE "
                       "id > ?2 UNION ALL SELECT 1 FROM silences WHERE id > ?2",
    [END_ALARMS] = "UPDATE alarms SET cleared_ms = max(raised_ms + 1, ?), cleared_because = ? "
                   "WHERE cleared_ms IS NULL",
};
