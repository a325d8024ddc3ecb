#include "core/store/totals.h"

#include <string.h>

static const struct {
    const char *name;
    size_t offset;
} others[TOTALS_NAMED - COUNTERS] = {
    {"errored_seconds", offsetof(struct channel_totals, errored_seconds)},
    {"last_error_ms", offsetof(struct channel_totals, last_error_ms)},
    {"crc_while_acquiring", offsetof(struct channel_totals, acquisition_crc)},
    {"maintenance_errors", offsetof(struct channel_totals, maintenance_errors)},
    {"maintenance_lock_losses", offsetof(struct channel_totals, maintenance_lock_losses)}};

const char *totals_name(size_t index)
{
    return index < COUNTERS ? counter_kinds[index].name : others[index - COUNTERS].name;
}

uint64_t *totals_count(struct channel_totals *totals, size_t index)
{
    return index < COUNTERS ? &totals->counts[index]
                            : (uint64_t *)((char *)totals + others[index - COUNTERS].offset);
}

void totals_set(struct channel_totals *totals, const char *name, uint64_t count, bool lower_bound)
{
    for (size_t i = 0; i < TOTALS_NAMED; i++) {
        if (strcmp(totals_name(i), name) == 0) {
            *totals_count(totals, i) = count;
            totals->lower_bounds |= lower_bound && i < COUNTERS ? BIT(i) : 0;
        }
    }
}

void totals_set_board(struct channel_totals *totals, const struct extras *extras, const char *name,
                      uint64_t count, bool lower_bound)
{
    size_t prefix = strlen(TOTALS_BOARD_PREFIX);
    int place = strncmp(name, TOTALS_BOARD_PREFIX, prefix) == 0
                    ? extras_find_counter(extras, name + prefix)
                    : -1;
    if (place >= 0) {
        totals->board_counts[place] = count;
        totals->board_lower_bounds |= lower_bound ? BIT(place) : 0;
    }
}
