#include "core/monitor/command/submit.h"

#include "core/base/text.h"

/* Is false, for a check to return. */
#define REFUSE(verdict, why, ...)                                                                  \
    ((verdict)->outcome = (why), TEXT_SET((verdict)->sentence, __VA_ARGS__), false)

bool command_is_supported(const struct watched_channel *channel, enum hal_command_type type,
                          struct command_verdict *verdict)
{
    struct hal_lack lack = hal_command_lack(&channel->hardware, type);
    if (lack.text[0])
        return REFUSE(verdict, SUBMIT_UNSUPPORTED, "%s is not supported on '%s': %s.",
                      hal_command_kinds[type].name, channel->setup.id, lack.text);
    return true;
}

static bool check_channel(const struct command_context *context, size_t index,
                          struct command_verdict *verdict)
{
    const struct watched_channel *channel = &context->plant->channels[index];
    const struct device_setup *device = &context->plant->devices[channel->device];
    if (device->hardware.access != HAL_CONTROL_ACCESS)
        return REFUSE(verdict, SUBMIT_NO_ACCESS,
                      "The device '%s' has access = %s. Commands need access = control.",
                      device->id, hal_access_names[device->hardware.access]);
    if (context->statuses[index].watch == WATCH_OFF)
        return REFUSE(verdict, SUBMIT_NOT_WATCHED,
                      "The channel '%s' has watch = off, so no command could be verified.",
                      channel->setup.id);
    if (channel_live_state(&context->statuses[index]) == STATE_UNREACHABLE)
        return REFUSE(verdict, SUBMIT_UNREACHABLE,
                      "The device '%s' is unreachable, so nothing is written to it.", device->id);
    return true;
}

static bool check_daemon(const struct command_context *context, size_t ahead,
                         struct command_verdict *verdict)
{
    if (ahead >= MAX_COMMANDS_PER_CHANNEL ||
        command_list_unfinished(context->commands, NULL) >= MAX_COMMANDS)
        return REFUSE(verdict, SUBMIT_TOO_MANY,
                      "Too many commands are waiting: at most %d for a channel, and %d in all.",
                      MAX_COMMANDS_PER_CHANNEL, MAX_COMMANDS);
    if (context->stopping)
        return REFUSE(verdict, SUBMIT_STOPPING, "The daemon is stopping.");
    if (context->reloading)
        return REFUSE(verdict, SUBMIT_RELOADING, SUBMIT_RELOADING_TEXT);
    return true;
}

static bool check_plan(struct command_verdict *verdict)
{
    const struct dry_run *plan = &verdict->plan;
    const char *name = hal_command_kinds[plan->request->type].name;
    if (plan->procedure.refusal[0])
        return REFUSE(verdict, SUBMIT_IMPOSSIBLE, "%s cannot be done: %s.", name,
                      plan->procedure.refusal);
    if (plan->obstacle)
        return REFUSE(verdict, SUBMIT_OBSTRUCTED, "%s cannot be done: %s.", name, plan->obstacle);
    return true;
}

static bool check_protection(const struct command_context *context, struct command_verdict *verdict)
{
    const struct dry_run *plan = &verdict->plan;
    const char *why = plan->impact.refusal;
    if (!impact_is_as_reviewed(&plan->impact, plan->request))
        return REFUSE(verdict, SUBMIT_NEEDS_FORCE, "Nothing was done: " IMPACT_CHANGED_TEXT ".");
    if (!*why && context->protection_unknown)
        why = "the history, which says what is protected, has not been opened";
    if (*why && !plan->request->force)
        return REFUSE(verdict, SUBMIT_NEEDS_FORCE, "%s is refused unless forced: %s.",
                      hal_command_kinds[plan->request->type].name, why);
    return true;
}

void command_submit(const struct command_context *context,
                    const struct command_submission *submission, int64_t now_ms,
                    struct command_verdict *verdict)
{
    const struct watched_channel *channel = &context->plant->channels[submission->channel];
    size_t ahead = command_list_unfinished(context->commands, channel->setup.id);
    *verdict =
        (struct command_verdict){.outcome = submission->dry_run ? SUBMIT_PLANNED : SUBMIT_ACCEPTED,
                                 .plan = {.plant = context->plant,
                                          .channel = submission->channel,
                                          .request = &submission->request,
                                          .read = context->read}};
    if (!command_is_supported(channel, submission->request.type, verdict) ||
        !check_channel(context, submission->channel, verdict) ||
        !check_daemon(context, ahead, verdict))
        return;
    dry_run_plan(&verdict->plan, context->statuses);
    /* Behind other commands, what can be done is known only when its turn comes. Every command is
     * checked again then. */
    if ((submission->dry_run || !ahead) && !check_plan(verdict))
        return;
    if (submission->dry_run || !check_protection(context, verdict))
        return;

    verdict->record = record_make(RECORD_COMMAND, channel->setup.id, now_ms);
    struct command *command = &verdict->record.command;
    command->created_ms = now_ms;
    command->summary.request = submission->request;
    TEXT_SET(command->summary.id, "%s", submission->id);
    TEXT_SET(command->summary.by, "%s", submission->by);
    command_list_put(context->commands, &verdict->record);
    context->run(context->context, submission->channel, &verdict->record);
}

void command_verdict_free(struct command_verdict *verdict)
{
    dry_run_free(&verdict->plan);
}
