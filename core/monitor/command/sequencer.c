#include "core/monitor/command/sequencer.h"

#include <stdlib.h>
#include <string.h>

#include "core/base/alloc.h"
#include "core/monitor/command/command_job.h"
#include "core/monitor/command/impact.h"

/* For each poll. A start and an end each look at every other channel or command of the device, so a
 * thousand at once would cost polls. */
enum { MAX_STARTS = 4 };

struct queued_command {
    struct queued_command *next;
    struct monitored_channel *monitored;
    struct record record;
    bool released;
    size_t waits_for;        /* how many of those before it */
    struct command_job *job; /* NULL until it starts, or is cancelled */
};

static bool must_run_in_order(const struct queued_command *a, const struct queued_command *b)
{
    return a->monitored == b->monitored ||
           impact_is_shared(a->monitored->channel, b->monitored->channel);
}

void sequencer_submit(struct sequencer *sequencer, struct monitored_channel *monitored,
                      const struct record *queued)
{
    struct queued_command *entry = alloc_zeroed(1, sizeof *entry), **end = &sequencer->first;
    *entry = (struct queued_command){.monitored = monitored, .record = *queued};
    for (; *end; end = &(*end)->next)
        entry->waits_for += must_run_in_order(*end, entry);
    *end = entry;
    monitored->commands++;
    record_send(sequencer->channels->sink, queued);
}

static bool has_id(const struct queued_command *entry, const char *id)
{
    return !id || strcmp(entry->record.command.summary.id, id) == 0;
}

void sequencer_release(struct sequencer *sequencer, const char *id)
{
    for (struct queued_command *entry = sequencer->first; entry; entry = entry->next)
        entry->released |= has_id(entry, id);
}

static struct command_job *job_of(struct sequencer *sequencer, struct queued_command *entry,
                                  struct moment now)
{
    if (!entry->job)
        entry->job = command_job_create(sequencer->channels, entry->monitored, &entry->record, now);
    return entry->job;
}

void sequencer_cancel(struct sequencer *sequencer, const char *id, const char *why)
{
    for (struct queued_command *entry = sequencer->first; entry; entry = entry->next)
        if (has_id(entry, id))
            command_job_cancel(job_of(sequencer, entry, (struct moment){0}), why);
}

static void finish_command(struct sequencer *sequencer, struct queued_command **place,
                           struct moment now)
{
    struct queued_command *entry = *place;
    struct monitored_channel *monitored = entry->monitored;
    *place = entry->next;
    for (struct queued_command *later = entry->next; later; later = later->next)
        later->waits_for -= must_run_in_order(entry, later);
    monitored->commands--;
    monitored->tracker.waiting = true;
    monitored->reapply_failed |= entry->record.command.summary.status != COMMAND_SUCCEEDED &&
                                 command_is_automatic(&entry->record.command.summary);
    sequencer->channels->any_reapply_failed |= monitored->reapply_failed;

    entry->record.command.finished_ms = now.wall_ms;
    struct record audit = record_audit(&entry->record);
    audit.event.view = monitored->tracker.status.view;
    record_send(sequencer->channels->sink, &audit);
    command_job_audit_neighbours(entry->job);
    record_send(sequencer->channels->sink, &entry->record);
    command_job_free(entry->job);
    free(entry);
}

void sequencer_tick(struct sequencer *sequencer, struct moment now)
{
    /* One that another's end lets go starts after the next poll, which shows what that one did. */
    size_t started = 0;
    for (struct queued_command *entry = sequencer->first; entry && started < MAX_STARTS;
         entry = entry->next) {
        if (entry->released && entry->waits_for == 0 && !entry->job) {
            job_of(sequencer, entry, now);
            started++;
        }
    }
    for (struct queued_command **place = &sequencer->first; *place;) {
        if ((*place)->job && command_job_tick((*place)->job, now))
            finish_command(sequencer, place, now);
        else
            place = &(*place)->next;
    }
}

void sequencer_abandon(struct sequencer *sequencer, struct moment now)
{
    while (sequencer->first) {
        command_job_abandon(job_of(sequencer, sequencer->first, now), now);
        finish_command(sequencer, &sequencer->first, now);
    }
}
