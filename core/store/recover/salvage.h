/* Carries what the daemon works by from a damaged history into the new one, as far as it can be
 * read: channels, totals, settings, labels, the latest alarms and silences. The past stays behind.
 *
 * Ownership: nothing is kept. Threading: the writer's. It may block on the disk. */
#pragma once

#include <sqlite3.h>
#include <stdbool.h>
#include <stdint.h>

/* Call within a transaction of `db`. Raises `last_event_id` to the highest that the damaged file
 * tells of. Returns false only if `db` could not be written. */
bool salvage(const char *damaged_path, sqlite3 *db, int64_t *last_event_id);

/* An id above those of any history that ended before now, for when they cannot be read. */
int64_t salvage_id_by_clock(int64_t now_ms);
