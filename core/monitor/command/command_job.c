#include "core/monitor/command/command_job.h"

#include <inttypes.h>
#include <stdlib.h>

#include "core/base/alloc.h"
#include "core/base/text.h"
#include "core/monitor/command/drift.h"
#include "core/monitor/command/impact.h"
#include "core/monitor/command/runner.h"
#include "core/monitor/command/sweep.h"

/* A lock may outlast the change that will break it, so it must hold this long. */
#define SETTLE_NS (200 * NS_PER_MS)
#define LOCK_TIMEOUT_NS (2 * NS_PER_S)
#define DEVICE_TIMEOUT_NS (3 * NS_PER_S)
/* Only a device that answers can be put back, so after a write it gets much longer. */
#define UNDO_TIMEOUT_NS (60 * NS_PER_S)

struct command_job {
    struct device_channels *channels;
    struct monitored_channel *monitored;
    struct record *record;
    enum { PLANNING, STEPPING, CONFIRMING, DWELLING, FINISHED } phase;
    struct runner runner;
    struct queue affected;
    struct hal_values start; /* the signals before anything was written */
    struct hal_settings before;
    unsigned to_confirm; /* the sides that were up, and must be again */
    bool undoing;
    char failure[DETAIL_SIZE];
    int64_t last_seen_ns; /* when the device last answered */
    int64_t since_ns, steady_since_ns;
    uint64_t losses_seen;

    struct sweep sweep;
    bool trying; /* a setting of the sweep, and not yet the one to leave */
    struct sweep_trial trial;
    struct channel_totals counted_from;
};

static const struct channel_status *status_of(const struct command_job *job)
{
    return &job->monitored->tracker.status;
}

static struct command_summary *summary_of(const struct command_job *job)
{
    return &job->record->command.summary;
}

struct command_job *command_job_create(struct device_channels *channels,
                                       struct monitored_channel *monitored, struct record *record,
                                       struct moment now)
{
    struct command_job *job = alloc_zeroed(1, sizeof *job);
    job->channels = channels;
    job->monitored = monitored;
    job->record = record;
    job->runner.device = hal_device_of(channels->input);
    job->runner.channel = (size_t)(monitored - channels->all);
    job->last_seen_ns = now.mono_ns;
    return job;
}

void command_job_audit_neighbours(const struct command_job *job)
{
    for (size_t i = 1; i < job->affected.count; i++) {
        const struct affected *affected = queue_at(&job->affected, i);
        struct record audit = record_audit(job->record);
        audit.event.type = EVENT_DISTURBED;
        TEXT_SET(audit.channel, "%s", job->channels->plant->channels[affected->channel].setup.id);
        TEXT_SET(audit.event.detail, "the command was for %s; %s", job->record->channel,
                 affected->effect);
        record_send(job->channels->sink, &audit);
    }
}

void command_job_free(struct command_job *job)
{
    queue_free(&job->affected);
    free(job);
}

/* `change` is 1 as the work begins, and -1 as it ends. */
static void mark_affected(struct command_job *job, int change)
{
    for (size_t i = 0; i < job->affected.count; i++) {
        const struct affected *affected = queue_at(&job->affected, i);
        struct monitored_channel *monitored =
            device_channels_find(job->channels, affected->channel);
        monitored->commands += (unsigned)change;
        monitored_channel_mark_work(monitored, affected->sides, change);
    }
}

static void note_before_and_after(struct command_job *job)
{
    struct command_summary *summary = summary_of(job);
    const struct runner *runner = &job->runner;
    const struct hal_settings *after = &status_of(job)->details.settings;
    uint32_t shown = summary->request.given.known |
                     (after->known ? hal_settings_differ(&job->before, after) : 0);
    if (job->sweep.count)
        shown |= HAL_ONE(hal_swept_setting(summary->request.type));
    summary->before = hal_settings_only(&job->before, shown);
    summary->after = hal_settings_only(after, shown);
    if (runner->has_word) {
        uint32_t mask = runner->procedure.mask;
        hal_set(&summary->before, HAL_VALUE, (runner->original_word & mask) >> __builtin_ctz(mask));
        if (summary->status != COMMAND_FAILED)
            hal_set(&summary->after, HAL_VALUE, (runner->word & mask) >> __builtin_ctz(mask));
    }
}

