#include "core/store/read/memories.h"

#include <stdlib.h>

#include "core/base/alloc.h"
#include "core/base/text.h"
#include "core/monitor/memory.h"
#include "core/store/alarm_rows.h"
#include "core/store/cable_test_rows.h"
#include "core/store/totals.h"

static void take_total(struct row *row, const struct watched_channel *channel,
                       struct channel_memory *memory)
{
    const char *name = row_get_text(row);
    uint64_t count = (uint64_t)row_get_int(row);
    bool lower_bound = row_get_int(row);
    totals_set(&memory->totals, name, count, lower_bound);
    totals_set_board(&memory->totals, channel_extras(&channel->setup), name, count, lower_bound);
}

static void take_note(struct row *row, const struct watched_channel *channel,
                      struct channel_memory *memory)
{
    const char *name = row_get_text(row);
    memory_read_note(channel, name, row_get_text(row), memory);
}

static void take_source(struct row *row, const struct watched_channel *channel,
                        struct channel_memory *memory)
{
    (void)channel;
    TEXT_SET(memory->source, "%s", row_get_text(row));
}

static const struct {
    const char *sql;
    void (*take)(struct row *row, const struct watched_channel *channel,
                 struct channel_memory *memory);
} parts[] = {
    {"SELECT name, count, lower_bound FROM totals WHERE channel = " CHANNEL_KEY, take_total},
    {"SELECT name, value FROM notes WHERE channel = " CHANNEL_KEY " AND value NOTNULL", take_note},
    {"SELECT source FROM sources WHERE channel = " CHANNEL_KEY " ORDER BY id DESC LIMIT 1",
     take_source},
};

bool memories_read(sqlite3 *db, const struct plant *plant, struct channel_memory *memories)
{
    bool read = true;
    for (size_t part = 0; read && part < COUNT_OF(parts); part++) {
        struct row query = row_prepare(db, parts[part].sql);
        for (size_t i = 0; read && i < plant->channel_count; i++) {
            query.done = 0;
            row_put_text(&query, plant->channels[i].setup.id);
            while (sqlite3_step(query.statement) == SQLITE_ROW)
                parts[part].take(&(struct row){.statement = query.statement}, &plant->channels[i],
                                 &memories[i]);
            read = sqlite3_reset(query.statement) == SQLITE_OK;
        }
        read &= row_finalize(&query);
    }
    return read;
}

struct run_memory run_memory_create(const struct plant *plant)
{
    return (struct run_memory){alloc_zeroed(plant->channel_count, sizeof(struct channel_memory)),
                               {QUEUE_OF(struct alarm), QUEUE_OF(struct silence), 0, 0},
                               QUEUE_OF(struct cable_test)};
}

void run_memory_free(struct run_memory *memory)
{
    free(memory->channels);
    memory->channels = NULL;
    queue_free(&memory->cable_tests);
    queue_free(&memory->alarms.alarms);
    queue_free(&memory->alarms.silences);
}

bool run_memory_read(sqlite3 *db, const struct plant *plant, int64_t now_ms,
                     struct run_memory *memory)
{
    run_memory_free(memory);
    *memory = run_memory_create(plant);
    return query_alarm_memory(db, now_ms, &memory->alarms) &&
           query_unrestored_cable_tests(db, &memory->cable_tests) &&
           memories_read(db, plant, memory->channels);
}
