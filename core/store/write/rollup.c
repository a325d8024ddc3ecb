#include "core/store/write/rollup.h"

#include "core/store/read/intervals.h"
#include "core/store/read/summary.h"

enum { MOVES_IN_A_STEP = 128 };

struct roller {
    struct channel_reader reader;
    struct row put;
    int moves_left;
};

static bool has_finer_rows(struct channel_reader *reader, size_t level, int64_t start_ms)
{
    struct row row;
    sqlite3_stmt *finer = channel_reader_ask(reader, READ_BUCKET_ROLLUPS + level - 1, start_ms,
                                             start_ms + rollup_period_ms[level]);
    return channel_reader_step(reader, finer, &row);
}

/* Raw data is only ever added to a period, so a row that is made again replaces every stale one. */
static bool write_row(struct roller *roller, size_t level, int64_t start_ms)
{
    struct channel_reader *reader = &roller->reader;
    int64_t end_ms = start_ms + rollup_period_ms[level];
    struct summary summary;
    reader->levels = level;
    summary_read(reader, start_ms, end_ms, &summary);
    struct channel_view after = intervals_view_at(reader, end_ms - 1, NULL);
    struct row row = {.statement = roller->put.statement};
    row_put_int(&row, reader->key);
    row_put_int(&row, rollup_period_ms[level] / MS_PER_S);
    row_put_int(&row, start_ms);
    row_put_view(&row, &after);
    summary_put(&summary, &row);
    return row_execute(&row);
}

/* Past one minute in which something happened, or past all the steady ones before it. */
static bool move(struct roller *roller, int64_t until_ms)
{
    struct channel_reader *reader = &roller->reader;
    int64_t at_ms = reader->rolled_ms;
    int64_t news_ms =
        time_floor(channel_reader_number(reader, READ_NEXT_NEWS, at_ms, until_ms), MS_PER_MINUTE);
    reader->rolled_ms = news_ms > at_ms ? time_min(news_ms, until_ms) : at_ms + MS_PER_MINUTE;
    bool written = news_ms > at_ms || write_row(roller, 0, at_ms);
    for (size_t level = 1; written && level < ROLLUP_LEVELS; level++) {
        int64_t start_ms = time_floor(at_ms, rollup_period_ms[level]);
        if (start_ms + rollup_period_ms[level] <= reader->rolled_ms &&
            start_ms >= reader->pruned_ms && has_finer_rows(reader, level, start_ms))
            written = write_row(roller, level, start_ms);
    }
    return written;
}

static bool select_next(struct roller *roller, struct row *behind, struct rollup_round *round,
                        int64_t watched_ms)
{
    struct row row = {.statement = behind->statement};
    row_put_int(&row, round->next_key);
    row_put_int(&row, round->until_ms);
    round->running = channel_reader_step(&roller->reader, row.statement, &row);
    if (round->running)
        channel_reader_select(&roller->reader, row_get_text(&row), watched_ms);
    sqlite3_reset(row.statement);
    return round->running;
}

bool rollup_step(sqlite3 *db, struct rollup_round *round, int64_t watched_ms)
{
    struct roller roller = {
        .moves_left = MOVES_IN_A_STEP,
        .put = row_prepare(db, "REPLACE INTO rollups (channel, period_s, start_ms, " VIEW_COLUMNS
                               ", " BUCKET_COLUMNS ", " SUMMARY_FIGURE_COLUMNS
                               ") VALUES (?, ?, ?, " VIEW_PARAMETERS
                               ", ?, ?, ?, ?, ?, ?, ?, ?, ?, ?, ?" PER_SECOND_PARAMETERS ", ?, "
                               "?, ?, ?, ?, ?, ?, ?, ?, ?, ?, ?, ?)")};
    struct row behind = row_prepare(db, "SELECT id FROM channels WHERE key >= ? AND "
                                        "max(pruned_ms, rolled_ms) < ? ORDER BY key");
    struct row mark = row_prepare(db, "UPDATE channels SET rolled_ms = ? WHERE key = ?");
    channel_reader_open(&roller.reader, db);
    bool done = true;
    while (done && roller.moves_left > 0 && select_next(&roller, &behind, round, watched_ms)) {
        round->next_key = roller.reader.key;
        do
            done = move(&roller, round->until_ms);
        while (--roller.moves_left > 0 && done && roller.reader.rolled_ms < round->until_ms);
        struct row row = {.statement = mark.statement};
        row_put_int(&row, roller.reader.rolled_ms);
        row_put_int(&row, roller.reader.key);
        done = done && row_execute(&row);
    }
    done &= channel_reader_close(&roller.reader) == SQLITE_OK;
    done &= row_finalize(&roller.put);
    done &= row_finalize(&behind);
    return row_finalize(&mark) && done;
}
