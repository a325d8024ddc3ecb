#include "core/store/read/query.h"

#include <inttypes.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

#include "core/base/alloc.h"
#include "core/base/moment.h"
#include "core/base/text.h"
#include "core/store/alarm_rows.h"
#include "core/store/recover/damage.h"

/* Steps of SQLite's machine in one statement: some seconds' worth. */
enum { MAX_STEPS = 200000000, BUSY_TIMEOUT_MS = 1000 };

#define SELECT_COMMANDS                                                                            \
    "SELECT channels.id, created_ms, finished_ms, detail, sweep_result, "                          \
    "round(sweep_confidence * 10000), " SUMMARY_COLUMNS                                            \
    " FROM commands JOIN channels ON key = channel WHERE "

static int give_up(void *unused)
{
    (void)unused;
    return 1;
}

sqlite3 *query_connect(const char *path)
{
    sqlite3 *db = NULL;
    if (sqlite3_open_v2(path, &db, SQLITE_OPEN_READONLY | SQLITE_OPEN_NOMUTEX, NULL) != SQLITE_OK) {
        sqlite3_close(db);
        return NULL;
    }
    sqlite3_busy_timeout(db, BUSY_TIMEOUT_MS);
    sqlite3_progress_handler(db, MAX_STEPS, give_up, NULL);
    return db;
}

static bool collect(struct row *query, struct record (*read)(struct row *row),
                    struct queue *records)
{
    while (sqlite3_step(query->statement) == SQLITE_ROW) {
        struct record record = read(&(struct row){.statement = query->statement});
        queue_push(records, &record);
    }
    return row_finalize(query);
}

static struct record read_event(struct row *row)
{
    const char *channel = row_get_text(row);
    struct record record = record_make(RECORD_EVENT, channel, row_get_int(row));
    struct event *event = &record.event;
    event->id = row_get_int(row);
    event->type = row_get_open_name(row, NAMES(event_type_names), &event->unknown_type);
    event->first_ms = row_get_int(row);
    event->count = (uint64_t)row_get_int(row);
    event->between_polls = row_get_int(row);
    event->previous_state = row_get_name(row, NAMES(channel_state_names), STATE_UNOBSERVED);
    event->previous_format = sdi_format_named(row_get_text(row));
    snprintf(event->detail, sizeof event->detail, "%s", row_get_text(row));
    event->detail[text_utf8_prefix(event->detail, strlen(event->detail))] = '\0';
    event->fault = row_get_open_name(row, NAMES(fault_kinds), &event->unknown_fault);
    row_get_view(row, &event->view);
    row_get_summary(row, &event->command);
    row_get_mention(row, &event->alarm);
    return record;
}

struct event_query query_all_events(size_t limit)
{
    return (struct event_query){
        .from_ms = INT64_MIN, .to_ms = INT64_MAX, .up_to_id = INT64_MAX, .limit = limit};
}

/* Only the conditions in use are written, with the index that has them in the order of ids. */
static char *events_sql(const struct event_query *query)
{
    char *sql = NULL;
    size_t size;
    FILE *out = alloc_check(open_memstream(&sql, &size));
    fputs("SELECT (SELECT id FROM channels WHERE key = channel), time_ms, id, type, first_ms, "
          "count, between_polls, previous_state, previous_format, detail, fault, " VIEW_COLUMNS
          ", " SUMMARY_COLUMNS ", " MENTION_COLUMNS " FROM events",
          out);
    if (query->channel && query->types)
        fputs(" INDEXED BY events_by_channel_and_type", out);
    else if (query->channel || query->types)
        fputs(query->channel ? " INDEXED BY events_by_channel" : " INDEXED BY events_by_type", out);
    fputs(" WHERE id > ? AND id <= ?", out);
    if (query->channel)
        fputs(" AND channel = " CHANNEL_KEY, out);
    if (query->from_ms != INT64_MIN)
        fputs(" AND time_ms >= ?", out);
    if (query->to_ms != INT64_MAX)
        fputs(" AND time_ms < ?", out);
    if (query->incident)
        fprintf(out, " AND incident = %" PRId64, query->incident);
    const char *before = " AND type IN (";
    for (unsigned type = 0; type < EVENT_TYPES; type++) {
        if (query->types >> type & 1) {
            fprintf(out, "%s'%s'", before, event_type_names[type]);
            before = ", ";
        }
    }
    fprintf(out, "%s ORDER BY id %s LIMIT ?", query->types ? ")" : "",
            query->oldest_first ? "ASC" : "DESC");
    fclose(out);
    return sql;
}

static bool read_events(sqlite3 *db, const struct event_query *query, struct queue *events)
{
    char *sql = events_sql(query);
    struct row row = row_prepare(db, sql);
    free(sql);
    row_put_int(&row, query->above_id);
    row_put_int(&row, query->up_to_id);
    if (query->channel)
        row_put_text(&row, query->channel);
    if (query->from_ms != INT64_MIN)
        row_put_int(&row, query->from_ms);
    if (query->to_ms != INT64_MAX)
        row_put_int(&row, query->to_ms);
    row_put_int(&row, (int64_t)query->limit);
    return collect(&row, read_event, events);
}

/* Ids and times do not rise together where the clock has stepped. So this reads each unbroken run
 * of the blocks that have an event in the period. */
