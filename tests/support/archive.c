#include "tests/support/archive.h"

#include <stdlib.h>
#include <unistd.h>

#include "core/base/text.h"
#include "core/store/read/query.h"
#include "core/store/write/writer.h"

static char folder[32], path[64];
static struct writer *writer;
static sqlite3 *reader;
static struct packed_queue taken = {.item_size = sizeof(struct record)};
static int64_t last_event_id, watched_until_ms;

static void close_all(void)
{
    sqlite3_close(reader);
    writer_close(writer);
    writer = NULL;
    packed_queue_free(&taken);
}

void archive_open(int64_t now_ms, struct retention retention)
{
    static struct watched_channel channels[] = {{.setup.id = "one", NO_GROUPS_OR_TAGS},
                                                {.setup.id = "two", NO_GROUPS_OR_TAGS}};
    static const struct plant plant = {.channels = channels, .channel_count = COUNT_OF(channels)};
    if (writer) {
        close_all();
    } else {
        TEXT_SET(folder, "/tmp/sdimon-test-XXXXXX");
        TEXT_SET(path, "%s/history.db", mkdtemp(folder));
    }
    struct last_run last;
    writer = writer_create(path);
    assert_true(writer_start(writer, &plant, now_ms, &last));
    writer_set_retention(writer, retention);
    last_event_id = last.last_event_id;
    watched_until_ms = now_ms;
    last_run_free(&last);
    reader = query_connect(path);
}

int archive_remove(void **state)
{
    (void)state;
    close_all();
    return unlink(path) || rmdir(folder);
}

void archive_take(const struct record *record)
{
    struct record copy = *record;
    if (copy.kind == RECORD_EVENT)
        copy.event.id = ++last_event_id;
    packed_queue_push(&taken, &copy);
}

void archive_span(struct channel_view view, int64_t from_ms, int64_t to_ms)
{
    struct record start = record_make(RECORD_SPAN, "one", from_ms);
    struct record end = record_make(RECORD_SPAN_END, "one", to_ms);
    start.span.view = view;
    archive_take(&start);
    if (to_ms != INT64_MAX)
        archive_take(&end);
}

void archive_errors(int64_t at_ms, enum counter counted, uint64_t count)
{
    struct record record = record_make(RECORD_COUNTS, "one", at_ms);
    record.counts.added[counted] = count;
    archive_take(&record);
}

void archive_flush(void)
{
    if (!writer_commit(writer, &taken, last_event_id, false))
        fail_msg("%s", writer_error(writer));
    packed_queue_free(&taken);
}

void archive_commit(int64_t watched_ms)
{
    struct record watching = record_make(RECORD_STILL_WATCHING, NULL, watched_ms);
    archive_take(&watching);
    archive_flush();
    watched_until_ms = watched_ms;
}

size_t archive_do_housekeeping(size_t limit)
{
    size_t steps = 0;
    while (steps < limit && writer_do_housekeeping(writer))
        steps++;
    return steps;
}

sqlite3 *archive_reader(void)
{
    return reader;
}

struct summary archive_summary(int64_t from_ms, int64_t to_ms)
{
    struct channel_reader channels;
    struct summary summary;
    channel_reader_open(&channels, reader);
    channel_reader_select(&channels, "one", watched_until_ms);
    summary_read(&channels, from_ms, to_ms, &summary);
    assert_int_equal(channel_reader_close(&channels), SQLITE_OK);
    return summary;
}

int64_t archive_sql(const char *sql)
{
    sqlite3 *db;
    assert_int_equal(sqlite3_open(path, &db), SQLITE_OK);
    struct row row = row_prepare(db, sql);
    sqlite3_step(row.statement);
    int64_t value = row_get_int(&row);
    if (!row_finalize(&row))
        fail_msg("%s: %s", sql, sqlite3_errmsg(db));
    sqlite3_close(db);
    return value;
}
