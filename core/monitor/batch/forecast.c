#include "core/monitor/batch/forecast.h"

#include <stdlib.h>

#include "core/base/alloc.h"
#include "core/base/text.h"
#include "core/hal/regs/access/step_writes.h"
#include "core/hal/regs/decode.h"

void consent_add(struct consent *consent, const struct batch_host *host, size_t channel)
{
    if (!consent->channels)
        consent->channels = alloc_zeroed(host->plant->channel_count, sizeof *consent->channels);
    consent->channels[channel] =
        host->statuses[channel].protected ? CONSENT_ON_AIR : CONSENT_OFF_AIR;
}

bool consent_covers(const struct consent *consent, size_t channel, bool protected)
{
    enum consent_level needed = protected ? CONSENT_ON_AIR : CONSENT_OFF_AIR;
    return consent->everyone || (consent->channels && consent->channels[channel] >= needed);
}

void consent_free(struct consent *consent)
{
    free(consent->channels);
    *consent = (struct consent){0};
}

void forecast_start(struct forecast *forecast, const struct batch_host *host, size_t channel)
{
    forecast->channel = channel;
    host->last_read(host->context, channel, &forecast->read);
    forecast->settings = host->statuses[channel].details.settings;
}

static void apply_steps(struct forecast *forecast, const struct batch_host *host,
                        const struct dry_run *plan)
{
    const struct watched_channel *channel = &host->plant->channels[forecast->channel];
    const struct hal_map *map = channel->hardware.map;
    struct hal_write writes[HAL_MAX_REGISTERS];
    for (size_t i = 0; i < plan->procedure.count; i++)
        hal_step_apply(map, &plan->procedure.steps[i], forecast->read.words, writes);
    last_read_decode(&forecast->read, channel, &host->statuses[forecast->channel]);
    forecast->settings = hal_decode_settings(map->core, &forecast->read.values);
    for (enum hal_setting setting = 0; setting < HAL_LASTING_SETTINGS; setting++)
        if (hal_knows(&plan->request->given, setting) &&
            forecast->read.values.unknown_settings & HAL_ONE(setting))
            hal_set(&forecast->settings, setting, plan->request->given.of[setting]);
}

struct outlook forecast_command(struct forecast *forecast, const struct batch_host *host,
                                const struct hal_request *request, struct consent *consent)
{
    struct command_submission submission = {forecast->channel, *request, .dry_run = true};
    struct command_verdict verdict;
    host->submit(host->context, &submission, &forecast->read, &verdict);
    const struct impact *impact = &verdict.plan.impact;
    struct outlook outlook = {.outcome = verdict.outcome, .digest = impact->digest};
    TEXT_SET(outlook.refusal, "%s", verdict.sentence);
    outlook.writes = verdict.outcome == SUBMIT_PLANNED && verdict.plan.procedure.count;
    if (outlook.writes) {
        struct hal_settings before = forecast->settings;
        apply_steps(forecast, host, &verdict.plan);
        uint32_t changed = hal_settings_differ(&before, &forecast->settings);
        changed |= verdict.plan.procedure.write_only ? request->given.known : 0;
        outlook.before = hal_settings_only(&before, changed);
        outlook.after = hal_settings_only(&forecast->settings, changed);
        TEXT_SET(outlook.needs_force, "%s", impact->refusal);
    }
    for (size_t i = 0; outlook.writes && i < impact->affected.count; i++) {
        const struct affected *one = queue_at(&impact->affected, i);
        outlook.disturbs_only_its_transmitter = i == 0 && one->sides == HAL_TX;
        if (consent)
            consent_add(consent, host, one->channel);
    }
    command_verdict_free(&verdict);
    return outlook;
}
