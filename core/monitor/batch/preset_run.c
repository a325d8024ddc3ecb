#include "core/monitor/batch/preset_run.h"

#include <stdlib.h>

#include "core/base/alloc.h"
#include "core/base/text.h"

/* For the first reading of a channel that has just been armed. */
#define FIRST_READING_NS (3 * NS_PER_S)

/* A transmitter as it was before the run, and what the run may have changed of that. */
struct touched {
    struct hal_settings before;
    uint32_t scope;
    uint32_t unknown; /* settings that were changed from a value that could not be read */
    struct restore restore;
};

static struct preset_step *step_at(const struct preset_run *run, size_t at)
{
    return queue_at(&run->plan.steps, at);
}

static struct touched *touched_of(const struct preset_run *run, size_t channel)
{
    for (size_t i = 0; i < run->restores.count; i++) {
        struct touched *touched = queue_at(&run->restores, i);
        if (touched->restore.channel == channel)
            return touched;
    }
    return NULL;
}

static void audit(const struct preset_run *run, const struct batch_host *host, const char *channel,
                  const char *what, const char *detail)
{
    struct record record = record_event(EVENT_PRESET, channel, host->now.wall_ms);
    TEXT_SET(record.event.command.by, "%s", run->sender.by);
    TEXT_SET(record.event.detail, "%s %s: %s", run->preset, what, detail);
    host->keep(host->context, &record);
}

static struct hal_text count_changes(const struct preset_run *run)
{
    size_t count = 0;
    for (size_t i = 0; i < run->plan.steps.count; i++)
        count += step_at(run, i)->listed;
    struct hal_text text;
    TEXT_SET(text.text, "%zu change%s%s", count, count == 1 ? "" : "s",
             run->forced ? ", forced" : "");
    return text;
}

struct preset_run *preset_run_start(const struct preset *preset, struct preset_plan plan,
                                    const struct batch_host *host, const char *id, const char *by,
                                    bool forced)
{
    struct preset_run *run = alloc_zeroed(1, sizeof *run);
    *run = (struct preset_run){.forced = forced && plan.needs_force,
                               .status = COMMAND_RUNNING,
                               .created_ms = host->now.wall_ms,
                               .plan = plan,
                               .restores = QUEUE_OF(struct touched)};
    TEXT_SET(run->id, "%s", id);
    TEXT_SET(run->preset, "%s", preset->id);
    TEXT_SET(run->sender.by, "%s", by);
    if (forced) {
        run->sender.consent = plan.consent;
        run->plan.consent = (struct consent){0};
    }
    for (size_t i = 0; i < plan.steps.count; i++) {
        const struct preset_step *step = step_at(run, i);
        if (step->is_command && !touched_of(run, step->channel))
            queue_push(&run->restores,
                       &(struct touched){host->statuses[step->channel].details.settings,
                                         .restore.channel = step->channel});
    }
    audit(run, host, NULL, "started", count_changes(run).text);
    return run;
}

static void set_status(struct preset_step *step, enum step_status status, const char *detail)
{
    step->status = status;
    step->listed = true;
    free(step->detail);
    step->detail = detail ? alloc_string(detail) : NULL;
}

static void turn_round(struct preset_run *run, const char *channel, const char *why)
{
    if (!run->detail[0])
        TEXT_SET(run->detail, "%s%s%s", channel, *channel ? ": " : "", why);
    run->undoing = true;
    run->at = run->plan.steps.count;
}

static void fail(struct preset_run *run, struct preset_step *step, const char *why)
{
    set_status(step, STEP_FAILED, why);
    turn_round(run, step->channel_id, why);
}

/* A command cannot be verified on a channel that is not read. */
static bool must_wait(const struct batch_host *host, size_t channel,
                      const struct channel_edit *edit)
{
    return edit->kind == EDIT_WATCH && arming_watch(edit->arming) == WATCH_OFF &&
           host->has_commands(host->context, channel);
}

