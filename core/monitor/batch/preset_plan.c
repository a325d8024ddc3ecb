#include "core/monitor/batch/preset_plan.h"

#include <glib.h>
#include <stdlib.h>
#include <string.h>

#include "core/base/alloc.h"
#include "core/base/text.h"
#include "core/sdi/vpid.h"

const char *const step_status_names[STEP_STATUSES] = {"planned", "running", "done",
                                                      "failed",  "undone",  "not_undone"};

/* All that a preset's rules ask of one channel. */
struct wish {
    const struct preset_value *of[PRESET_KEYS]; /* the last of each key */
    struct hal_settings settings;
    enum sdi_transfer transfer;
};

struct planner {
    const struct batch_host *host;
    struct preset_plan plan;
    GChecksum *checksum;
};

static void add_rule(struct wish *wish, const struct preset_value *value)
{
    wish->of[value->key] = value;
    if (hal_knows(&value->settings, HAL_FORMAT)) /* an earlier line's level was for its format */
        wish->settings =
            hal_settings_only(&wish->settings, ~hal_command_kinds[HAL_SET_TX_FORMAT].takes);
    for (enum hal_setting setting = 0; setting < HAL_LASTING_SETTINGS; setting++)
        if (hal_knows(&value->settings, setting))
            hal_set(&wish->settings, setting, value->settings.of[setting]);
    wish->transfer = value->transfer ? value->transfer : wish->transfer;
}

static struct wish *gather_wishes(const struct preset *preset, const struct plant *plant)
{
    struct wish *wishes = alloc_zeroed(plant->channel_count, sizeof *wishes);
    for (const struct preset_rule *rule = preset->rules; rule < preset->rules + preset->rule_count;
         rule++) {
        if (!rule->group)
            add_rule(&wishes[rule->channel], rule->value);
        for (size_t i = 0; rule->group && i < plant->channel_count; i++) {
            const struct watched_channel *channel = &plant->channels[i];
            if (channel_in_group(&channel->setup, rule->group) &&
                (rule->value->key != PRESET_TRANSMIT ||
                 hal_channel_sides(&channel->hardware) & HAL_TX))
                add_rule(&wishes[i], rule->value);
        }
    }
    return wishes;
}

static void add_step(struct planner *planner, struct preset_step *step, uint32_t impact)
{
    TEXT_SET(step->channel_id, "%s", host_channel_id(planner->host, step->channel));
    if (step->listed && planner->host->statuses[step->channel].protected && !step->needs_force)
        step->needs_force =
            alloc_printf("it would change '%s', which is protected", step->channel_id);
    if (step->listed) {
        consent_add(&planner->plan.consent, planner->host, step->channel);
        g_autofree char *line = g_strdup_printf("%s %s %s %d %u\n", step->channel_id, step->key,
                                                step->to, step->needs_force != NULL, impact);
        g_checksum_update(planner->checksum, (const guchar *)line, -1);
    }
    queue_push(&planner->plan.steps, step);
}

static char *edit_text(const struct channel_edit *edit)
{
    if (edit->kind == EDIT_WATCH)
        return alloc_printf("%s%s", channel_watch_names[arming_watch(edit->arming)],
                            edit->arming.disarmed_by ? ", with its group" : "");
    return alloc_string(edit->kind == EDIT_EXPECT ? expectation_text(&edit->expect, ", ").text
                                                  : edit->source);
}

static void plan_edit(struct planner *planner, size_t channel, const struct preset_value *value)
{
    const struct batch_host *host = planner->host;
    const struct channel_status *status = &host->statuses[channel];
    if (!value)
        return;
    struct preset_step step = {.channel = channel, .key = preset_key_names[value->key]};
    if (value->key == PRESET_WATCH) {
        step.edit = (struct channel_edit){EDIT_WATCH, .arming.own = value->watch};
        step.undo = (struct channel_edit){EDIT_WATCH, .arming = status->arming};
    } else if (value->key == PRESET_EXPECT) {
        step.edit = (struct channel_edit){EDIT_EXPECT, .expect = value->expect};
        step.undo = (struct channel_edit){EDIT_EXPECT, .expect = status->expect};
    } else {
        step.edit.kind = step.undo.kind = EDIT_SOURCE;
        TEXT_SET(step.edit.source, "%s", value->text);
        TEXT_SET(step.undo.source, "%s", host->source(host->context, channel));
    }
    step.from = edit_text(&step.undo);
    step.to = edit_text(&step.edit);
    step.listed = strcmp(step.from, step.to) != 0;
    add_step(planner, &step, 0);
}

bool preset_step_request(const struct preset_step *step, const struct hal_settings *settings,
                         struct hal_request *request)
{
    *request = step->request;
    if (!step->transfer)
        return true;
    uint32_t vpid = hal_setting_or(&request->given, HAL_VPID, settings->of[HAL_VPID]);
    const struct sdi_payload *payload = sdi_vpid_decode(vpid).payload;
    hal_set(&request->given, HAL_VPID, sdi_vpid_with_transfer(vpid, step->transfer - SDI_SDR));
    return payload && payload->standard != SDI_SD &&
           hal_setting_or(&request->given, HAL_INSERT_VPID,
                          hal_setting_or(settings, HAL_INSERT_VPID, true));
}

