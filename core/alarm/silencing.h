/* Applies silences and planned downtime to the subjects and their active alarms. For the files of
 * core/alarm alone.
 *
 * Ownership: it borrows all. Threading: the engine's. */
#pragma once

#include "core/alarm/announcer.h"
#include "core/alarm/subjects.h"

/* Returns whether any subject is silenced. */
bool silencing_apply(struct subjects *subjects, const struct queue *silences,
                     struct announcer *announcer, int64_t now_ms);
