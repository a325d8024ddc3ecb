/* Plans a command on a channel's registers as they were last read, and writes nothing.
 *
 * Ownership: a dry run borrows its arguments; dry_run_free() frees what dry_run_plan() took.
 * Threading: pure functions. */
#pragma once

#include "core/hal/regs/commands/planner.h"
#include "core/monitor/command/impact.h"

struct last_read {
    bool current; /* false: never read, or unreachable since */
    int64_t time_ms;
    uint32_t words[HAL_MAX_REGISTERS];
    bool mapped[HAL_MAX_SIGNALS];
    struct hal_values values;
};

/* Fills in the rest from `words` and `time_ms`, which is 0 if they were never read. */
void last_read_decode(struct last_read *read, const struct watched_channel *channel,
                      const struct channel_status *status);

struct dry_run {
    const struct plant *plant;
    size_t channel;
    const struct hal_request *request;
    const struct last_read *read;
    struct hal_procedure procedure;
    struct impact impact;
    const char *obstacle; /* why a sweep cannot run now, or NULL */
};

/* The caller sets the first four members. `statuses` has one for each channel of the plant. */
void dry_run_plan(struct dry_run *dry_run, const struct channel_status *statuses);
void dry_run_free(struct dry_run *dry_run);