/* A VPID is hard to read, so what it says of the transfer characteristic is spelled out. */
static char *settings_text(const struct hal_settings *settings)
{
    const char *transfer = sdi_vpid_decode(settings->of[HAL_VPID]).transfer;
    return alloc_printf("%s%s%s", hal_settings_text(settings).text, transfer ? " transfer=" : "",
                        transfer ? transfer : "");
}

static char *request_text(const struct preset_step *step)
{
    const struct hal_settings *given = &step->request.given;
    if (!step->transfer)
        return settings_text(given);
    return alloc_printf("%s%stransfer=%s", hal_settings_text(given).text, given->known ? " " : "",
                        sdi_transfer_names[step->transfer]);
}

/* `forecast` is NULL for a channel that is not read until the preset has armed it. */
static void plan_command(struct planner *planner, struct preset_step *step,
                         struct forecast *forecast)
{
    struct outlook outlook = {.outcome = SUBMIT_PLANNED};
    struct hal_request request;
    if (forecast) {
        bool has_vpid = preset_step_request(step, &forecast->settings, &request);
        outlook = forecast_command(forecast, planner->host, &request, &planner->plan.consent);
        if (!has_vpid && outlook.outcome == SUBMIT_PLANNED)
            outlook = (struct outlook){
                SUBMIT_IMPOSSIBLE, .refusal = "'transfer' cannot be set: " PRESET_NO_VPID_TEXT "."};
    }
    bool refused = outlook.outcome != SUBMIT_PLANNED;
    if (refused && planner->plan.outcome == SUBMIT_PLANNED)
        planner->plan.outcome = outlook.outcome;
    step->listed = !forecast || refused || outlook.writes;
    step->from = outlook.before.known ? settings_text(&outlook.before) : NULL;
    step->to = outlook.after.known ? settings_text(&outlook.after) : request_text(step);
    step->needs_force = outlook.needs_force[0] ? alloc_string(outlook.needs_force) : NULL;
    step->detail = refused ? alloc_string(outlook.refusal) : NULL;
    add_step(planner, step, outlook.digest);
}

static void plan_commands(struct planner *planner, size_t channel, const struct wish *wish)
{
    const struct batch_host *host = planner->host;
    const struct preset_value *watch = wish->of[PRESET_WATCH];
    bool arms = watch && watch->watch != WATCH_OFF;
    bool unread = arms && host->statuses[channel].watch == WATCH_OFF;
    struct forecast forecast;
    forecast_start(&forecast, host, channel);
    if (arms)
        plan_edit(planner, channel, watch);
    for (enum hal_command_type type = 0; type < HAL_COMMAND_TYPES; type++) {
        struct preset_step step = {
            .channel = channel,
            .key = hal_command_kinds[type].name,
            .is_command = true,
            .request = {type,
                        .given = hal_settings_only(&wish->settings, hal_command_kinds[type].takes)},
            .transfer = type == HAL_SET_TX_INSERTION ? wish->transfer : SDI_TRANSFER_NONE};
        if (step.request.given.known || step.transfer)
            plan_command(planner, &step, unread ? NULL : &forecast);
    }
    plan_edit(planner, channel, wish->of[PRESET_EXPECT]); /* before the new format can alarm */
}

/* Only commands can fail, so they go first, and a channel is disarmed only after them all. */
static void plan_all(struct planner *planner, const struct wish *wishes)
{
    size_t count = planner->host->plant->channel_count;
    for (size_t i = 0; i < count; i++)
        if (wishes[i].of[PRESET_TRANSMIT])
            plan_commands(planner, i, &wishes[i]);
    for (size_t i = 0; i < count; i++) {
        const struct preset_value *const *of = wishes[i].of;
        if (!of[PRESET_TRANSMIT])
            plan_edit(planner, i, of[PRESET_EXPECT]);
        plan_edit(planner, i, of[PRESET_SOURCE]);
        if (of[PRESET_WATCH] && (!of[PRESET_TRANSMIT] || of[PRESET_WATCH]->watch == WATCH_OFF))
            plan_edit(planner, i, of[PRESET_WATCH]);
    }
}

struct preset_plan preset_plan_make(const struct preset *preset, const struct batch_host *host)
{
    struct planner planner = {host,
                              {.steps = QUEUE_OF(struct preset_step), .outcome = SUBMIT_PLANNED},
                              g_checksum_new(G_CHECKSUM_SHA256)};
    struct preset_plan *plan = &planner.plan;
    struct wish *wishes = gather_wishes(preset, host->plant);
    plan_all(&planner, wishes);
    free(wishes);
    uint32_t words[8];
    g_checksum_get_digest(planner.checksum, (guint8 *)words, &(gsize){sizeof words});
    g_checksum_free(planner.checksum);
    plan->digest = words[0] | 1;
    for (size_t i = plan->steps.count; i-- > 0;) {
        const struct preset_step *step = queue_at(&plan->steps, i);
        plan->refused = step->detail ? step : plan->refused;
        plan->needs_force = step->needs_force ? step : plan->needs_force;
    }
    return *plan;
}

void preset_plan_free(struct preset_plan *plan)
{
    for (size_t i = 0; i < plan->steps.count; i++) {
        struct preset_step *step = queue_at(&plan->steps, i);
        free(step->from);
        free(step->to);
        free(step->needs_force);
        free(step->detail);
    }
    queue_free(&plan->steps);
    consent_free(&plan->consent);
}