static void finish(struct command_job *job, enum command_status status, const char *outcome)
{
    struct command *command = &job->record->command;
    command->summary.status = status;
    TEXT_SET(command->detail, "%s%s%s", job->failure, *job->failure && *outcome ? "; " : "",
             outcome);
    if (job->runner.procedure.write_only && job->runner.tried)
        text_append(command->detail, sizeof command->detail,
                    "; '%s' is write-only, and was not read back",
                    job->runner.procedure.write_only);
    if (status != COMMAND_SUCCEEDED)
        command->sweep.result = SWEEP_UNFINISHED;
    if (job->phase != PLANNING)
        note_before_and_after(job);
    for (size_t i = 1; i < job->affected.count && status == COMMAND_SUCCEEDED; i++)
        drift_accept(device_channels_find(
                         job->channels, ((struct affected *)queue_at(&job->affected, i))->channel),
                     job->channels->sink);
    if (status == COMMAND_SUCCEEDED)
        drift_learn(job->monitored, &command->summary, job->channels->sink);
    mark_affected(job, -1);
    job->phase = FINISHED;
}

/* An undo has been written. Where the old values were never known, it proves nothing. */
static void finish_undo(struct command_job *job, enum command_status status, const char *outcome)
{
    const struct runner *runner = &job->runner;
    const struct hal_channel_spec *spec = &job->monitored->channel->hardware;
    if (runner->blank) {
        char doubt[DETAIL_SIZE];
        const struct hal_register *reg = &spec->map->registers[__builtin_ctzll(runner->blank)];
        TEXT_SET(doubt,
                 "register 0x%02" PRIX32 " may be write-only; if so, all of it was overwritten, "
                 "and its old settings are lost",
                 hal_register_address(reg, spec->base));
        finish(job, COMMAND_FAILED, doubt);
        summary_of(job)->before = summary_of(job)->after = (struct hal_settings){0};
    } else if (runner->procedure.old_value_unknown && runner_has_changed(runner)) {
        finish(job, COMMAND_FAILED, "the old value is not known, so the shadow copy's was written");
    } else if (runner_is_irreversible(runner)) {
        finish(job, COMMAND_FAILED,
               "the timing controller keeps the new raster, as the old one is not known");
    } else {
        finish(job, status, outcome);
    }
}

static void fail(struct command_job *job, const char *why)
{
    if (job->undoing) {
        char outcome[DETAIL_SIZE];
        TEXT_SET(outcome, "undoing it %s", why);
        finish_undo(job, COMMAND_FAILED, outcome);
        return;
    }
    TEXT_SET(job->failure, "%s", why);
    job->undoing = true;
    job->trying = false;
    job->phase = STEPPING;
    runner_undo(&job->runner);
}

void command_job_cancel(struct command_job *job, const char *why)
{
    if (job->phase == PLANNING) {
        TEXT_SET(job->failure, "%s", why);
        finish(job, COMMAND_FAILED, "nothing was written");
    } else if (job->phase != FINISHED && !job->undoing) {
        fail(job, why);
    }
}

/* Each trial is planned from the signals at the start, so that its undo restores those. */
static void start_trial(struct command_job *job)
{
    enum hal_command_type type = summary_of(job)->request.type;
    struct hal_request request = {.type = hal_command_kinds[type].trials, .force = true};
    job->trial = (struct sweep_trial){0};
    job->trying = sweep_next(&job->sweep, &job->record->command.sweep, &job->trial.value);
    hal_set(&request.given, hal_swept_setting(type), job->trial.value);
    hal_plan_request(&job->monitored->channel->hardware, &request, &job->start,
                     &job->runner.procedure);
    runner_start(&job->runner);
    job->runner.tried = 1; /* an earlier trial may have left its value there */
    job->phase = STEPPING;
}

static const struct channel_status *status_in(const void *channels, size_t channel)
{
    return &device_channels_find(channels, channel)->tracker.status;
}

static unsigned sides_up(const struct command_job *job)
{
    const struct channel_status *status = status_of(job);
    return hal_channel_sides(&job->monitored->channel->hardware) &
           ((status->full_lock ? HAL_RX : 0) | (status->details.sending == SDI_YES ? HAL_TX : 0));
}

