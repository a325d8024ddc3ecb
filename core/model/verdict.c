#include "core/model/verdict.h"

#include <string.h>

#include "core/base/moment.h"
#include "core/model/performance.h"

const char *const verdict_level_names[VERDICT_LEVELS] = {
    "idle", "ok", "maintenance", "unobserved", "warning", "unreachable", "critical"};

static const enum verdict_level level_of_state[CHANNEL_STATES] = {
    [STATE_UNOBSERVED] = LEVEL_UNOBSERVED, [STATE_LOCKED] = LEVEL_OK,
    [STATE_ACQUIRING] = LEVEL_WARNING,     [STATE_UNKNOWN_FORMAT] = LEVEL_CRITICAL,
    [STATE_NO_SIGNAL] = LEVEL_CRITICAL,    [STATE_UNREACHABLE] = LEVEL_UNREACHABLE,
    [STATE_DISABLED] = LEVEL_IDLE};

static bool is_seen(const struct channel_view *view)
{
    return view->state != STATE_UNOBSERVED && view->state != STATE_UNREACHABLE;
}

/* Of two causes at one level, the first stays. */
static void consider(struct channel_verdict *verdict, bool holds, enum verdict_level level,
                     const char *cause)
{
    if (holds && level > verdict->level)
        *verdict = (struct channel_verdict){level, cause, 0};
}

struct channel_verdict verdict_of_view(const struct channel_view *view)
{
    struct channel_verdict verdict = {level_of_state[view->state], channel_state_names[view->state],
                                      0};
    if (!is_seen(view))
        return verdict;
    if (view->maintenance)
        return (struct channel_verdict){LEVEL_MAINTENANCE, "maintenance", 0};
    if (view->test_mode == TEST_MODE_LOOPBACK)
        return (struct channel_verdict){LEVEL_WARNING, test_mode_names[view->test_mode], 0};
    if (performance_is_idle(view))
        verdict = (struct channel_verdict){LEVEL_IDLE, "optional", 0};
    consider(&verdict, view->concern == CONCERN_UNEXPECTED_FORMAT, LEVEL_CRITICAL,
             concern_names[view->concern]);
    consider(&verdict, view->test_mode, LEVEL_WARNING, test_mode_names[view->test_mode]);
    consider(&verdict, view->concern, LEVEL_WARNING, concern_names[view->concern]);
    return verdict;
}

enum verdict_level verdict_level_of_severity(enum alarm_severity severity)
{
    static const enum verdict_level levels[ALARM_SEVERITIES] = {LEVEL_IDLE, LEVEL_WARNING,
                                                                LEVEL_CRITICAL};
    return levels[severity];
}

void verdict_weigh_alarm(struct verdict_evidence *evidence, int64_t id,
                         enum alarm_severity severity)
{
    if (!evidence->alarm_id || severity > evidence->severity ||
        (severity == evidence->severity && id < evidence->alarm_id)) {
        evidence->alarm_id = id;
        evidence->severity = severity;
    }
}

bool verdict_error_lingers(int64_t error_ms, int64_t at_ms)
{
    int64_t age_s = at_ms / MS_PER_S - error_ms / MS_PER_S;
    return error_ms && age_s >= 0 && age_s < VERDICT_LINGER_S;
}

struct channel_verdict verdict_at(const struct channel_view *view,
                                  const struct verdict_evidence *evidence, int64_t at_ms)
{
    if (evidence->in_downtime && is_seen(view) && view->state != STATE_DISABLED)
        return (struct channel_verdict){LEVEL_MAINTENANCE, "planned_downtime", 0};
    struct channel_verdict verdict = verdict_of_view(view);
    if (evidence->partner_is_up && performance_of_view(view) == VERDICT_SEVERE)
        verdict = (struct channel_verdict){LEVEL_WARNING, "no_redundancy", 0};
    consider(&verdict,
             verdict.level == LEVEL_OK && verdict_error_lingers(evidence->last_error_ms, at_ms),
             LEVEL_WARNING,
             evidence->last_error ? event_type_names[evidence->last_error] : "errors");
    enum verdict_level alarmed = verdict_level_of_severity(evidence->severity);
    if (is_seen(view) && evidence->alarm_id && alarmed > verdict.level)
        verdict = (struct channel_verdict){alarmed, "alarm", evidence->alarm_id};
    return verdict;
}

/* A source that changes its format makes the receiver lock again, which is no fault of the link. */
enum event_type verdict_last_error(enum event_type before, enum event_type event)
{
    for (enum counter counter = 0; counter_is_per_second(counter); counter++)
        if (counter_kinds[counter].event == event)
            return event;
    return event == EVENT_FORMAT_CHANGED && before == EVENT_LOCK_LOST ? event : before;
}

bool verdict_equal(struct channel_verdict a, struct channel_verdict b)
{
    return a.level == b.level && a.alarm_id == b.alarm_id && a.cause && b.cause &&
           strcmp(a.cause, b.cause) == 0;
}
