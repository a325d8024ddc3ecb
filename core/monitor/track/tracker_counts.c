/* Counts what a reading counted: to the signal, to its acquisition, or to maintenance. */
#include "core/monitor/track/tracker_step.h"

/* A cut spoils a line or two in each stream, which two polls may share. */
enum { MAX_CUT_ERRORS = 8 };
#define LONGEST_CUT_NS (100 * NS_PER_MS)
#define QUIET_BEFORE_CUT_NS NS_PER_S

static void add_total(struct tracker *tracker, uint64_t *total, uint64_t count)
{
    *total += count;
    tracker->totals_changed |= count != 0;
}

static void add_count(struct tracker *tracker, enum counter counted, uint64_t count,
                      bool between_polls, const struct step *step)
{
    struct channel_totals *totals = &tracker->status.totals;
    bool of_tx = counted == COUNTER_TX_LOCK_LOSSES;
    bool maintenance = of_tx ? tracker->maintenance & HAL_TX : tracker->status.view.maintenance;
    if (maintenance && (of_tx || counted == COUNTER_LOCK_LOSSES))
        add_total(tracker, &totals->maintenance_lock_losses, count);
    else if (maintenance)
        add_total(tracker, &totals->maintenance_errors, counter_is_per_second(counted) ? count : 0);
    else if (counter_is_per_second(counted))
        error_seconds_add(&tracker->error_seconds, totals, counted, count, step->now.wall_ms);
    else
        add_total(tracker, &totals->counts[counted], count);
    if (count == 0 || !counter_kinds[counted].event)
        return;
    struct record record = tracker_event(tracker, counter_kinds[counted].event, step);
    record.event.count = count;
    record.event.between_polls = between_polls;
    record.event.view.maintenance = maintenance;
    tracker_offer(tracker, &record, step);
}

void tracker_count_losses(struct tracker *tracker, uint64_t count, const struct step *step)
{
    add_count(tracker, COUNTER_LOCK_LOSSES, count, false, step);
}

void tracker_count_glitches(struct tracker *tracker, uint64_t count, const struct step *step)
{
    if (count == 0)
        return;
    add_count(tracker, COUNTER_LOCK_LOSSES, count, true, step);
    if (tracker->lock != HAL_LOCK_FULL || step->lock_before != HAL_LOCK_FULL)
        return;
    struct record record = tracker_event(tracker, EVENT_LOCK_ACQUIRED, step);
    record.event.count = count;
    record.event.between_polls = true;
    tracker_offer(tracker, &record, step);
    tracker->status.since_ms = step->now.wall_ms;
}

void tracker_check_counters(struct tracker *tracker, const struct step *step)
{
    struct channel_totals *totals = &tracker->status.totals;
    bool reset = false, told_saturation = false;
    for (enum counter counted = 0; counted < COUNTERS; counted++) {
        const struct tally *tally = &step->reading->tallies[counted];
        reset |= tally->reset;
        if (tally->saturated || tally->missed || (tally->count && tally->precision != HAL_EXACT)) {
            tracker->totals_changed |= !(totals->lower_bounds >> counted & 1);
            totals->lower_bounds |= BIT(counted);
        }
        /* A sum comes before its parts, and speaks for them. */
        if (tally->saturated && !tracker->saturated[counted] && !told_saturation) {
            tracker_tell(tracker, EVENT_COUNTER_SATURATED, counter_kinds[counted].name, step);
            told_saturation = true;
        }
        tracker->saturated[counted] = tally->saturated;
    }
    if (reset)
        tracker_tell(tracker, EVENT_COUNTER_RESET, "a hardware counter started again", step);
}

/* Without a counter of its own for the switching line, a cut is known only by being brief. */
static bool take_as_cut(struct tracker *tracker, const struct step *step)
{
    const struct tally *tallies = step->reading->tallies;
    uint64_t errors = 0;
    for (enum counter counted = 0; counter_is_per_second(counted); counted++)
        errors += tallies[counted].ongoing ? MAX_CUT_ERRORS + 1 : tallies[counted].count;
    if (!tracker->setup->routed || tallies[COUNTER_SWITCHING_LINE].precision || errors == 0 ||
        tallies[COUNTER_LOCK_LOSSES].count || tallies[COUNTER_PACKETS_LOST].count)
        return false;
    int64_t now_ns = step->now.mono_ns;
    if (now_ns - tracker->last_error_ns >= QUIET_BEFORE_CUT_NS) {
        tracker->cut_ns = now_ns;
        tracker->cut_errors = 0;
    }
    tracker->last_error_ns = now_ns;
    tracker->cut_errors += (uint32_t)(errors > MAX_CUT_ERRORS ? MAX_CUT_ERRORS + 1 : errors);
    if (tracker->cut_errors > MAX_CUT_ERRORS || now_ns - tracker->cut_ns > LONGEST_CUT_NS)
        return false;
    add_count(tracker, COUNTER_SWITCHING_LINE, errors, false, step);
    return true;
}

/* Errors are the signal's only if the same signal was there at both ends of the poll interval. */
void tracker_count_errors(struct tracker *tracker, const struct step *step)
{
    struct channel_status *status = &tracker->status;
    const struct channel_view *view = &status->view;
    bool sd = view->link.standard == SDI_SD;
    bool steady = state_has_signal(view->state) && state_has_signal(step->before.state) &&
                  tracker->lock == step->lock_before &&
                  view->link.standard == step->before.link.standard &&
                  status->picture.transport == step->transport_before;
    bool cut = steady && take_as_cut(tracker, step);
    for (enum counter counted = 0; counted < COUNTERS; counted++) {
        const struct tally *tally = &step->reading->tallies[counted];
        unsigned traits = counter_kinds[counted].traits;
        bool applies = !(traits & (sd ? COUNTER_NOT_IN_SD : COUNTER_ONLY_IN_SD));
        if (counted == COUNTER_LOCK_LOSSES || !applies || !(tally->count || tally->ongoing))
            continue;
        if (traits & COUNTER_NEEDS_NO_LOCK ||
            (steady && (!cut || traits & COUNTER_COUNTS_IN_A_CUT)))
            add_count(tracker, counted, tally->count, false, step);
        else if (!steady && counted == COUNTER_CRC && (tracker->lock || step->lock_before))
            add_total(tracker,
                      view->maintenance ? &status->totals.maintenance_errors
                                        : &status->totals.acquisition_crc,
                      tally->count);
    }
}