/* At the latest: a second round may not be needed. */
static void estimate_end(struct command_job *job, struct moment now)
{
    size_t left = job->sweep.count + SWEEP_SECOND_ROUND - job->record->command.sweep.count;
    int64_t settle_ms = SETTLE_NS / NS_PER_MS;
    job->record->command.expected_end_ms =
        now.wall_ms + (job->trying ? (int64_t)left * (job->sweep.dwell_ms + settle_ms) : 0) +
        settle_ms;
}

static void plan(struct command_job *job, struct moment now)
{
    const struct hal_request *request = &summary_of(job)->request;
    struct hal_procedure *procedure = &job->runner.procedure;
    hal_port_values(hal_device_port(job->runner.device, job->runner.channel), &job->start);
    hal_plan_request(&job->monitored->channel->hardware, request, &job->start, procedure);
    bool sweeps = hal_command_kinds[request->type].action == HAL_SWEEPS;
    if (sweeps && sweep_obstacle(status_of(job)))
        hal_procedure_refuse(procedure, "%s", sweep_obstacle(status_of(job)));
    const struct plant *plant = job->channels->plant;
    if (plant->devices[job->monitored->channel->device].hardware.access != HAL_CONTROL_ACCESS)
        hal_procedure_refuse(procedure, "the device does not have access = control");
    struct impact impact = impact_assess(plant, job->monitored->index, procedure,
                                         (struct status_source){status_in, job->channels});
    /* Only a person may override protection. */
    bool automatic = command_is_automatic(summary_of(job));
    if (impact.refusal[0] && (!request->force || (automatic && impact.on_air)))
        hal_procedure_refuse(procedure, "%s", impact.refusal);
    if (!impact_is_as_reviewed(&impact, request))
        hal_procedure_refuse(procedure, IMPACT_CHANGED_TEXT);
    if (procedure->refusal[0]) {
        queue_free(&impact.affected);
        command_job_cancel(job, procedure->refusal);
        return;
    }

    job->affected = impact.affected;
    mark_affected(job, 1);
    job->before = status_of(job)->details.settings;
    job->to_confirm = procedure->disturbs & sides_up(job);
    job->phase = STEPPING;
    runner_start(&job->runner);
    if (sweeps) {
        job->sweep = sweep_make(request, procedure);
        start_trial(job);
        estimate_end(job, now);
    }
    summary_of(job)->status = COMMAND_RUNNING;
    record_send(job->channels->sink, job->record);
}

static void start_counting(struct command_job *job, struct moment now)
{
    job->since_ns = job->steady_since_ns = now.mono_ns;
    job->counted_from = status_of(job)->totals;
}

static uint64_t at_most(uint64_t value, uint64_t limit)
{
    return value < limit ? value : limit;
}

static void end_trial(struct command_job *job, bool locked, struct moment now)
{
    const struct channel_totals *totals = &status_of(job)->totals, *from = &job->counted_from;
    struct sweep_table *table = &job->record->command.sweep;
    table->trials[table->count++] = (struct sweep_trial){
        job->trial.value,
        (uint32_t)at_most(totals->maintenance_errors - from->maintenance_errors, UINT32_MAX),
        (uint16_t)at_most((uint64_t)(now.mono_ns - job->since_ns) / NS_PER_MS, UINT16_MAX),
        (uint8_t)at_most(totals->maintenance_lock_losses - from->maintenance_lock_losses,
                         UINT8_MAX),
        locked};
    start_trial(job);
    estimate_end(job, now);
    record_send(job->channels->sink, job->record);
}

static void succeed(struct command_job *job)
{
    const struct hal_procedure *procedure = &job->runner.procedure;
    const struct sweep_table *table = &job->record->command.sweep;
    const char *outcome = "done; there was no lock before to confirm";
    if (job->to_confirm)
        outcome = job->to_confirm & HAL_RX ? "done; the input is locked again"
                                           : "done; the transmitter is sending again";
    if (job->to_confirm && procedure->drops_signal)
        outcome = "done; this rules out the present signal";
    if (!procedure->disturbs)
        outcome = procedure->count ? "done" : "done; there was nothing to change";
    if (table->result == SWEEP_INCONCLUSIVE)
        outcome = "inconclusive; the old setting stays";
    char noted[DETAIL_SIZE], applied[DETAIL_SIZE];
    if (procedure->note && procedure->count) {
        TEXT_SET(noted, "%s; %s", outcome, procedure->note);
        outcome = noted;
    }
    TEXT_SET(applied, "applied %" PRIu32 ", which beats %" PRIu32 " with a confidence of %s",
             job->trial.value, job->sweep.values[0],
             hal_value_text(HAL_CONFIDENCE, table->confidence).text);
    finish(job, COMMAND_SUCCEEDED, table->result == SWEEP_APPLIED ? applied : outcome);
}

