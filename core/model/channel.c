#include "core/model/channel.h"

#include "core/base/text.h"

const char *const channel_state_names[CHANNEL_STATES] = {
    "unobserved", "locked", "acquiring", "unknown_format", "no_signal", "unreachable", "disabled"};

const char *const channel_watch_names[CHANNEL_WATCHES] = {"required", "optional", "off"};

const char *const test_mode_names[TEST_MODES] = {NULL, "test_pattern", "loopback"};

bool channel_view_equal(const struct channel_view *a, const struct channel_view *b)
{
    return a->state == b->state && sdi_link_equal(a->link, b->link) && a->format == b->format &&
           a->has_vpid == b->has_vpid && a->vpid == b->vpid && a->maintenance == b->maintenance &&
           a->optional == b->optional && a->test_mode == b->test_mode;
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