/* Each of these three returns whether the step is over. */
static bool make_edit(struct preset_run *run, const struct batch_host *host,
                      struct preset_step *step)
{
    if (!step->listed)
        return true;
    if (must_wait(host, step->channel, &step->edit))
        return false;
    if (host->statuses[step->channel].protected &&
        !consent_covers(&run->sender.consent, step->channel, true)) {
        fail(run, step, "it has been marked as protected since the preset began");
        return false;
    }
    if (step->edit.kind == EDIT_WATCH)
        run->armed_ns = host->now.mono_ns;
    host->edit(host->context, step->channel, &step->edit, run->sender.by);
    step->status = STEP_DONE;
    return true;
}

static bool end_command(struct preset_run *run, const struct batch_host *host,
                        struct preset_step *step)
{
    if (sent_command_is_busy(&run->sent, host))
        return false;
    if (run->sent.failure[0]) {
        fail(run, step, run->sent.failure);
        return false;
    }
    struct touched *touched = touched_of(run, step->channel);
    touched->restore.commanded |= step->request.given.known;
    touched->unknown |= step->request.given.known & ~touched->before.known &
                        host->statuses[step->channel].details.not_read_back;
    step->status = STEP_DONE;
    return true;
}

static bool send_command(struct preset_run *run, const struct batch_host *host,
                         struct preset_step *step)
{
    const struct hal_settings *settings = &host->statuses[step->channel].details.settings;
    struct touched *touched = touched_of(run, step->channel);
    if (!settings->known && host->now.mono_ns - run->armed_ns < FIRST_READING_NS)
        return false;
    if (!touched->before.known && !touched->scope)
        touched->before = *settings;
    struct hal_request request;
    if (settings->known && !preset_step_request(step, settings, &request)) {
        fail(run, step, PRESET_NO_VPID_TEXT);
        return false;
    }
    if (settings->known)
        step->request = request;
    sent_command_start(&run->sent, host, &run->sender, step->channel, &step->request, false);
    if (run->sent.id[0]) {
        touched->scope |= restore_scope(&step->request);
        set_status(step, STEP_RUNNING, NULL);
    } else if (run->sent.failure[0]) {
        fail(run, step, run->sent.failure);
    } else {
        step->listed = false; /* an earlier step has seen to it */
        return true;
    }
    return false;
}

/* Transmitters share clocks, so a later step may have taken an earlier one's setting away. */
static void verify_commands(struct preset_run *run, const struct batch_host *host)
{
    for (size_t i = 0; i < run->plan.steps.count && !run->undoing; i++) {
        const struct preset_step *step = step_at(run, i);
        if (!step->is_command)
            continue;
        const struct hal_settings *now = &host->statuses[step->channel].details.settings;
        uint32_t lost = step->request.given.known & hal_settings_differ(&step->request.given, now);
        if (hal_knows(&step->request.given, HAL_FORMAT)) { /* which may be known only by the VPID */
            bool fractional = sdi_formats[step->request.given.of[HAL_FORMAT]].rate.fractional;
            bool sd = now->of[HAL_STANDARD] == SDI_SD;
            lost &= hal_knows(now, HAL_FORMAT) ? UINT32_MAX : ~HAL_ONE(HAL_FORMAT);
            if (!sd && hal_setting_or(now, HAL_FRACTIONAL, fractional) != fractional)
                lost |= HAL_ONE(HAL_FORMAT);
        }
        struct hal_settings gone = hal_settings_only(&step->request.given, lost);
        char why[NOTE_SIZE];
        TEXT_SET(why, "%s did not last to the end of the preset", hal_settings_text(&gone).text);
        if (lost)
            turn_round(run, step->channel_id, why);
    }
}

static bool is_last_command(const struct preset_run *run)
{
    for (size_t i = run->at + 1; i < run->plan.steps.count; i++)
        if (step_at(run, i)->is_command)
            return false;
    return true;
}

static void go_forward(struct preset_run *run, const struct batch_host *host)
{
    while (!run->undoing && run->at < run->plan.steps.count) {
        struct preset_step *step = step_at(run, run->at);
        bool over = step->status == STEP_RUNNING ? end_command(run, host, step)
                    : run->detail[0]             ? false
                    : step->is_command           ? send_command(run, host, step)
                                                 : make_edit(run, host, step);
        if (run->detail[0] && step->status != STEP_RUNNING) /* it was cancelled */
            turn_round(run, "", "");
        else if (!over)
            return;
        else if (step->is_command && is_last_command(run))
            verify_commands(run, host);
        run->at += !run->undoing;
    }
}