static void settled(struct command_job *job, struct moment now)
{
    const char *slipped = runner_overwritten_signal(&job->runner);
    if (slipped) {
        char why[DETAIL_SIZE];
        TEXT_SET(why, "did not last: %s changed again", slipped);
        fail(job, why);
    } else if (job->undoing) {
        finish_undo(job, COMMAND_ROLLED_BACK, "the old settings are back");
    } else if (job->trying) {
        job->phase = DWELLING;
        start_counting(job, now);
    } else {
        succeed(job);
    }
}

static void confirm(struct command_job *job, struct moment now)
{
    bool ruled_out = job->runner.procedure.drops_signal && !job->undoing;
    unsigned down = ruled_out ? 0 : job->to_confirm & ~sides_up(job);
    uint64_t losses = status_of(job)->totals.maintenance_lock_losses;
    if (down || (losses != job->losses_seen && job->to_confirm && !ruled_out))
        job->steady_since_ns = now.mono_ns;
    job->losses_seen = losses;
    if (now.mono_ns - job->steady_since_ns >= SETTLE_NS || !job->runner.procedure.disturbs)
        settled(job, now);
    else if (now.mono_ns - job->since_ns < LOCK_TIMEOUT_NS + (down ? 0 : SETTLE_NS))
        return;
    else if (job->undoing)
        finish_undo(job, COMMAND_ROLLED_BACK, "the old settings are back, but the signal is not");
    else if (job->trying)
        end_trial(job, false, now);
    else
        fail(job, (down ? down : job->to_confirm) & HAL_RX
                      ? "the input did not lock again within 2 s"
                      : "the transmitter did not send again within 2 s");
}

static void step(struct command_job *job, struct moment now)
{
    enum runner_state state = runner_tick(&job->runner, now);
    if (state == RUNNER_FAILED) {
        fail(job, job->runner.failure);
    } else if (state == RUNNER_DONE && job->undoing && !runner_has_changed(&job->runner)) {
        finish_undo(job, COMMAND_FAILED, "");
    } else if (state == RUNNER_DONE) {
        job->phase = CONFIRMING;
        start_counting(job, now);
    }
}

static void wait_for_device(struct command_job *job, struct moment now)
{
    int64_t away_ns = now.mono_ns - job->last_seen_ns;
    if (away_ns >= DEVICE_TIMEOUT_NS)
        command_job_cancel(job, "the device is unreachable");
    if (away_ns >= UNDO_TIMEOUT_NS)
        finish(job, COMMAND_FAILED, "its registers may be left part-way");
}

bool command_job_tick(struct command_job *job, struct moment now)
{
    if (job->phase == FINISHED)
        return true;
    if (!hal_device_is_current(job->runner.device, job->runner.channel)) {
        /* A trial that was not watched all through proves nothing. */
        if (job->trying && channel_live_state(status_of(job)) == STATE_UNREACHABLE)
            fail(job, "the device is unreachable");
        wait_for_device(job, now);
        return job->phase == FINISHED;
    }
    job->last_seen_ns = now.mono_ns;
    if (job->phase == PLANNING)
        plan(job, now);
    if (job->phase == STEPPING)
        step(job, now);
    else if (job->phase == CONFIRMING)
        confirm(job, now);
    else if (job->phase == DWELLING &&
             now.mono_ns - job->since_ns >= job->sweep.dwell_ms * NS_PER_MS)
        end_trial(job, status_of(job)->full_lock, now);
    return job->phase == FINISHED;
}

void command_job_abandon(struct command_job *job, struct moment now)
{
    command_job_cancel(job, "the daemon stopped");
    if (job->phase != FINISHED)
        finish(job, COMMAND_FAILED,
               runner_abandon(&job->runner, now) ? "the undo was written, but not read back"
                                                 : "its registers may be left part-way");
}
