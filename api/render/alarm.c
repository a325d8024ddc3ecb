#include "api/render/alarm.h"
#include "core/alarm/types/alarm_types.h"

static const char *unless_empty(const char *text)
{
    return *text ? text : NULL;
}

json_t *render_alarm(const struct alarm *alarm)
{
    struct alarm_kind kind = alarm_kind_of(alarm->type, &alarm->unknown_type);
    json_t *acknowledged =
        alarm->acknowledged_ms
            ? json_pack("{so ss ss?}", "at", render_time(alarm->acknowledged_ms), "by",
                        alarm->acknowledged_by, "note", unless_empty(alarm->note))
            : json_null();
    return json_pack(
        "{sI sI ss ss ss ss? ss? ss? ss ss? so so so ss? so sb ss? ss?}", "id",
        (json_int_t)alarm->id, "incident", (json_int_t)alarm->incident, "type", kind.name, "title",
        kind.title, "severity", alarm_severity_names[alarm->severity], "channel",
        unless_empty(alarm->channel), "device", unless_empty(alarm->device), "cause",
        unless_empty(alarm->cause), "detail", alarm->detail, "source", unless_empty(alarm->source),
        "began_at", render_time(alarm->began_ms), "raised_at", render_time(alarm->raised_ms),
        "cleared_at", render_time_if_any(alarm->cleared_ms), "cleared_because",
        alarm_ends[alarm->cleared_because].name, "acknowledged", acknowledged, "silenced",
        alarm->silenced, "rule", unless_empty(alarm->rule), "pair", unless_empty(alarm->pair));
}

json_t *render_incident(const struct alarm *alarms, size_t count)
{
    struct alarm whole = *alarms;
    struct alarm_kind kind = alarm_kind_of(whole.type, &whole.unknown_type);
    bool active = false, acknowledged = true;
    json_t *list = json_array();
    for (size_t at = 0; at < count; at++) {
        const struct alarm *alarm = &alarms[at];
        whole.severity = alarm->severity > whole.severity ? alarm->severity : whole.severity;
        whole.began_ms = alarm->began_ms < whole.began_ms ? alarm->began_ms : whole.began_ms;
        whole.cleared_ms =
            alarm->cleared_ms > whole.cleared_ms ? alarm->cleared_ms : whole.cleared_ms;
        active |= alarm_is_active(alarm);
        acknowledged &= alarm->acknowledged_ms != 0;
        json_array_append_new(list, render_alarm(alarm));
    }
    return json_pack("{sI ss ss ss ss? so so so sb so}", "id", (json_int_t)whole.incident, "type",
                     kind.name, "title", kind.title, "severity",
                     alarm_severity_names[whole.severity], "cause", unless_empty(whole.cause),
                     "began_at", render_time(whole.began_ms), "raised_at",
                     render_time(whole.raised_ms), "cleared_at",
                     render_time_if_any(active ? 0 : whole.cleared_ms), "acknowledged",
                     acknowledged, "alarms", list);
}

json_t *render_silence(const struct silence *silence)
{
    json_t *object =
        json_pack("{sI ss? ss? so so ss ss?}", "id", (json_int_t)silence->id, "channel",
                  unless_empty(silence->channel), "group", unless_empty(silence->group), "from",
                  render_time(silence->from_ms), "until", render_time(silence->until_ms), "by",
                  silence->by, "note", unless_empty(silence->note));
    if (silence->planned)
        render_add(object, json_pack("{so sb}", "entered_at", render_time(silence->entered_ms),
                                     "after_the_fact", silence_is_after_the_fact(silence)));
    return object;
}
