/* Reads channels' time and errors, raw or rolled up, with statements that are prepared once.
 *
 * Ownership: it borrows the connection. Threading: the connection's. It may block on the disk. */
#pragma once

#include "core/base/moment.h"
#include "core/base/queue.h"
#include "core/store/row.h"

enum { ROLLUP_LEVELS = 3 };

/* A minute, an hour and a UTC day. */
extern const int64_t rollup_period_ms[ROLLUP_LEVELS];

/* The columns of `rollups` that bucket.h and summary.h read and write. */
#define BUCKET_COLUMNS                                                                             \
    "unobserved_ms, locked_ms, acquiring_ms, unknown_format_ms, no_signal_ms, unreachable_ms, "    \
    "disabled_ms, maintenance_ms, idle_ms, unexpected_format_ms, warning_ms" PER_SECOND_COLUMNS    \
    ", errored_seconds"
#define SUMMARY_FIGURE_COLUMNS                                                                     \
    "g826_available, g826_errored, g826_severe, g826_unavailable, ends_unavailable, "              \
    "crc_kilobits, edh_kilobits, outages, longest_outage_ms, opening_outage_ms, "                  \
    "closing_outage_ms, formats"

enum channel_reader_statement {
    READ_CHANNEL,
    READ_OUTLASTING_SPANS,
    READ_SPANS,
    READ_SECONDS,
    READ_LAST_ERROR,
    READ_ENDS_UNAVAILABLE,
    READ_NEXT_NEWS,
    READ_SOURCE,
    READ_SOURCE_CHANGES,
    READ_TOTALS,
    READ_ALARMS,
    READ_ALARM_PERIODS,
    READ_ALL_OUTAGE_ALARMS, /* these two are of every channel */
    READ_ALL_NOTES,
    READ_MEASUREMENTS,
    READ_MEASUREMENT_KINDS,
    READ_BUCKET_ROLLUPS, /* one for each level, since a scan has them all in hand at once */
    READ_SUMMARY_ROLLUPS = READ_BUCKET_ROLLUPS + ROLLUP_LEVELS,
    READ_TROUBLED_ROLLUPS = READ_SUMMARY_ROLLUPS + ROLLUP_LEVELS,
    READ_STATEMENTS = READ_TROUBLED_ROLLUPS + ROLLUP_LEVELS
};

struct channel_reader {
    sqlite3 *db;
    sqlite3_stmt *statements[READ_STATEMENTS];
    bool owns_transaction;
    size_t levels; /* of roll-ups that may be read: all, but while the next is being made */
    int error;     /* the first SQLite code that was one; results are then incomplete */

    /* The channel in hand. */
    int64_t key;
    int64_t pruned_ms, rolled_ms; /* its roll-ups are true between these */
    int64_t watched_until_ms;     /* where its span that is still open ends */
};

/* All that is read until channel_reader_close() is of one moment. */
void channel_reader_open(struct channel_reader *reader, sqlite3 *db);

/* Returns an SQLite result code. */
int channel_reader_close(struct channel_reader *reader);

void channel_reader_select(struct channel_reader *reader, const char *channel,
                           int64_t watched_until_ms);

/* A statement with the channel as its first parameter, and these two after it if it has them.
 * channel_reader_step() gives each row, and resets the statement after the last. */
sqlite3_stmt *channel_reader_ask(struct channel_reader *reader, enum channel_reader_statement which,
                                 int64_t first, int64_t second);
bool channel_reader_step(struct channel_reader *reader, sqlite3_stmt *statement, struct row *row);

/* The first column of the first row, or `otherwise`. */
int64_t channel_reader_number(struct channel_reader *reader, enum channel_reader_statement which,
                              int64_t parameter, int64_t otherwise);

/* A row of `errored_seconds`. */
struct errored_second {
    int64_t second, first_ms;
    uint64_t counts[PER_SECOND_COUNTERS];
};

/* Those of the seconds that touch the period. After the last, `second` is INT64_MAX. */
sqlite3_stmt *channel_reader_seconds(struct channel_reader *reader, int64_t from_ms, int64_t to_ms);
bool channel_reader_next_second(struct channel_reader *reader, sqlite3_stmt *seconds,
                                struct errored_second *next);
