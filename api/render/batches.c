#include "api/render/batches.h"

#include <inttypes.h>

#include "api/render/render.h"

static const char *if_any(const char *text)
{
    return *text ? text : NULL;
}

json_t *render_preset(const struct plant *plant, const struct preset *preset)
{
    json_t *rules = json_array();
    for (const struct preset_rule *rule = preset->rules; rule < preset->rules + preset->rule_count;
         rule++)
        json_array_append_new(
            rules,
            json_pack("{ss ss? ss? ss}", "key", preset_key_names[rule->value->key], "channel",
                      rule->group ? NULL : plant->channels[rule->channel].setup.id, "group",
                      rule->group, "value", rule->value->text));
    return json_pack("{ss ss ss so}", "id", preset->id, "name", preset->name, "role",
                     preset_transmits(preset) ? "control" : "operate", "rules", rules);
}

static json_t *changes_json(const struct preset_plan *plan)
{
    json_t *changes = json_array();
    for (size_t i = 0; i < plan->steps.count; i++) {
        const struct preset_step *step = queue_at(&plan->steps, i);
        if (step->listed)
            json_array_append_new(
                changes, json_pack("{ss ss ss? ss ss? ss ss?}", "channel", step->channel_id, "key",
                                   step->key, "from", step->from, "to", step->to, "needs_force",
                                   step->needs_force, "status", step_status_names[step->status],
                                   "detail", step->detail));
    }
    return changes;
}

json_t *render_preset_plan(const struct preset *preset, const struct preset_plan *plan)
{
    return json_pack("{sb ss sb ss? so so}", "dry_run", true, "preset", preset->id, "possible",
                     !plan->refused, "needs_force",
                     plan->needs_force ? plan->needs_force->needs_force : NULL, "review",
                     json_sprintf("%08" PRIx32, plan->digest), "changes", changes_json(plan));
}

json_t *render_preset_run(const struct preset_run *run)
{
    return json_pack("{ss ss ss sb ss so so ss? so}", "id", run->id, "preset", run->preset, "by",
                     run->sender.by, "force", run->forced, "status",
                     command_status_names[run->status], "created_at", render_time(run->created_ms),
                     "finished_at", render_time_if_any(run->finished_ms), "detail",
                     if_any(run->detail), "changes", changes_json(&run->plan));
}

static json_t *bound_json(uint64_t errors, uint64_t bits)
{
    return bits ? json_real(cable_ber_bound(errors, bits)) : json_null();
}

json_t *render_cable_plan(const struct plant *plant, const struct cable_plan *plan,
                          int64_t duration_ms)
{
    json_t *commands = json_array();
    for (const struct cable_setup *one = plan->setup; one < plan->setup + plan->setup_count; one++)
        json_array_append_new(commands, json_pack("{ss ss so so}", "channel",
                                                  plant->channels[one->channel].setup.id, "type",
                                                  hal_command_kinds[one->request.type].name,
                                                  "before", render_settings(&one->before), "after",
                                                  render_settings(&one->after)));
    return json_pack(
        "{sb ss? ss ss? so so}", "dry_run", true, "needs_force", if_any(plan->needs_force), "proof",
        cable_proof_names[plan->proof], "format", sdi_format_name(plan->format), "ber_upper_bound",
        bound_json(0, plan->format ? cable_bits_checked(plan->format, duration_ms) : 0), "commands",
        commands);
}

json_t *render_cable_test(const struct cable_test *test)
{
    bool counted = test->format && test->result != CABLE_INCONCLUSIVE;
    json_t *object = json_pack(
        "{ss ss? ss ss ss sb sb ss sI so so}", "id", test->id, "label", if_any(test->label),
        "transmitter", test->transmitter, "receiver", test->receiver, "by", test->by, "force",
        test->forced, "simulated", test->simulated, "proof", cable_proof_names[test->proof],
        "duration_ms", (json_int_t)test->duration_ms, "started_at", render_time(test->started_ms),
        "finished_at", render_time_if_any(test->finished_ms));
    render_add(object,
               json_pack("{ss ss? ss? ss? sI so so}", "result", cable_result_names[test->result],
                         "detail", if_any(test->detail), "format", sdi_format_name(test->format),
                         "standard", sdi_standard_names[test->standard], "counted_ms",
                         (json_int_t)test->counted_ms, "errors",
                         counted ? json_integer((json_int_t)test->errors) : json_null(),
                         "lock_losses",
                         counted ? json_integer((json_int_t)test->lock_losses) : json_null()));
    render_add(object,
               json_pack("{so so sf ss ss?}", "bits",
                         test->bits ? json_integer((json_int_t)test->bits) : json_null(),
                         "ber_upper_bound", bound_json(test->errors, test->bits), "confidence",
                         CABLE_CONFIDENCE, "restoration", restoration_names[test->restoration],
                         "restoration_detail", if_any(test->restoration_detail)));
    return object;
}
