#include <inttypes.h>
#include <stdlib.h>

#include "core/base/alloc.h"
#include "core/base/deadline.h"
#include "core/base/text.h"
#include "core/base/timestamp.h"
#include "core/store/recover/salvage.h"
#include "core/store/schema.h"
#include "core/store/store.h"
#include "core/store/store_state.h"

#define SLOW_DISK_NS (5 * NS_PER_S)
#define READER_PATIENCE_NS (500 * NS_PER_MS)
/* A start may check and migrate the file, on a slow disk. */
#define START_PATIENCE_NS (10 * NS_PER_S)

#define HUNG_TEXT "its disk does not answer"

enum { QUEUED_PER_CHANNEL = 32, MIN_QUEUED = 65536 };

/* Packed: an event, and all the records of one channel that fails. */
enum { EVENT_BYTES = 192, OUTAGE_BYTES = 512 };

struct unpublished {
    struct record record;
    int64_t due_ns;
    uint64_t place; /* how many records must be committed for this one to be; 0 if dropped */
};

/* Call with the lock held. */
static void enqueue(struct store *store, const struct record *record, struct moment now)
{
    if (store->appended == store->committed)
        store->health.waiting_since_ns = now.mono_ns;
    if (store->queued.count == 0) {
        store->queued_since_ns = now.mono_ns;
        pthread_cond_signal(&store->work);
    }
    packed_queue_push(&store->queued, record);
    store->appended++;
}

void store_append(struct store *store, const struct record *record, struct moment now)
{
    struct unpublished entry = {*record, now.mono_ns + STORE_PATIENCE_NS, 0};
    bool is_event = record->kind == RECORD_EVENT;
    pthread_mutex_lock(&store->lock);
    store->now = now;
    if (is_event)
        entry.record.event.id = ++store->last_event_id;
    /* Totals that began at zero must not replace the stored ones, and those of zero are not
     * written. */
    if (store->phase != STORE_RUNNING &&
        (record->kind == RECORD_COUNTS || record->kind == RECORD_TOTALS))
        entry.record.counts.totals = (struct channel_totals){0};
    if (!store->overflowing && store->appended - store->committed >= store->max_queued) {
        /* From here on the history does not know the states, so no span may run on. */
        struct record end = record_make(RECORD_SPAN_END, NULL, now.wall_ms);
        enqueue(store, &end, now);
        store->overflowing = true;
        store->overflow_since_ms = now.wall_ms;
    }
    if (store->overflowing) {
        store->health.dropped++;
        store->events_lost += is_event;
    } else {
        enqueue(store, &entry.record, now);
        entry.place = store->appended;
    }
    pthread_mutex_unlock(&store->lock);
    if (is_event ||
        (record->kind == RECORD_COMMAND && record->command.summary.status == COMMAND_QUEUED))
        packed_queue_push(&store->unpublished, &entry);
}

static const char *append_gap(struct store *store, int64_t first_ms, struct moment now)
{
    struct record gap = record_event(EVENT_GAP, NULL, now.wall_ms);
    gap.event.first_ms = first_ms;
    TEXT_SET(gap.event.detail, "%s", store->gap_text);
    store_append(store, &gap, now);
    return store->gap_text;
}

static const char *take_quarantine(struct store *store, struct moment now)
{
    pthread_mutex_lock(&store->lock);
    bool happened = store->quarantine_name[0];
    if (happened)
        TEXT_SET(store->gap_text, "the history was damaged; what came before is set aside as %s",
                 store->quarantine_name);
    store->quarantine_name[0] = '\0';
    pthread_mutex_unlock(&store->lock);
    return happened ? append_gap(store, now.wall_ms, now) : NULL;
}

const char *store_take_gap(struct store *store, struct moment now)
{
    if (!store_health(store).remembered)
        return NULL;
    if (!store->overflowing)
        return take_quarantine(store, now);
    if (store_health(store).queued > 0)
        return NULL;
    TEXT_SET(store->gap_text, "the history could not be written, and lacks %" PRIu64 " events",
             store->events_lost);
    store->overflowing = false;
    store->events_lost = 0;
    return append_gap(store, store->overflow_since_ms, now);
}

int64_t store_publish(struct store *store, struct moment now,
                      void (*publish)(void *context, const struct record *record, bool durable),
                      void *context)
{
    if (store->unpublished.count == 0)
        return INT64_MAX;
    pthread_mutex_lock(&store->lock);
    uint64_t committed = store->committed;
    bool failing = store->health.error[0];
    pthread_mutex_unlock(&store->lock);

    struct unpublished next, *entry = &next;
    while (packed_queue_read(&store->unpublished, &(size_t){0}, entry)) {
        bool durable = entry->place && entry->place <= committed;
        if (!durable && entry->place && !failing && now.mono_ns < entry->due_ns)
            return entry->due_ns;
        publish(context, &entry->record, durable);
        packed_queue_drop(&store->unpublished);
    }
    return INT64_MAX;
}

