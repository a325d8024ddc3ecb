/* The writer thread: opens the history, commits what is queued, and looks after the file. Each
 * function here is called with the lock held, and lets go of it while the disk is asked. */
#include "core/base/deadline.h"
#include "core/base/text.h"
#include "core/store/store_state.h"

#define RETRY_NS (250 * NS_PER_MS)
#define REOPEN_NS NS_PER_S
/* How soon an idle daemon notices that its file has gone. */
#define FILE_CHECK_NS NS_PER_S
/* Each try may write as much as the disk has room for. */
#define SAVE_AGAIN_PAUSE_NS (5 * NS_PER_S)
/* Under load this makes one commit of many polls, and spares the disk. */
#define COMMIT_PAUSE_NS (5 * NS_PER_MS)
/* So that a disk that spoils all it is given is not filled with files, nor read without end. */
#define RECOVERY_PAUSE_NS (60 * NS_PER_S)
#define TROUBLE_NS (60 * NS_PER_S)

#define MOVED_TEXT "its file was deleted or moved"

static void pause_for(struct store *store, int64_t duration_ns)
{
    struct timespec deadline = deadline_after(duration_ns);
    while (!store->stopping && pthread_cond_timedwait(&store->work, &store->lock, &deadline) == 0)
        ;
}

static void report(struct store *store)
{
    pthread_cond_broadcast(&store->progress);
    store->on_progress(store->context);
}

static void note_trouble(struct store *store, const char *text)
{
    store->trouble = text;
    store->troubled_until_ns = store->now.mono_ns + TROUBLE_NS;
}

static void note_quarantine(struct store *store)
{
    TEXT_SET(store->quarantine_name, "%s", writer_quarantine_name(store->writer));
    store->health.quarantined++;
    note_trouble(store, STORE_QUARANTINED_TEXT);
}

static void start_writer(struct store *store)
{
    struct last_run last;
    pthread_mutex_unlock(&store->lock);
    bool started = writer_start(store->writer, store->plant, store->started_ms, &last);
    pthread_mutex_lock(&store->lock);
    store->refused = !started && writer_is_refused(store->writer);
    if (!started) {
        TEXT_SET(store->health.error, "%s", writer_error(store->writer));
        pthread_cond_broadcast(&store->progress);
        return;
    }
    store->last_run = last;
    store->phase = STORE_OPENED;
    if (!store->begun)
        store->health.error[0] = '\0';
    if (writer_quarantine_name(store->writer))
        note_quarantine(store);
    pthread_cond_broadcast(&store->progress);
}

/* Returns whether a failure is worth another try. */
static bool join_late(struct store *store)
{
    int64_t event_id = store->id_before_run, alarm_id = store->alarm_id_before_run;
    bool clash;
    pthread_mutex_unlock(&store->lock);
    bool joined = writer_join_late(store->writer, event_id, alarm_id, store->started_ms, &clash);
    pthread_mutex_lock(&store->lock);
    if (joined)
        store->phase = STORE_JOINED;
    else
        TEXT_SET(store->health.error, "%s",
                 clash ? "it can be opened now, but has ids above those of this run; restart sdimon"
                       : writer_error(store->writer));
    return !clash;
}

/* Returns false if the store stops before the history can take records. */
static bool open_history(struct store *store)
{
    start_writer(store);
    while (!store->begun)
        pthread_cond_wait(&store->work, &store->lock);
    if (store->refused && store->stopping)
        return false;
    for (bool hopeful = true, last = false;; last = store->stopping) {
        if (hopeful && store->phase == STORE_OPENED)
            hopeful = join_late(store);
        if (store->phase >= STORE_JOINED)
            return true;
        report(store);
        if (last)
            return false;
        pause_for(store, REOPEN_NS);
        if (hopeful && store->phase == STORE_OPENING)
            start_writer(store);
    }
}

/* After a commit, so that what was changed without the history wins over what that held. */
static void read_memory(struct store *store)
{
    int64_t now_ms = store->now.wall_ms;
    pthread_mutex_unlock(&store->lock);
    bool read = writer_read_memory(store->writer, store->plant, now_ms, &store->last_run.memory);
    pthread_mutex_lock(&store->lock);
    if (read)
        store->phase = STORE_REMEMBERED;
}

/* Returns whether the file is at its path, having saved it there again if need be. */
static bool keep_file_in_place(struct store *store)
{
    pthread_mutex_unlock(&store->lock);
    bool moved = writer_was_moved(store->writer);
    pthread_mutex_lock(&store->lock);
    bool newly_moved = moved && !store->moved;
    if (!moved && !store->moved)
        return true;
    if (newly_moved) {
        store->moved = true;
        TEXT_SET(store->health.error, MOVED_TEXT ", and is being saved again");
        report(store);
    }
    int64_t now_ms = store->now.wall_ms;
    pthread_mutex_unlock(&store->lock);
    if (newly_moved)
        readers_suspend(store->readers);
    bool saved = writer_save_again(store->writer, now_ms);
    if (saved)
        readers_resume(store->readers);
    pthread_mutex_lock(&store->lock);
    if (saved) {
        store->moved = false;
        store->health.error[0] = '\0';
        store->health.saved_again++;
        note_trouble(store, STORE_SAVED_AGAIN_TEXT);
    } else {
        TEXT_SET(store->health.error, MOVED_TEXT ", and cannot be saved again: %s",
                 writer_error(store->writer));
    }
    report(store);
    return saved;
}