static bool read_blocks(sqlite3 *db, const struct event_query *query, struct queue *events)
{
    char sql[200];
    TEXT_SET(sql,
             "SELECT block FROM event_blocks WHERE block BETWEEN ? AND ? AND latest_ms >= ? "
             "AND earliest_ms < ? ORDER BY block %s",
             query->oldest_first ? "ASC" : "DESC");
    struct row blocks = row_prepare(db, sql);
    row_put_int(&blocks, query->above_id >> EVENT_BLOCK_BITS);
    row_put_int(&blocks, query->up_to_id >> EVENT_BLOCK_BITS);
    row_put_int(&blocks, query->from_ms);
    row_put_int(&blocks, query->to_ms);
    size_t goal = events->count + query->limit;
    bool read = true, more = sqlite3_step(blocks.statement) == SQLITE_ROW;
    while (read && more && events->count < goal) {
        int64_t first = sqlite3_column_int64(blocks.statement, 0), last = first;
        while ((more = sqlite3_step(blocks.statement) == SQLITE_ROW) &&
               llabs(sqlite3_column_int64(blocks.statement, 0) - last) == 1)
            last = sqlite3_column_int64(blocks.statement, 0);
        struct event_query part = *query;
        part.above_id = time_max(query->above_id, (time_min(first, last) << EVENT_BLOCK_BITS) - 1);
        part.up_to_id =
            time_min(query->up_to_id, ((time_max(first, last) + 1) << EVENT_BLOCK_BITS) - 1);
        part.limit = goal - events->count;
        read = read_events(db, &part, events);
        damage_remember(db);
    }
    return row_finalize(&blocks) && read;
}

bool query_events(sqlite3 *db, const struct event_query *query, struct queue *events)
{
    bool timeless = query->from_ms == INT64_MIN && query->to_ms == INT64_MAX;
    return timeless ? read_events(db, query, events) : read_blocks(db, query, events);
}

static struct record read_command(struct row *row)
{
    const char *channel = row_get_text(row);
    struct record record = record_make(RECORD_COMMAND, channel, row_get_int(row));
    record.command.created_ms = record.time_ms;
    record.command.finished_ms = row_get_int(row);
    TEXT_SET(record.command.detail, "%s", row_get_text(row));
    record.command.sweep.result = row_get_name(row, NAMES(sweep_result_names), 0);
    record.command.sweep.confidence = (uint16_t)row_get_int(row);
    row_get_summary(row, &record.command.summary);
    return record;
}

static bool read_trials(sqlite3 *db, struct command *command)
{
    struct sweep_table *table = &command->sweep;
    struct row trials = row_prepare(db, "SELECT round, value, errors, ms, lock_losses, locked "
                                        "FROM trials WHERE command_id = ? ORDER BY place");
    row_put_text(&trials, command->summary.id);
    while (table->count < SWEEP_MAX_TRIALS && sqlite3_step(trials.statement) == SQLITE_ROW) {
        struct row row = {.statement = trials.statement};
        struct sweep_trial *trial = &table->trials[table->count++];
        table->first_round += row_get_int(&row) == 1;
        trial->value = (uint32_t)row_get_int(&row);
        trial->errors = (uint32_t)row_get_int(&row);
        trial->ms = (uint16_t)row_get_int(&row);
        trial->lock_losses = (uint8_t)row_get_int(&row);
        trial->locked = row_get_int(&row);
    }
    return row_finalize(&trials);
}

bool query_command(sqlite3 *db, const char *id, struct queue *commands)
{
    size_t before = commands->count;
    struct row row = row_prepare(db, SELECT_COMMANDS "command_id = ?");
    row_put_text(&row, id);
    return collect(&row, read_command, commands) &&
           (commands->count == before ||
            read_trials(db, &((struct record *)queue_at(commands, before))->command));
}

bool query_unfinished_commands(sqlite3 *db, struct queue *commands)
{
    struct row row = row_prepare(db, SELECT_COMMANDS "finished_ms IS NULL ORDER BY created_ms");
    return collect(&row, read_command, commands);
}

bool query_channel(sqlite3 *db, const char *id, bool *exists, char name[NAME_SIZE])
{
    struct row row = row_prepare(db, "SELECT coalesce(name, id) FROM channels WHERE id = ?");
    row_put_text(&row, id);
    *exists = sqlite3_step(row.statement) == SQLITE_ROW;
    if (*exists)
        text_format(name, NAME_SIZE, "%s", row_get_text(&(struct row){.statement = row.statement}));
    return row_finalize(&row);
}

bool query_channels_watched(sqlite3 *db, int64_t from_ms, int64_t to_ms, struct queue *ids)
{
    struct row all = row_prepare(
        db, "SELECT id FROM channels WHERE (SELECT coalesce(end_ms, 1e18) FROM spans WHERE "
            "channel = key AND start_ms < ?2 ORDER BY start_ms DESC LIMIT 1) > ?1 ORDER BY key");
    row_put_int(&all, from_ms);
    row_put_int(&all, to_ms);
    while (sqlite3_step(all.statement) == SQLITE_ROW) {
        char id[ID_SIZE];
        TEXT_SET(id, "%s", row_get_text(&(struct row){.statement = all.statement}));
        queue_push(ids, id);
    }
    return row_finalize(&all);
}
