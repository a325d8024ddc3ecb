#include "api/render/render.h"

#include <inttypes.h>

#include "core/alarm/types/alarm_types.h"
#include "core/base/alloc.h"
#include "core/base/timestamp.h"

char *render_text(json_t *json)
{
    char *text = alloc_check(json_dumps(json, JSON_COMPACT | JSON_REAL_PRECISION(15)));
    json_decref(json);
    return text;
}

json_t *render_time(int64_t wall_ms)
{
    return json_string(timestamp_format(wall_ms).text);
}

json_t *render_time_if_any(int64_t wall_ms)
{
    return wall_ms ? render_time(wall_ms) : json_null();
}

json_t *render_answer(enum sdi_answer answer)
{
    return answer == SDI_CANNOT_TELL ? json_null() : json_boolean(answer == SDI_YES);
}

json_t *render_link(struct sdi_link link)
{
    if (link.standard == SDI_STANDARD_UNKNOWN)
        return json_null();
    return json_pack("{ss ss? so}", "standard", sdi_standard_names[link.standard], "level",
                     sdi_level_names[link.level], "fractional", render_answer(link.fractional));
}

json_t *render_unless_zero(unsigned number)
{
    return number ? json_integer(number) : json_null();
}

json_t *render_hex(uint32_t number, int min_digits)
{
    return json_sprintf("0x%0*" PRIX32, min_digits, number);
}

json_t *render_raw_vpid(uint32_t vpid)
{
    return json_sprintf("%08" PRIx32, vpid);
}

void render_add(json_t *object, json_t *members)
{
    json_object_update_new(object, alloc_check(members));
}

void render_add_view(json_t *object, const struct channel_view *view)
{
    render_add(object, json_pack("{sb ss? ss so ss? so}", "maintenance", view->maintenance,
                                 "test_mode", test_mode_names[view->test_mode], "state",
                                 channel_state_names[view->state], "link", render_link(view->link),
                                 "format", sdi_format_name(view->format), "vpid",
                                 view->has_vpid ? render_raw_vpid(view->vpid) : json_null()));
}

json_t *render_verdict(struct channel_verdict verdict)
{
    return json_pack("{ss ss so}", "level", verdict_level_names[verdict.level], "cause",
                     verdict.cause, "alarm_id",
                     verdict.alarm_id ? json_integer(verdict.alarm_id) : json_null());
}

json_t *render_last_error(const struct channel_totals *totals)
{
    return totals->last_error_ms ? render_time((int64_t)totals->last_error_ms) : json_null();
}

json_t *render_note(const struct record *record)
{
    const struct event *event = &record->event;
    return json_pack("{so so ss ss ss}", "id", event->id ? json_integer(event->id) : json_null(),
                     "time", render_time(record->time_ms), "channel", record->channel, "by",
                     event->command.by, "text", event->detail);
}

json_t *render_event(const struct record *record, bool durable)
{
    const struct event *event = &record->event;
    json_t *object = json_pack(
        "{so so ss? ss sI so sb}", "id", event->id ? json_integer(event->id) : json_null(), "time",
        render_time(record->time_ms), "channel", record->channel[0] ? record->channel : NULL,
        "type", event_type_name(event), "count", (json_int_t)event->count, "first_time",
        render_time(event->first_ms), "durable", durable);
    if (event->view.state != STATE_UNOBSERVED)
        render_add_view(object, &event->view);
    if (event->previous_state != STATE_UNOBSERVED && event->previous_state != event->view.state)
        render_add(object,
                   json_pack("{ss}", "previous_state", channel_state_names[event->previous_state]));
    if (event->type == EVENT_LOCK_LOST || event->type == EVENT_LOCK_ACQUIRED)
        render_add(object, json_pack("{sb}", "between_polls", event->between_polls));
    if (event->type == EVENT_FORMAT_CHANGED)
        render_add(object,
                   json_pack("{ss?}", "previous_format", sdi_format_name(event->previous_format)));
    if (event->type == EVENT_COMMAND || event->type == EVENT_DISTURBED) {
        const struct command_summary *command = &event->command;
        render_add(object, json_pack("{ss ss ss ss}", "command", command_type_name(command),
                                     "command_id", command->id, "status",
                                     command_status_name(command), "by", command->by));
        render_add_request(object, &command->request);
        render_add_change(object, command);
    }
    if (event->alarm.id)
        render_add(object,
                   json_pack("{sI ss sI ss ss?}", "alarm_id", (json_int_t)event->alarm.id, "alarm",
                             alarm_kind_of(event->alarm.type, &event->alarm.unknown_type).name,
                             "incident", (json_int_t)event->alarm.incident, "severity",
                             alarm_severity_names[event->alarm.severity], "device",
                             event->alarm.device[0] ? event->alarm.device : NULL));
    if (event->type == EVENT_ALARM_CLEARED)
        render_add(object, json_pack("{ss?}", "cleared_because",
                                     alarm_ends[event->alarm.cleared_because].name));
    if (event->command.by[0])
        render_add(object, json_pack("{ss}", "by", event->command.by));
    if (event_is_of_fault(event->type))
        render_add(object, json_pack("{ss}", "fault", event_fault_name(event)));
    if (event->detail[0])
        render_add(object, json_pack("{ss}", "detail", event->detail));
    return object;
}
