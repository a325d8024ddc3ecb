/* The one connection that writes the history: turns records into rows.
 *
 * Ownership: it owns the connection and a lock that keeps other daemons off the file.
 * Threading: one thread at a time. Every call may block on the disk. */
#pragma once

#include "core/base/packed_queue.h"
#include "core/base/queue.h"
#include "core/model/record.h"
#include "core/monitor/plant.h"
#include "core/store/read/memories.h"
#include "core/store/retention.h"

struct writer;

/* How the run before ended. */
struct last_run {
    bool exists;
    bool stopped; /* and did not crash */
    int64_t seen_ms;
    int64_t last_event_id;   /* no event so far, stored or not, has a higher id */
    struct queue unfinished; /* its commands that never ended, as records */
    struct run_memory memory;
};

void last_run_free(struct last_run *last_run);

/* Touches no file. */
struct writer *writer_create(const char *path);

/* Ends what a crash left open, starts a run, and fills in `last_run`. A file that is found damaged
 * is quarantined. After a failure there is nothing to free, and it can be tried again. */
bool writer_start(struct writer *writer, const struct plant *plant, int64_t now_ms,
                  struct last_run *last_run);

/* Whether the start failed on what the file is, or on another daemon, and not on the disk. */
bool writer_is_refused(const struct writer *writer);

/* For a run that began without the history, with ids above these. Fails if the file has any that
 * are higher, which sets `ids_clash`. Otherwise ends the alarms that it left active, since the run
 * has raised its own. */
bool writer_join_late(struct writer *writer, int64_t event_id, int64_t alarm_id, int64_t now_ms,
                      bool *ids_clash);

/* Replaces `memory` with what the file holds by now. */
bool writer_read_memory(struct writer *writer, const struct plant *plant, int64_t now_ms,
                        struct run_memory *memory);

/* Writes all of the records in one transaction, or none. `last_event_id` is the highest given out
 * so far. `stopping` marks the run as ended in good order. */
bool writer_commit(struct writer *writer, const struct packed_queue *records, int64_t last_event_id,
                   bool stopping);

void writer_set_retention(struct writer *writer, struct retention retention);

/* Does a small step of rolling up or of retention. Returns whether there may be more to do. */
bool writer_do_housekeeping(struct writer *writer);

/* Whether a commit has proved the file damaged. */
bool writer_is_damaged(const struct writer *writer);

/* Whether housekeeping has met what looks like damage since the last call. */
bool writer_suspects_damage(struct writer *writer);

/* Reads the whole file, which can take minutes, and returns whether it is damaged. */
bool writer_find_damage(struct writer *writer);

/* Renames a damaged file; the next commit starts a new one. No reader may be open. */
bool writer_quarantine(struct writer *writer, int64_t now_ms);

/* The name, without its folder, of the last file that was quarantined, or NULL. */
const char *writer_quarantine_name(const struct writer *writer);

/* Whether the open file is no longer at its path, so that nothing in it would outlast the daemon.
 */
bool writer_was_moved(const struct writer *writer);

/* Copies such a file to its path. No reader may be open. */
bool writer_save_again(struct writer *writer, int64_t now_ms);

/* Changes while a long call gets work done. The one call that any thread may make. */
unsigned writer_progress(const struct writer *writer);

/* Why the last call that failed did. */
const char *writer_error(const struct writer *writer);

void writer_close(struct writer *writer);