struct store_health store_health(struct store *store)
{
    pthread_mutex_lock(&store->lock);
    struct store_health health = store->health;
    health.remembered = store->phase == STORE_RUNNING;
    health.queued = (size_t)(store->appended - store->committed);
    pthread_mutex_unlock(&store->lock);
    return health;
}

void store_failure(struct store *store, struct moment now, char why[DETAIL_SIZE])
{
    struct store_health health = store_health(store);
    bool slow = health.queued && now.mono_ns - health.waiting_since_ns > SLOW_DISK_NS;
    if (health.error[0])
        text_format(why, DETAIL_SIZE, "the history cannot be written: %s", health.error);
    else if (!health.remembered)
        text_format(why, DETAIL_SIZE, "the history has not yet been read");
    else if (health.damaged)
        text_format(why, DETAIL_SIZE, "the history is damaged, and cannot be set aside");
    else
        text_format(why, DETAIL_SIZE, "%s", slow ? "the history's disk does not answer" : "");
}

void store_trouble(struct store *store, struct moment now, char why[DETAIL_SIZE])
{
    store_failure(store, now, why);
    pthread_mutex_lock(&store->lock);
    if (!*why && store->trouble && now.mono_ns < store->troubled_until_ns)
        text_format(why, DETAIL_SIZE, "%s", store->trouble);
    pthread_mutex_unlock(&store->lock);
}

sqlite3 *store_borrow_reader(struct store *store)
{
    struct timespec deadline = deadline_after(READER_PATIENCE_NS);
    pthread_mutex_lock(&store->lock);
    uint64_t wanted = store->appended;
    while (store->committed < wanted && !store->health.error[0] && !store->lagging &&
           pthread_cond_timedwait(&store->progress, &store->lock, &deadline) == 0)
        ;
    store->lagging |= store->committed < wanted;
    bool readable = store->phase == STORE_RUNNING && !store->moved;
    pthread_mutex_unlock(&store->lock);
    return readable ? readers_borrow(store->readers) : NULL;
}

void store_return_reader(struct store *store, sqlite3 *reader)
{
    if (!reader || !readers_give_back(store->readers, reader))
        return;
    pthread_mutex_lock(&store->lock);
    store->suspect = true;
    pthread_cond_signal(&store->work);
    pthread_mutex_unlock(&store->lock);
}

static void record_start(struct store *store, const struct last_run *last, struct moment now)
{
    struct record started = record_event(EVENT_DAEMON_STARTED, NULL, now.wall_ms);
    if (!last)
        TEXT_SET(started.event.detail, "without its history, which could not be opened");
    else if (last->exists)
        TEXT_SET(started.event.detail, "unobserved since %s, when the daemon %s",
                 timestamp_format(last->seen_ms).text,
                 last->stopped ? "was stopped" : "was last seen; it did not stop in good order");
    store_append(store, &started, now);
}

/* Hands over the memory, and fails the commands that the last run left unfinished. */
static void take_last_run(struct store *store, struct run_memory *memory, struct moment now)
{
    struct last_run *last = &store->last_run;
    *memory = last->memory;
    last->memory = (struct run_memory){0};
    for (size_t i = 0; i < last->unfinished.count; i++) {
        struct record *record = queue_at(&last->unfinished, i);
        record->command.summary.status = COMMAND_FAILED;
        record->command.finished_ms = now.wall_ms;
        TEXT_SET(record->command.detail, "cut short when the daemon died, and not repeated; its "
                                         "registers may be left part-way");
        struct record audit = record_audit(record);
        store_append(store, &audit, now);
        store_append(store, record, now);
    }
    queue_free(&last->unfinished);
}

static void reserve(struct store *store, size_t channel_count)
{
    packed_queue_reserve(&store->unpublished, channel_count * EVENT_BYTES);
    pthread_mutex_lock(&store->lock);
    store->reserved_bytes = channel_count * OUTAGE_BYTES;
    packed_queue_reserve(&store->queued, store->reserved_bytes);
    pthread_mutex_unlock(&store->lock);
}

static struct store *create(const struct store_options *options, struct moment now)
{
    char *path = schema_file_name(options->path);
    struct store *store = alloc_zeroed(1, sizeof *store);
    *store = (struct store){.max_queued = options->max_queued,
                            .on_progress = options->on_progress,
                            .context = options->context,
                            .plant = options->plant,
                            .retention = options->retention,
                            .path = path,
                            .writer = writer_create(path),
                            .started_ms = now.wall_ms,
                            .now = now,
                            .unpublished = PACKED_QUEUE_OF(struct unpublished),
                            .queued = PACKED_QUEUE_OF(struct record),
                            .readers = readers_create(path)};
    deadline_init_condition(&store->work);
    deadline_init_condition(&store->progress);
    pthread_mutex_init(&store->lock, NULL);
    reserve(store, options->plant->channel_count);
    alloc_check(pthread_create(&store->thread, NULL, store_run_thread, store) == 0 ? store : NULL);
    return store;
}

