/* Alarms and silences in the history.
 *
 * Ownership: results are appended to the caller's queues. On failure, sqlite3_errmsg() says why.
 * Threading: one thread for each connection. Every call may block on the disk. */
#pragma once

#include "core/alarm/engine.h"
#include "core/store/row.h"

/* These and the silences' are in the order of their tables. */
#define ALARM_COLUMNS                                                                              \
    "id, incident, type, severity, channel, device, cause, detail, began_ms, raised_ms, "          \
    "cleared_ms, acknowledged_ms, acknowledged_by, note, cleared_because, source, rule, "          \
    "pair, ended_ms"
/* The latest alarm of each type and rule on each thing. */
#define LATEST_ALARM_IDS                                                                           \
    "(SELECT max(id) FROM alarms GROUP BY type, rule, coalesce(channel, device))"
#define PUT_ALARM_SQL                                                                              \
    "REPLACE INTO alarms (" ALARM_COLUMNS                                                          \
    ") VALUES (?, ?, ?, ?, ?, ?, ?, ?, ?, ?, ?, ?, ?, ?, ?, ?, ?, ?, ?)"

#define SILENCE_COLUMNS                                                                            \
    "id, channel, channel_group, from_ms, until_ms, actor, note, planned, entered_ms"
#define PUT_SILENCE_SQL                                                                            \
    "REPLACE INTO silences (" SILENCE_COLUMNS ") VALUES (?, ?, ?, ?, ?, ?, ?, ?, ?)"

#define MENTION_COLUMNS "alarm_id, incident, alarm_type, severity, device, cleared_because"

void row_put_alarm(struct row *row, const struct alarm *alarm);
void row_put_silence(struct row *row, const struct silence *silence);
void row_put_mention(struct row *row, const struct alarm_mention *mention);
void row_get_mention(struct row *row, struct alarm_mention *mention);

/* Leaves out alarms of a type that this release does not know, and so cannot judge. The caller
 * frees the memory's queues, also after a failure. */
bool query_alarm_memory(sqlite3 *db, int64_t now_ms, struct alarm_memory *memory);

/* Appends up to `limit` of the planned downtimes that overlap a period, the earliest first. */
bool query_downtimes(sqlite3 *db, int64_t from_ms, int64_t to_ms, size_t limit,
                     struct queue *silences);

struct incident_query {
    int64_t from_ms, to_ms; /* it was active at some time in between */
    int64_t above_id, up_to_id;
    size_t limit;
};

/* Appends every alarm of each incident: the newest incident first, and its alarms in their order.
 */
bool query_incidents(sqlite3 *db, const struct incident_query *query, struct queue *alarms);