/* Returns false if the store stops first. */
static bool await_file_in_place(struct store *store)
{
    for (bool last = store->stopping; !keep_file_in_place(store); last = store->stopping) {
        if (last)
            return false;
        pause_for(store, SAVE_AGAIN_PAUSE_NS);
    }
    return true;
}

static bool recovery_is_due(const struct store *store)
{
    return (store->suspect || writer_is_damaged(store->writer)) && !store->stopping &&
           store->now.mono_ns >= store->recover_from_ns;
}

/* Returns whether the file was damaged and is quarantined; readers are
 * then suspended, since there is nothing to read before the next commit. */
static bool recover_if_damaged(struct store *store)
{
    int64_t now_ms = store->now.wall_ms;
    pthread_mutex_unlock(&store->lock);
    bool damaged = writer_is_damaged(store->writer) || writer_find_damage(store->writer);
    bool moved = false;
    if (damaged) {
        readers_suspend(store->readers);
        moved = writer_quarantine(store->writer, now_ms);
        if (!moved)
            readers_resume(store->readers);
    }
    pthread_mutex_lock(&store->lock);
    store->suspect = store->health.damaged = damaged && !moved;
    store->recover_from_ns = store->now.mono_ns + RECOVERY_PAUSE_NS;
    if (moved)
        note_quarantine(store);
    return moved;
}

static bool commit(struct store *store, struct packed_queue *batch, bool last)
{
    packed_queue_move_all(&store->queued, batch);
    size_t reserved_bytes = store->reserved_bytes;
    int64_t last_event_id = store->last_event_id;
    writer_set_retention(store->writer, store->retention);
    pthread_mutex_unlock(&store->lock);
    packed_queue_reserve(batch, reserved_bytes);
    bool committed = writer_commit(store->writer, batch, last_event_id, last);
    pthread_mutex_lock(&store->lock);
    return committed;
}

/* One step after each commit, so that a busy daemon gets it done too, and more while nothing waits.
 */
static void do_housekeeping(struct store *store)
{
    for (bool more = true; more && !store->stopping;) {
        pthread_mutex_unlock(&store->lock);
        more = writer_do_housekeeping(store->writer);
        pthread_mutex_lock(&store->lock);
        pause_for(store, COMMIT_PAUSE_NS);
        more &= store->queued.count == 0;
    }
    store->suspect |= writer_suspects_damage(store->writer);
}

static void note_commit(struct store *store, struct packed_queue *batch, bool committed)
{
    TEXT_SET(store->health.error, "%s", committed ? "" : writer_error(store->writer));
    store->health.commits += committed;
    store->health.failed_commits += !committed;
    if (committed) {
        store->committed += batch->count;
        store->health.waiting_since_ns = store->queued_since_ns;
        packed_queue_clear(batch);
    }
    store->lagging = false;
}

static bool has_work(const struct store *store, const struct packed_queue *batch)
{
    return batch->count || store->queued.count || store->stopping || store->phase == STORE_JOINED ||
           recovery_is_due(store);
}

static void write_batches(struct store *store, struct packed_queue *batch)
{
    for (bool last = false; !last;) {
        struct timespec check_at = deadline_after(FILE_CHECK_NS);
        while (!has_work(store, batch) &&
               pthread_cond_timedwait(&store->work, &store->lock, &check_at) == 0)
            ;
        if (!await_file_in_place(store))
            return;
        if (!has_work(store, batch))
            continue;
        bool replaced = recovery_is_due(store) && recover_if_damaged(store);
        last = store->stopping;
        bool committed = commit(store, batch, last);
        if (replaced)
            readers_resume(store->readers);
        /* A commit to a file that has just gone is not durable. */
        if (committed && !await_file_in_place(store))
            return;
        if (committed && store->phase == STORE_JOINED)
            read_memory(store);
        note_commit(store, batch, committed);
        report(store);
        if (committed)
            do_housekeeping(store);
        if ((!committed || store->phase == STORE_JOINED) && !recovery_is_due(store))
            pause_for(store, RETRY_NS);
    }
}

void *store_run_thread(void *context)
{
    struct store *store = context;
    struct packed_queue batch = PACKED_QUEUE_OF(struct record);
    pthread_mutex_lock(&store->lock);
    packed_queue_reserve(&batch, store->reserved_bytes);
    if (open_history(store))
        write_batches(store, &batch);
    store->finished = true;
    pthread_cond_broadcast(&store->progress);
    pthread_mutex_unlock(&store->lock);
    packed_queue_free(&batch);
    return NULL;
}