/* Call with the lock held. Ids come from the clock, which is far ahead of any count. One that is
 * not set counts from the year 2000, for the same reason. */
static void begin_without_history(struct store *store, struct moment now)
{
    int64_t clock_ms = now.wall_ms + (now.wall_ms < CLOCK_SET_FROM_MS ? CLOCK_SET_FROM_MS : 0);
    store->id_before_run = salvage_id_by_clock(clock_ms);
    store->alarm_id_before_run = clock_ms;
    if (!store->health.error[0])
        TEXT_SET(store->health.error, HUNG_TEXT);
}

struct store *store_open(const struct store_options *options, struct run_memory *memory,
                         struct moment now, char *error, size_t error_size)
{
    struct store *store = create(options, now);
    struct timespec deadline = deadline_after(START_PATIENCE_NS);
    pthread_mutex_lock(&store->lock);
    while (store->phase == STORE_OPENING && !store->health.error[0] &&
           pthread_cond_timedwait(&store->progress, &store->lock, &deadline) == 0)
        ;
    bool opened = store->phase == STORE_OPENED, refused = store->refused;
    if (opened) {
        store->phase = STORE_RUNNING;
        store->id_before_run = store->last_run.last_event_id;
    } else {
        begin_without_history(store, now);
    }
    text_format(error, error_size, "%s", store->health.error);
    store->last_event_id = store->id_before_run;
    store->stopping = refused;
    store->begun = true;
    pthread_cond_signal(&store->work);
    pthread_mutex_unlock(&store->lock);

    if (refused) {
        store_free(store);
        return NULL;
    }
    record_start(store, opened ? &store->last_run : NULL, now);
    if (opened) {
        take_last_run(store, memory, now);
    } else {
        *memory = run_memory_create(options->plant);
        memory->alarms.last_alarm_id = memory->alarms.last_silence_id = store->alarm_id_before_run;
    }
    return store;
}

const struct plant *store_take_memory(struct store *store, struct run_memory *memory,
                                      struct moment now)
{
    pthread_mutex_lock(&store->lock);
    bool ready = store->phase == STORE_REMEMBERED;
    if (ready)
        store->phase = STORE_RUNNING;
    pthread_mutex_unlock(&store->lock);
    if (ready)
        take_last_run(store, memory, now);
    return ready ? store->plant : NULL;
}

int64_t store_id_before_run(const struct store *store)
{
    return store->id_before_run;
}

size_t store_room_for(size_t channel_count)
{
    size_t room = QUEUED_PER_CHANNEL * channel_count;
    return room > MIN_QUEUED ? room : MIN_QUEUED;
}

void store_make_room(struct store *store, size_t channel_count)
{
    store->max_queued = store_room_for(channel_count);
    reserve(store, channel_count);
}

void store_set_retention(struct store *store, struct retention retention)
{
    pthread_mutex_lock(&store->lock);
    store->retention = retention;
    pthread_mutex_unlock(&store->lock);
}

enum store_ending store_stop(struct store *store, struct moment now)
{
    take_quarantine(store, now);
    struct record stopped = record_event(EVENT_DAEMON_STOPPED, NULL, now.wall_ms);
    store_append(store, &stopped, now);
    pthread_mutex_lock(&store->lock);
    store->stopping = true;
    pthread_cond_signal(&store->work);
    for (unsigned before = ~writer_progress(store->writer), latest;
         !store->finished && (latest = writer_progress(store->writer)) != before; before = latest) {
        struct timespec deadline = deadline_after(SLOW_DISK_NS);
        while (!store->finished &&
               pthread_cond_timedwait(&store->progress, &store->lock, &deadline) == 0)
            ;
    }
    enum store_ending ending = !store->finished ? STORE_HUNG
                               : store->committed < store->appended || store->overflowing
                                   ? STORE_UNWRITTEN
                                   : STORE_WRITTEN;
    if (ending == STORE_HUNG)
        TEXT_SET(store->health.error, HUNG_TEXT);
    pthread_mutex_unlock(&store->lock);
    return ending;
}

void store_free(struct store *store)
{
    pthread_join(store->thread, NULL);
    last_run_free(&store->last_run);
    /* The writer closes last, so that it folds the write-ahead log into the file. */
    readers_free(store->readers);
    writer_close(store->writer);
    packed_queue_free(&store->unpublished);
    packed_queue_free(&store->queued);
    pthread_cond_destroy(&store->work);
    pthread_cond_destroy(&store->progress);
    pthread_mutex_destroy(&store->lock);
    free(store->path);
    free(store);
}
