#include "core/monitor/track/compare.h"

#include "core/monitor/track/board_extras.h"
#include "core/monitor/track/compare_counts.h"

static void compare_states(const struct poll_pair *polls, struct changes *changes)
{
    const struct channel_status *status = polls->after;
    struct loss_count *losses = &changes->state.losses;
    enum channel_state state = status->view.state, before = polls->before->view.state;
    if (state == STATE_UNREACHABLE) {
        compare_glitches(polls, loss_count_end(losses), changes);
        if (before != state)
            changes_add(changes, polls, EVENT_DEVICE_UNREACHABLE, status->reason);
        return;
    }
    if (before == STATE_UNOBSERVED || before == STATE_UNREACHABLE) {
        losses->owed = false;
        changes_add(changes, polls,
                    before == STATE_UNREACHABLE ? EVENT_DEVICE_RECOVERED : EVENT_STATE_CHANGED,
                    status->reason);
        return;
    }

    /* To disarm a channel is not to lose its signal. */
    bool was_locked = polls->lock_before == HAL_LOCK_FULL && status->watch != WATCH_OFF;
    uint64_t count = loss_count_step(losses, was_locked, status->full_lock,
                                     polls->reading->tallies[COUNTER_LOCK_LOSSES].count);
    changes->unsettled |= losses->held != 0;
    if (was_locked && !status->full_lock) {
        compare_losses(polls, count, changes);
        return;
    }
    compare_glitches(polls, count, changes);
    if (status->full_lock && !was_locked)
        changes_add(changes, polls, EVENT_LOCK_ACQUIRED, NULL);
    else if (state != before && state != STATE_ACQUIRING)
        changes_add(changes, polls, EVENT_STATE_CHANGED, status->reason);
}

static void compare_formats(const struct poll_pair *polls, struct changes *changes)
{
    const struct channel_view *view = &polls->after->view;
    struct channel_view *announced = &changes->state.announced;
    if (!polls->after->full_lock)
        return;
    if (polls->before->view.state == STATE_UNOBSERVED)
        *announced = *view;
    bool new_format = view->format != announced->format ||
                      view->link.standard != announced->link.standard ||
                      view->link.level != announced->link.level;
    bool new_vpid = view->has_vpid != announced->has_vpid || view->vpid != announced->vpid;
    if (!new_format && !new_vpid)
        return;
    /* Just after locking, wait for a VPID that is due or stale before telling of its absence. */
    bool vpid_due = polls->after->picture.vpid_agrees != SDI_YES &&
                    polls->now_ns - polls->lock.since_ns < VPID_SETTLE_NS;
    bool format_due = !view->format && view->state == STATE_LOCKED && view->link.standard >= SDI_3G;
    if (vpid_due && (format_due || !new_format)) {
        changes->unsettled = true;
        return;
    }
    struct change *event =
        changes_add(changes, polls, new_format ? EVENT_FORMAT_CHANGED : EVENT_VPID_CHANGED, NULL);
    event->previous_format = announced->format;
    *announced = *view;
}

static void compare_faults(const struct poll_pair *polls, struct changes *changes)
{
    bit_set faults = polls->after->faults;
    if (polls->reading->unreachable) /* so they are neither shown nor said to have ended */
        return;
    FOR_EACH_BIT (fault, faults ^ changes->state.announced_faults) {
        struct fault_kind kind = fault_kind_of(polls->context.setup->extras, fault);
        struct change *event = bit_set_has(faults, fault)
                                   ? changes_add(changes, polls, EVENT_FAULT_STARTED, kind.meaning)
                                   : changes_add(changes, polls, EVENT_FAULT_ENDED, NULL);
        event->fault = fault;
        event->maintenance = polls->context.maintenance & kind.side;
    }
    changes->state.announced_faults = faults;
}

struct changes compare(const struct poll_pair *polls, const struct compare_state *state)
{
    struct changes changes = {.state = *state};
    compare_errors(polls, &changes);
    compare_board_counters(polls, &changes);
    compare_states(polls, &changes);
    compare_formats(polls, &changes);
    compare_faults(polls, &changes);
    compare_counter_health(polls, &changes);
    return changes;
}

struct changes compare_end(const struct poll_pair *polls, const struct compare_state *state)
{
    struct changes changes = {.state = *state};
    compare_glitches(polls, loss_count_end(&changes.state.losses), &changes);
    return changes;
}
