/* Carries out a preset's plan, one step after another. If one fails, it undoes those before it, in
 * reverse.
 *
 * Ownership: a run takes over its plan; preset_run_free() frees both. Threading: the host's. */
#pragma once

#include "core/monitor/batch/preset_plan.h"
#include "core/monitor/batch/restore.h"

struct preset_run {
    char id[COMMAND_ID_SIZE];
    char preset[ID_SIZE];
    struct batch_sender sender;
    bool forced;
    enum command_status status; /* failed: not all could be undone */
    int64_t created_ms, finished_ms;
    char detail[NOTE_SIZE];
    struct preset_plan plan;

    size_t at; /* the step in hand; while undoing, the one after it */
    bool undoing;
    int64_t armed_ns; /* when a channel was last armed */
    struct sent_command sent;
    struct queue restores; /* for each channel that has commands */
};

struct preset_run *preset_run_start(const struct preset *preset, struct preset_plan plan,
                                    const struct batch_host *host, const char *id, const char *by,
                                    bool forced);
void preset_run_tick(struct preset_run *run, const struct batch_host *host);

/* Has it undo what it did. `why` is a clause. */
void preset_run_cancel(struct preset_run *run, const struct batch_host *host, const char *by,
                       const char *why);

/* Whether it has not ended, and has a command for this channel. */
bool preset_run_commands(const struct preset_run *run, size_t channel);

void preset_run_free(struct preset_run *run);
