/* One command while it runs: plan, check who it disturbs, write, confirm the lock, or else roll
 * back. A sweep does that for each setting that it tries.
 *
 * Ownership: it borrows the monitored channels and the record, which it keeps up to date.
 * Threading: the thread that polls the device. */
#pragma once

#include "core/monitor/monitored_channel.h"

struct job;

struct job *job_create(struct monitored_set *monitored_set, struct monitored_channel *monitored,
                       struct record *record, struct moment now);

/* Call after every poll; those polls must read all registers. Returns true once the record has
 * its last status. */
bool job_tick(struct job *job, struct moment now);

/* Has it roll back from its next tick on. */
void job_cancel(struct job *job, const char *why);

/* Ends it at once, leaving no reset asserted. */
void job_abandon(struct job *job, struct moment now);

void job_free(struct job *job);
