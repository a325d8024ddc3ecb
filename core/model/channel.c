#include "core/model/channel.h"

#include <math.h>

#include "core/base/text.h"

const char *const channel_state_names[CHANNEL_STATES] = {
    "unobserved", "locked", "acquiring", "unknown_format", "no_signal", "unreachable", "disabled"};

const char *const concern_names[CONCERNS] = {NULL, "vpid_mismatch", "fault", "unexpected_format"};

const char *const test_mode_names[TEST_MODES] = {NULL, "test_pattern", "loopback"};

bool channel_view_equal(const struct channel_view *a, const struct channel_view *b)
{
    return a->state == b->state && sdi_link_equal(a->link, b->link) && a->format == b->format &&
           a->has_vpid == b->has_vpid && a->vpid == b->vpid && a->maintenance == b->maintenance &&
           a->optional == b->optional && a->test_mode == b->test_mode && a->concern == b->concern;
}

void channel_totals_add(struct channel_totals *sum, const struct channel_totals *more)
{
    for (size_t i = 0; i < COUNTERS; i++)
        sum->counts[i] += more->counts[i];
    sum->errored_seconds += more->errored_seconds;
    sum->last_error_ms = sum->last_error_ms ? sum->last_error_ms : more->last_error_ms;
    sum->acquisition_crc += more->acquisition_crc;
    sum->maintenance_errors += more->maintenance_errors;
    sum->maintenance_lock_losses += more->maintenance_lock_losses;
    sum->lower_bounds |= more->lower_bounds;
    for (size_t i = 0; i < MAX_BOARD_COUNTERS; i++)
        sum->board_counts[i] += more->board_counts[i];
    sum->board_lower_bounds |= more->board_lower_bounds;
}

void channel_totals_rearrange(struct channel_totals *totals, const struct extras *before,
                              const struct extras *now)
{
    struct channel_totals old = *totals;
    totals->board_lower_bounds = 0;
    for (size_t i = 0; i < MAX_BOARD_COUNTERS; i++) {
        int was = i < now->counter_count ? extras_find_counter(before, now->counters[i].name) : -1;
        totals->board_counts[i] = was < 0 ? 0 : old.board_counts[was];
        totals->board_lower_bounds |= was >= 0 && old.board_lower_bounds >> was & 1 ? BIT(i) : 0;
    }
}

const struct extras *channel_extras(const struct channel_setup *setup)
{
    static const struct extras none;
    return setup->extras ? setup->extras : &none;
}

double channel_measurement(const struct channel_status *status, size_t place)
{
    return status->has_extra_values ? status->extra_values.measurements[place] : NAN;
}

enum sdi_answer channel_flag(const struct channel_status *status, size_t place)
{
    const struct extra_values *values = &status->extra_values;
    return values->flags_known >> place & 1 ? sdi_answer_of(values->flags_up >> place & 1)
                                            : SDI_CANNOT_TELL;
}

bool channel_is_counted(const struct channel_status *status, enum counter counted)
{
    return status->precision[counted] != HAL_NOT_COUNTED || status->totals.counts[counted];
}

bool channel_is_lower_bound(const struct channel_status *status, enum counter counted)
{
    return channel_is_counted(status, counted) &&
           (status->precision[counted] != HAL_EXACT || status->totals.lower_bounds >> counted & 1);
}

bool channel_in_group(const struct channel_setup *setup, const char *group)
{
    return text_list_has(setup->groups, group);
}
