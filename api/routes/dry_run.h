/* Plans a command on a channel's registers as they were last read, and writes nothing.
 *
 * Ownership: dry_run_free() frees what dry_run_plan() took. Threading: the server's thread. */
#pragma once

#include "api/http/request.h"
#include "core/hal/regs/commands/planner.h"
#include "core/monitor/command/impact.h"

struct last_read {
    bool current; /* false: never read, or unreachable since */
    int64_t time_ms;
    uint32_t words[HAL_MAX_REGISTERS];
    bool mapped[HAL_MAX_SIGNALS];
    struct hal_values values;
};

void last_read_take(struct last_read *read, struct api *api, size_t channel);

struct dry_run {
    const struct plant *plant;
    size_t channel;
    const struct hal_request *request;
    struct last_read read;
    struct hal_procedure procedure;
    struct impact impact;
    const char *obstacle; /* why a sweep cannot run now, or NULL */
};

void dry_run_plan(struct dry_run *dry_run, struct api *api, size_t channel,
                  const struct hal_request *request);
void dry_run_free(struct dry_run *dry_run);

/* The answer to a dry run. */
json_t *dry_run_json(const struct dry_run *dry_run);
