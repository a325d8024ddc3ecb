#include "core/monitor/sequencer.h"

#include <stdlib.h>
#include <string.h>

#include "core/base/alloc.h"
#include "core/monitor/impact.h"
#include "core/monitor/job.h"

/* For each poll. A start and an end each look at every other channel or command of the device, so a
 * thousand at once would cost polls. */
enum { MOST_STARTS = 4 };

struct turn {
    struct turn *next;
    struct station *station;
    struct record record;
    bool released;
    size_t waits_for; /* how many of those before it */
    struct job *job;  /* NULL until it starts, or is cancelled */
};

static bool take_turns(const struct turn *a, const struct turn *b)
{
    return a->station == b->station || impact_is_shared(a->station->channel, b->station->channel);
}

void sequencer_submit(struct sequencer *sequencer, struct station *station,
                      const struct record *queued)
{
    struct turn *turn = alloc_zeroed(1, sizeof *turn), **end = &sequencer->first;
    *turn = (struct turn){.station = station, .record = *queued};
    for (; *end; end = &(*end)->next)
        turn->waits_for += take_turns(*end, turn);
    *end = turn;
    station->commands++;
    record_send(sequencer->stations->sink, queued);
}

static bool has_id(const struct turn *turn, const char *id)
{
    return !id || strcmp(turn->record.command.summary.id, id) == 0;
}

void sequencer_release(struct sequencer *sequencer, const char *id)
{
    for (struct turn *turn = sequencer->first; turn; turn = turn->next)
        turn->released |= has_id(turn, id);
}

static struct job *job_of(struct sequencer *sequencer, struct turn *turn, struct moment now)
{
    if (!turn->job)
        turn->job = job_create(sequencer->stations, turn->station, &turn->record, now);
    return turn->job;
}

void sequencer_cancel(struct sequencer *sequencer, const char *id, const char *why)
{
    for (struct turn *turn = sequencer->first; turn; turn = turn->next)
        if (has_id(turn, id))
            job_cancel(job_of(sequencer, turn, (struct moment){0}), why);
}

static void end_turn(struct sequencer *sequencer, struct turn **place, struct moment now)
{
    struct turn *turn = *place;
    struct station *station = turn->station;
    *place = turn->next;
    for (struct turn *later = turn->next; later; later = later->next)
        later->waits_for -= take_turns(turn, later);
    station->commands--;
    station->tracker.waiting = true;
    station->reapply_failed |= turn->record.command.summary.status != COMMAND_SUCCEEDED &&
                               command_is_automatic(&turn->record.command.summary);

    turn->record.command.finished_ms = now.wall_ms;
    struct record audit = record_audit(&turn->record);
    audit.event.view = station->tracker.status.view;
    record_send(sequencer->stations->sink, &audit);
    record_send(sequencer->stations->sink, &turn->record);
    job_free(turn->job);
    free(turn);
}

void sequencer_tick(struct sequencer *sequencer, struct moment now)
{
    /* One that another's end lets go starts after the next poll, which shows what that one did. */
    size_t started = 0;
    for (struct turn *turn = sequencer->first; turn && started < MOST_STARTS; turn = turn->next) {
        if (turn->released && turn->waits_for == 0 && !turn->job) {
            job_of(sequencer, turn, now);
            started++;
        }
    }
    for (struct turn **place = &sequencer->first; *place;) {
        if ((*place)->job && job_tick((*place)->job, now))
            end_turn(sequencer, place, now);
        else
            place = &(*place)->next;
    }
}

void sequencer_abandon(struct sequencer *sequencer, struct moment now)
{
    while (sequencer->first) {
        job_abandon(job_of(sequencer, sequencer->first, now), now);
        end_turn(sequencer, &sequencer->first, now);
    }
}
