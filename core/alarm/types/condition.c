#include "core/alarm/types/condition.h"

#include "core/base/text.h"
#include "core/model/performance.h"

bool condition_is_unreachable(const struct channel_status *status)
{
    return status->watch != WATCH_OFF && channel_live_state(status) == STATE_UNREACHABLE;
}

bool condition_sees_signal(const struct channel_status *status)
{
    return !condition_is_unreachable(status) && !status->view.maintenance &&
           status->view.test_mode != TEST_MODE_LOOPBACK;
}

enum sdi_answer condition_judge(const struct alarm_facts *facts)
{
    const struct alarm_kind *kind = &alarm_kinds[facts->type];
    const struct channel_status *status = facts->status;
    if (status->watch == WATCH_OFF)
        return SDI_NO;
    if (kind->needs == NEEDS_DEVICE ? condition_is_unreachable(status)
                                    : !condition_sees_signal(status))
        return SDI_CANNOT_TELL;
    bool has_input = hal_channel_sides(&facts->channel->hardware) & HAL_RX &&
                     status->view.state != STATE_DISABLED;
    return kind->needs != NEEDS_INPUT || has_input ? kind->condition(facts) : SDI_NO;
}

void condition_describe(const struct alarm_facts *facts, char detail[DETAIL_SIZE])
{
    const struct alarm_kind *kind = &alarm_kinds[facts->type];
    bit_set faults = faults_raising(facts->status->faults, facts->type);
    text_format(detail, DETAIL_SIZE, "%s", kind->wording ? kind->wording : "");
    FOR_EACH_BIT (fault, faults) {
        const struct channel_setup *setup = &facts->channel->setup;
        text_append(detail, DETAIL_SIZE, "%s%s", *detail ? "; " : "",
                    fault_kind_of(setup->extras, fault).meaning);
        shortfall_describe(facts->status->shortfall, &setup->requirement, fault, detail,
                           DETAIL_SIZE);
    }
    if (kind->describe)
        kind->describe(facts, detail);
}

enum alarm_end condition_explain_end(const struct alarm_facts *facts)
{
    const struct alarm_kind *kind = &alarm_kinds[facts->type];
    const struct channel_view *view = &facts->status->view;
    if (facts->status->watch == WATCH_OFF)
        return ALARM_END_DISARMED;
    /* An alarm about a signal also ends when there is none to judge. */
    if (kind->needs != NEEDS_DEVICE && view->state != STATE_LOCKED) {
        if (view->state == STATE_DISABLED)
            return ALARM_END_SWITCHED_OFF;
        return performance_is_idle(view) ? ALARM_END_OPTIONAL : ALARM_END_SUPERSEDED;
    }
    return kind->explain_end ? kind->explain_end(facts) : ALARM_END_RECOVERED;
}
