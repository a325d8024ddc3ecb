/* Reads events and commands from the history.
 *
 * Ownership: results are appended to the caller's queue, as records. On failure, sqlite3_errmsg()
 * says why. Threading: one thread for each connection. Every call may block on the disk. */
#pragma once

#include <sqlite3.h>

#include "core/base/queue.h"
#include "core/model/record.h"

/* A read-only connection that gives up a statement that is far too much work, or NULL. */
sqlite3 *query_connect(const char *path);

/* The table `event_blocks` has a row for each 1 << this many ids. */
enum { EVENT_BLOCK_BITS = 12 };

struct event_query {
    const char *channel;    /* NULL: any */
    bit_set types;          /* of event types; 0: any */
    int64_t from_ms, to_ms; /* from it, up to but not including it */
    int64_t above_id, up_to_id;
    int64_t incident; /* 0: any, or none */
    bool oldest_first;
    size_t limit;
};

/* With no limits but `limit`. */
struct event_query query_all_events(size_t limit);

bool query_events(sqlite3 *db, const struct event_query *query, struct queue *events);

/* Appends one record, or none if there is no such command. */
bool query_command(sqlite3 *db, const char *id, struct queue *commands);
bool query_unfinished_commands(sqlite3 *db, struct queue *commands);

/* Appends the id, as ID_SIZE bytes, of each channel that was watched at some time in the period. */
bool query_channels_watched(sqlite3 *db, int64_t from_ms, int64_t to_ms, struct queue *ids);

/* Whether a channel of this id was ever watched, and if so, the last name that it had. */
bool query_channel(sqlite3 *db, const char *id, bool *exists, char name[NAME_SIZE]);
