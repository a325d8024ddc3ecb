/* One command while it runs: plan, check who it disturbs, write, confirm the lock, or else roll
 * back. A sweep does that for each setting that it tries.
 *
 * Ownership: it borrows the monitored channels and the record, which it keeps up to date.
 * Threading: the thread that polls the device. */
#pragma once

#include "core/monitor/monitored_channel.h"

struct command_job;

struct command_job *command_job_create(struct device_channels *channels,
                                       struct monitored_channel *monitored, struct record *record,
                                       struct moment now);

/* Call after every poll; those polls must read all registers. Returns true once the record has
 * its last status. */
bool command_job_tick(struct command_job *job, struct moment now);

/* Has it roll back from its next tick on. */
void command_job_cancel(struct command_job *job, const char *why);

/* Ends it at once, leaving no reset asserted. */
void command_job_abandon(struct command_job *job, struct moment now);

void command_job_free(struct command_job *job);

/* Once it has finished: an event for each other channel that it disturbed. */
void command_job_audit_neighbours(const struct command_job *job);
