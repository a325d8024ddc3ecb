#include "core/store/recover/salvage.h"

#include "core/base/alloc.h"
#include "core/base/moment.h"
#include "core/store/alarm_rows.h"
#include "core/store/cable_test_rows.h"
#include "core/store/read/query.h"

/* Half of what JavaScript counts exactly, which leaves room to count on. */
#define HIGHEST_ID (INT64_C(1) << 52)

#define OF_CHANNELS " JOIN channels ON key = channel"

static const struct {
    const char *read, *write;
} parts[] = {
    {"SELECT id, name FROM channels", "INSERT INTO channels (id, name) VALUES (?, ?)"},
    {"SELECT id, totals.name, count, lower_bound FROM totals" OF_CHANNELS,
     "INSERT INTO totals VALUES (" CHANNEL_KEY ", ?, ?, ?)"},
    {"SELECT id, notes.name, value FROM notes" OF_CHANNELS,
     "INSERT INTO notes VALUES (" CHANNEL_KEY ", ?, ?)"},
    {"SELECT channels.id, since_ms, source FROM sources" OF_CHANNELS " ORDER BY sources.id",
     "INSERT INTO sources VALUES (NULL, " CHANNEL_KEY ", ?, ?)"},
    {"SELECT " CABLE_TEST_COLUMNS " FROM cable_tests", PUT_CABLE_TEST_SQL},
    /* An older format lacks the last columns, which then get their defaults. */
    {"SELECT * FROM alarms WHERE id IN " LATEST_ALARM_IDS, PUT_ALARM_SQL},
    {"SELECT * FROM silences", PUT_SILENCE_SQL},
};

static bool copy(sqlite3 *damaged, const char *read_sql, sqlite3 *db, const char *write_sql)
{
    struct row from = row_prepare(damaged, read_sql), to = row_prepare(db, write_sql);
    bool written = to.statement;
    while (written && from.statement && sqlite3_step(from.statement) == SQLITE_ROW) {
        for (int i = 0; i < sqlite3_column_count(from.statement); i++)
            sqlite3_bind_value(to.statement, i + 1, sqlite3_column_value(from.statement, i));
        /* A row that the damage has made nonsense of is left out. */
        written = row_execute(&to) || sqlite3_errcode(db) == SQLITE_CONSTRAINT ||
                  sqlite3_errcode(db) == SQLITE_MISMATCH;
    }
    row_finalize(&from);
    row_finalize(&to);
    return written;
}

static void raise_id(sqlite3 *damaged, const char *sql, int64_t *id)
{
    struct row row = row_prepare(damaged, sql);
    int64_t found =
        row.statement && sqlite3_step(row.statement) == SQLITE_ROW ? row_get_int(&row) : 0;
    if (found > *id && found <= HIGHEST_ID)
        *id = found;
    row_finalize(&row);
}

bool salvage(const char *damaged_path, sqlite3 *db, int64_t *last_event_id)
{
    sqlite3 *damaged = query_connect(damaged_path);
    if (!damaged)
        return true;
    /* SQLite then reads a file that was cut short, and skips a table that it cannot make out. */
    sqlite3_db_config(damaged, SQLITE_DBCONFIG_WRITABLE_SCHEMA, 1, (int *)NULL);
    raise_id(damaged, "SELECT max(reserved_id) FROM runs", last_event_id);
    raise_id(damaged, "SELECT max(id) FROM events", last_event_id);
    bool written = true;
    for (size_t i = 0; written && i < COUNT_OF(parts); i++)
        written = copy(damaged, parts[i].read, db, parts[i].write);
    sqlite3_close(damaged);
    return written;
}

int64_t salvage_id_by_clock(int64_t now_ms)
{
    return time_min(time_max(now_ms, 0) * 1000, HIGHEST_ID);
}
