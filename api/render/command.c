#include "api/render/render.h"
#include "core/monitor/command/sweep.h"

static json_t *value_json(enum hal_setting setting, uint32_t value)
{
    json_t *list;
    switch (hal_setting_kinds[setting].type) {
    case HAL_IS_SWITCH:
        return json_boolean(value);
    case HAL_IS_NUMBER:
        return json_integer(value);
    case HAL_IS_FRACTION:
        return json_real((double)value / HAL_WHOLE);
    case HAL_IS_LIST:
        list = json_array();
        for (; value; value &= value - 1)
            json_array_append_new(list, json_string(hal_value_text(setting, value & -value).text));
        return list;
    default:
        return json_string(hal_value_text(setting, value).text);
    }
}

json_t *render_settings(const struct hal_settings *settings)
{
    json_t *object = json_object();
    for (enum hal_setting setting = 0; setting < HAL_SETTINGS; setting++)
        if (hal_knows(settings, setting))
            json_object_set_new(object, hal_setting_kinds[setting].name,
                                value_json(setting, settings->of[setting]));
    return object;
}

void render_add_request(json_t *object, const struct hal_request *request)
{
    json_t *parameters = render_settings(&request->given);
    if (request->attribute[0])
        json_object_set_new(parameters, "attribute", json_string(request->attribute));
    if (hal_knows(&request->given, HAL_RATES)) /* where clients have always found it */
        json_object_set(object, "rates", json_object_get(parameters, "rates"));
    render_add(object, json_pack("{so sb}", "parameters", parameters, "force", request->force));
}

void render_add_change(json_t *object, const struct command_summary *summary)
{
    render_add(object, json_pack("{so so}", "before", render_settings(&summary->before), "after",
                                 render_settings(&summary->after)));
}

static json_t *sweep_json(const struct sweep_table *table)
{
    json_t *trials = json_array();
    for (size_t i = 0; i < table->count; i++) {
        const struct sweep_trial *trial = &table->trials[i];
        bool second = i >= table->first_round;
        json_array_append_new(
            trials,
            json_pack("{sI si sI si si sb so}", "setting", (json_int_t)trial->value, "round",
                      1 + second, "errors", (json_int_t)trial->errors, "lock_losses",
                      trial->lock_losses, "duration_ms", trial->ms, "locked", trial->locked, "rank",
                      render_unless_zero(second ? 0 : sweep_rank(table, i))));
    }
    return json_pack("{ss so so}", "result", sweep_result_names[table->result], "confidence",
                     table->confidence ? value_json(HAL_CONFIDENCE, table->confidence)
                                       : json_null(),
                     "trials", trials);
}

json_t *render_command(const struct record *record)
{
    const struct command *command = &record->command;
    const struct command_summary *summary = &command->summary;
    enum hal_command_type type = summary->request.type;
    json_t *object = json_pack(
        "{ss ss ss ss ss so so ss?}", "id", summary->id, "channel", record->channel, "type",
        command_type_name(summary), "status", command_status_name(summary), "by", summary->by,
        "created_at", render_time(command->created_ms), "finished_at",
        command_is_finished(summary->status) ? render_time(command->finished_ms) : json_null(),
        "detail", command->detail[0] ? command->detail : NULL);
    json_object_set_new(
        object, "expected_end_at",
        render_time_if_any(command_is_finished(summary->status) ? 0 : command->expected_end_ms));
    render_add_request(object, &summary->request);
    render_add_change(object, summary);
    if (type < HAL_COMMAND_TYPES && hal_command_kinds[type].action == HAL_SWEEPS)
        json_object_set_new(object, "sweep", sweep_json(&command->sweep));
    return object;
}
