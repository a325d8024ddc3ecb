/* The history as the daemon sees it: takes records without ever waiting for the disk, commits them
 * in batches on a thread of its own, and says when each event may be published.
 *
 * Ownership: it owns the writer thread and a pool of read connections.
 * Threading: append, publish, take_gap, take_memory and make_room on one thread; the rest on
 * any. */
#pragma once

#include <sqlite3.h>

#include "core/base/moment.h"
#include "core/model/record.h"
#include "core/monitor/plant.h"
#include "core/store/read/memories.h"
#include "core/store/retention.h"
#include "core/store/store_health.h"

/* An event waits this long for its commit, and is then published as not durable. */
#define STORE_PATIENCE_NS (100 * NS_PER_MS)

struct store;

struct store_options {
    const char *path;
    const struct plant *plant; /* must outlast the store */
    size_t max_queued;
    /* Called on the writer thread after each attempt to commit: time for store_publish(). */
    void (*on_progress)(void *context);
    void *context;
    struct retention retention;
};

/* Fills in `memory`, which the caller frees, and queues the daemon_started event. A damaged file is
 * quarantined. Returns NULL, with the cause in `error`, if the file is no history of this release
 * or another daemon has it.
 *
 * If the disk fails or hangs, it too leaves the cause in `error`, but returns a store that
 * remembers nothing, queues all records and keeps trying. */
struct store *store_open(const struct store_options *options, struct run_memory *memory,
                         struct moment now, char *error, size_t error_size);

/* Not NULL once, when a history that could not be opened at first has been: the plant that `memory`
 * is then filled in for. No totals have been stored so far, so every channel must restate them. */
const struct plant *store_take_memory(struct store *store, struct run_memory *memory,
                                      struct moment now);

/* Every event of this run has a higher id. */
int64_t store_id_before_run(const struct store *store);

/* A `max_queued` with which all of so many channels can fail and recover before a commit ends. */
size_t store_room_for(size_t channel_count);

/* Sets that `max_queued`, and keeps memory ready for an outage of them all. */
void store_make_room(struct store *store, size_t channel_count);

/* Holds from the next commit on. */
void store_set_retention(struct store *store, struct retention retention);

/* Gives an event its id. When the queue is full the record is not stored; an event is still
 * published. */
void store_append(struct store *store, const struct record *record, struct moment now);

/* Not NULL once after records were dropped and there is room again, and once after a damaged file
 * was quarantined. It has then queued a gap event, whose text it returns until the next call, and
 * every channel must restate its span and totals. */
const char *store_take_gap(struct store *store, struct moment now);

/* Hands over, in order, each event and each newly queued command that is committed or has waited
 * long enough. Returns when the next one will have, or INT64_MAX if none waits. */
int64_t store_publish(struct store *store, struct moment now,
                      void (*publish)(void *context, const struct record *record, bool durable),
                      void *context);

struct store_health store_health(struct store *store);

/* Writes why the history is not being kept, or "". It names no path. */
void store_failure(struct store *store, struct moment now, char why[DETAIL_SIZE]);

/* The same, or for a minute that a file was quarantined: long enough for an alarm to tell people.
 */
void store_trouble(struct store *store, struct moment now, char why[DETAIL_SIZE]);

/* A read connection for query.h, or NULL, as while the disk hangs. It first waits a little for the
 * records queued so far, so that a client finds in the history what it has just seen live. Give it
 * back when done. */
sqlite3 *store_borrow_reader(struct store *store);
void store_return_reader(struct store *store, sqlite3 *reader);

enum store_ending { STORE_WRITTEN, STORE_UNWRITTEN, STORE_HUNG };

/* Queues the daemon_stopped event, and waits for what is left to be committed, for as long as the
 * disk makes progress. Only store_publish(), reading and store_free() may follow. */
enum store_ending store_stop(struct store *store, struct moment now);

/* Waits for the disk, even if that hangs. */
void store_free(struct store *store);
