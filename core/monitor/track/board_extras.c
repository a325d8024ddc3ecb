#include "core/monitor/track/board_extras.h"

struct reading board_extras_fold(const struct reading *reading)
{
    const struct extras *extras = reading->extras;
    const struct extra_values *values = &reading->extra_values;
    struct reading folded = *reading;
    for (size_t i = 0; i < extras->flag_count; i++)
        if (extras->flags[i].is_fault && (values->flags_known & values->flags_up) >> i & 1)
            folded.faults |= BIT(FAULTS + i);
    struct tally *sum = &folded.tallies[COUNTER_BOARD_ERRORS];
    for (size_t i = 0; i < extras->counter_count; i++) {
        const struct tally *tally = &reading->board_tallies[i];
        sum->reset |= tally->reset;
        if (!extras->counters[i].is_fault || !tally->precision)
            continue;
        if (__builtin_add_overflow(sum->count, tally->count, &sum->count))
            sum->count = UINT32_MAX;
        sum->precision = sum->precision == HAL_LOWER_BOUND ? HAL_LOWER_BOUND : tally->precision;
        sum->ongoing |= tally->ongoing;
        sum->saturated |= tally->saturated;
        sum->missed |= tally->missed;
    }
    return folded;
}

void compare_board_counters(const struct poll_pair *polls, struct changes *changes)
{
    const struct extras *extras = polls->reading->extras;
    const char *first_error = NULL;
    for (size_t i = 0; extras && i < extras->counter_count; i++) {
        const struct tally *tally = &polls->reading->board_tallies[i];
        changes->added.board_counts[i] = tally->count;
        if (tally->saturated || tally->missed || (tally->count && tally->precision != HAL_EXACT))
            changes->added.board_lower_bounds |= BIT(i);
        if (tally->count && extras->counters[i].is_fault && !first_error)
            first_error = extras->counters[i].name;
    }
    for (size_t i = 0; i < changes->count; i++)
        if (changes->events[i].type == EVENT_BOARD_ERRORS)
            changes->events[i].detail = first_error;
}
