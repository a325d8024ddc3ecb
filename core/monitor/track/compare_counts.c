#include "core/monitor/track/compare_counts.h"

/* A cut spoils a line or two in each stream, which two polls may share. */
enum { MAX_CUT_ERRORS = 8 };
#define LONGEST_CUT_NS (100 * NS_PER_MS)
#define QUIET_BEFORE_CUT_NS NS_PER_S

static void add_count(const struct poll_pair *polls, enum counter counter, uint64_t count,
                      bool between_polls, struct changes *changes)
{
    const struct counter_kind *kind = &counter_kinds[counter];
    struct channel_totals *added = &changes->added;
    bool maintenance = counter == COUNTER_TX_LOCK_LOSSES ? polls->context.maintenance & HAL_TX
                                                         : polls->after->view.maintenance;
    if (!maintenance) {
        added->counts[counter] += count;
        changes->errored |= counter_is_per_second(counter) ? BIT(counter) : 0;
    } else if (kind->traits & COUNTER_IS_LOCK_LOSS) {
        added->maintenance_lock_losses += count;
    } else if (counter_is_per_second(counter)) {
        added->maintenance_errors += count;
    }
    if (count == 0 || !kind->event)
        return;
    struct change *event = changes_add(changes, polls, kind->event, NULL);
    event->count = count;
    event->between_polls = between_polls;
    event->maintenance = maintenance;
}

void compare_losses(const struct poll_pair *polls, uint64_t count, struct changes *changes)
{
    add_count(polls, COUNTER_LOCK_LOSSES, count, false, changes);
}

void compare_glitches(const struct poll_pair *polls, uint64_t count, struct changes *changes)
{
    if (count == 0)
        return;
    add_count(polls, COUNTER_LOCK_LOSSES, count, true, changes);
    changes->relocked = polls->lock.lock == HAL_LOCK_FULL && polls->lock_before == HAL_LOCK_FULL;
    if (!changes->relocked)
        return;
    struct change *event = changes_add(changes, polls, EVENT_LOCK_ACQUIRED, NULL);
    event->count = count;
    event->between_polls = true;
}

void compare_counter_health(const struct poll_pair *polls, struct changes *changes)
{
    bit_set saturated = 0;
    bool reset = false;
    for (enum counter counter = 0; counter < COUNTERS; counter++) {
        const struct tally *tally = &polls->reading->tallies[counter];
        reset |= tally->reset;
        saturated |= tally->saturated ? BIT(counter) : 0;
        if (tally->saturated || tally->missed || (tally->count && tally->precision != HAL_EXACT))
            changes->added.lower_bounds |= BIT(counter);
    }
    /* A sum comes before its parts in the table, and speaks for them. */
    bit_set newly = saturated & ~changes->state.saturated;
    if (newly)
        changes_add(changes, polls, EVENT_COUNTER_SATURATED,
                    counter_kinds[__builtin_ctzll(newly)].name);
    changes->state.saturated = saturated;
    if (reset)
        changes_add(changes, polls, EVENT_COUNTER_RESET, "a hardware counter started again");
}

/* Without a counter of its own for the switching line, a cut is known only by being brief. */
static bool take_as_cut(const struct poll_pair *polls, struct changes *changes)
{
    const struct tally *tallies = polls->reading->tallies;
    struct compare_state *state = &changes->state;
    uint64_t errors = 0;
    for (enum counter counter = 0; counter_is_per_second(counter); counter++) {
        if (tallies[counter].count &&
            counter_kinds[counter].traits & (COUNTER_IS_LOCK_LOSS | COUNTER_NEEDS_NO_LOCK))
            return false;
        errors += tallies[counter].ongoing ? MAX_CUT_ERRORS + 1 : tallies[counter].count;
    }
    if (!polls->context.setup->routed || tallies[COUNTER_SWITCHING_LINE].precision || errors == 0)
        return false;
    if (polls->now_ns - state->last_error_ns >= QUIET_BEFORE_CUT_NS) {
        state->cut_ns = polls->now_ns;
        state->cut_errors = 0;
    }
    state->last_error_ns = polls->now_ns;
    state->cut_errors += (uint32_t)(errors > MAX_CUT_ERRORS ? MAX_CUT_ERRORS + 1 : errors);
    if (state->cut_errors > MAX_CUT_ERRORS || polls->now_ns - state->cut_ns > LONGEST_CUT_NS)
        return false;
    add_count(polls, COUNTER_SWITCHING_LINE, errors, false, changes);
    return true;
}

/* Errors are the signal's only if the same signal was there at both ends of the poll interval. */
void compare_errors(const struct poll_pair *polls, struct changes *changes)
{
    const struct channel_status *before = polls->before, *after = polls->after;
    enum sdi_standard standard = after->view.link.standard;
    unsigned meaningless = standard == SDI_SD ? COUNTER_NOT_IN_SD
                           : standard         ? COUNTER_ONLY_IN_SD
                                              : 0;
    bool steady = state_has_signal(after->view.state) && state_has_signal(before->view.state) &&
                  polls->lock.lock == polls->lock_before &&
                  after->view.link.standard == before->view.link.standard &&
                  after->picture.transport == before->picture.transport;
    /* A sweep or a cable test must see every error. */
    bool cut = steady && !after->view.maintenance && take_as_cut(polls, changes);
    for (enum counter counter = 0; counter < COUNTERS; counter++) {
        const struct tally *tally = &polls->reading->tallies[counter];
        unsigned traits = counter_kinds[counter].traits;
        if (!(tally->count || tally->ongoing) || counter == COUNTER_LOCK_LOSSES ||
            traits & meaningless)
            continue;
        if (traits & COUNTER_NEEDS_NO_LOCK ||
            (steady && (!cut || traits & COUNTER_COUNTS_IN_A_CUT)))
            add_count(polls, counter, tally->count, false, changes);
        else if (!steady && counter == COUNTER_CRC && (polls->lock.lock || polls->lock_before))
            *(after->view.maintenance ? &changes->added.maintenance_errors
                                      : &changes->added.acquisition_crc) += tally->count;
    }
}