/* Returns whether it is over. */
static bool undo_step(struct preset_run *run, const struct batch_host *host,
                      struct preset_step *step)
{
    if (step->is_command) {
        struct touched *touched = touched_of(run, step->channel);
        touched->restore.target = hal_settings_only(&touched->before, touched->scope);
        return restore_tick(&touched->restore, host, &run->sender);
    }
    if (step->status != STEP_DONE)
        return true;
    if (must_wait(host, step->channel, &step->undo)) {
        if (host->out_of_time)
            set_status(step, STEP_NOT_UNDONE, "the daemon stopped");
        return host->out_of_time;
    }
    host->edit(host->context, step->channel, &step->undo, run->sender.by);
    step->status = STEP_UNDONE;
    return true;
}

/* Judged just after its own undo, as the channel may next be disarmed and show nothing. */
static void judge_undo(struct preset_run *run, const struct batch_host *host,
                       struct preset_step *step)
{
    const struct touched *touched = touched_of(run, step->channel);
    struct restore own = touched->restore;
    own.target = hal_settings_only(&own.target, restore_scope(&step->request));
    char why[NOTE_SIZE] = "its old value could not be read";
    if (step->status != STEP_DONE && step->status != STEP_FAILED)
        return;
    if (!restore_is_whole(&own, host, why) || touched->unknown & step->request.given.known)
        set_status(step, STEP_NOT_UNDONE, why);
    else if (step->status == STEP_DONE)
        step->status = STEP_UNDONE;
}

static void finish(struct preset_run *run, const struct batch_host *host)
{
    static const char *const outcomes[COMMAND_STATUSES] = {[COMMAND_SUCCEEDED] = "applied",
                                                           [COMMAND_ROLLED_BACK] = "rolled back",
                                                           [COMMAND_FAILED] = "failed"};
    run->status = run->undoing ? COMMAND_ROLLED_BACK : COMMAND_SUCCEEDED;
    run->finished_ms = host->now.wall_ms;
    for (size_t i = 0; i < run->plan.steps.count; i++) {
        const struct preset_step *step = step_at(run, i);
        if (step->status != STEP_NOT_UNDONE)
            continue;
        text_append(run->detail, sizeof run->detail, "%s %s on %s",
                    run->status == COMMAND_FAILED ? "," : "; not undone:", step->key,
                    step->channel_id);
        run->status = COMMAND_FAILED;
        audit(run, host, step->channel_id, "was not undone", step->detail);
    }
    if (run->status == COMMAND_ROLLED_BACK)
        text_append(run->detail, sizeof run->detail, "; all is as it was");
    if (run->status == COMMAND_SUCCEEDED)
        TEXT_SET(run->detail, "%s", count_changes(run).text);
    audit(run, host, NULL, outcomes[run->status], run->detail);
    queue_free(&run->restores);
    consent_free(&run->sender.consent);
}

void preset_run_tick(struct preset_run *run, const struct batch_host *host)
{
    if (command_is_finished(run->status))
        return;
    go_forward(run, host);
    for (; run->undoing && run->at; run->at--) {
        struct preset_step *step = step_at(run, run->at - 1);
        if (!undo_step(run, host, step))
            return;
        if (step->is_command)
            judge_undo(run, host, step);
    }
    if (run->undoing || run->at == run->plan.steps.count)
        finish(run, host);
}

void preset_run_cancel(struct preset_run *run, const struct batch_host *host, const char *by,
                       const char *why)
{
    if (command_is_finished(run->status) || run->detail[0])
        return;
    TEXT_SET(run->detail, "%s", why);
    sent_command_cancel(&run->sent, host, by);
}

bool preset_run_commands(const struct preset_run *run, size_t channel)
{
    return touched_of(run, channel);
}

void preset_run_free(struct preset_run *run)
{
    preset_plan_free(&run->plan);
    queue_free(&run->restores);
    consent_free(&run->sender.consent);
    free(run);
}
