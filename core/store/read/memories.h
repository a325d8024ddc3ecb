/* Reads what the history keeps of each channel, and of the alarms, from one run to the next.
 *
 * Ownership: as below. Threading: the connection's. It may block on the disk. */
#pragma once

#include <sqlite3.h>

#include "core/alarm/engine.h"
#include "core/monitor/plant.h"

struct run_memory {
    struct channel_memory *channels; /* one for each of the plant's */
    struct alarm_memory alarms;
    struct queue cable_tests; /* those that have left something to put back */
};

/* With nothing remembered. */
struct run_memory run_memory_create(const struct plant *plant);
void run_memory_free(struct run_memory *memory);

/* Replaces what `memory` holds. */
bool run_memory_read(sqlite3 *db, const struct plant *plant, int64_t now_ms,
                     struct run_memory *memory);

/* `memories` has a zeroed entry for each channel, and one that is new to the history stays so. */
bool memories_read(sqlite3 *db, const struct plant *plant, struct channel_memory *memories);
