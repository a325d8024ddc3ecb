#include "core/monitor/batch/sent_command.h"

#include <string.h>

#include "core/base/text.h"

static bool is_covered(const struct consent *consent, const struct impact *impact)
{
    for (size_t i = 0; i < impact->affected.count; i++) {
        const struct affected *one = queue_at(&impact->affected, i);
        if (!consent_covers(consent, one->channel, one->protected))
            return false;
    }
    return true;
}

void sent_command_start(struct sent_command *sent, const struct batch_host *host,
                        const struct batch_sender *sender, size_t channel,
                        const struct hal_request *request, bool anyway)
{
    *sent = (struct sent_command){.channel = channel};
    struct command_submission submission = {channel, *request, .by = sender->by, .dry_run = true};
    struct command_verdict verdict;
    struct last_read read;
    host->last_read(host->context, channel, &read);
    host->submit(host->context, &submission, &read, &verdict);
    if (verdict.outcome == SUBMIT_PLANNED && (anyway || verdict.plan.procedure.count)) {
        const struct impact *impact = &verdict.plan.impact;
        submission.dry_run = false;
        submission.request.force = impact->refusal[0] && is_covered(&sender->consent, impact);
        submission.request.reviewed = submission.request.force ? impact->digest : 0;
        command_verdict_free(&verdict);
        host->submit(host->context, &submission, &read, &verdict);
    }
    if (verdict.outcome == SUBMIT_ACCEPTED)
        TEXT_SET(sent->id, "%s", submission.id);
    size_t length = strlen(verdict.sentence);
    TEXT_SET(sent->failure, "%.*s", length ? (int)length - 1 : 0, verdict.sentence);
    command_verdict_free(&verdict);
}

bool sent_command_is_busy(struct sent_command *sent, const struct batch_host *host)
{
    if (!sent->id[0])
        return false;
    const struct command *command = host->command(host->context, sent->id);
    if (command && !command_is_finished(command->summary.status) && !host->out_of_time)
        return true;
    if (!command || !command_is_finished(command->summary.status))
        TEXT_SET(sent->failure, "the outcome of the command %s is not known", sent->id);
    else if (command->summary.status != COMMAND_SUCCEEDED)
        TEXT_SET(sent->failure, "%s: %s", command_type_name(&command->summary), command->detail);
    sent->id[0] = '\0';
    return false;
}

void sent_command_cancel(struct sent_command *sent, const struct batch_host *host, const char *by)
{
    if (sent->id[0] && !sent->cancelled)
        host->cancel(host->context, sent->channel, sent->id, by);
    sent->cancelled = true;
}
