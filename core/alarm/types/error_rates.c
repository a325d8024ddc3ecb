#include "core/alarm/types/error_rates.h"

struct sums {
    uint64_t errors, losses;
};

static struct sums sums_of(const struct channel_totals *totals)
{
    struct sums sums = {0};
    for (enum counter counter = 0; counter < COUNTERS; counter++) {
        if (counter_kinds[counter].traits & COUNTER_IS_LOCK_LOSS)
            sums.losses += totals->counts[counter];
        else if (counter_is_per_second(counter))
            sums.errors += totals->counts[counter];
    }
    return sums;
}

void error_rates_set_baseline(struct error_rates *rates, const struct channel_totals *totals)
{
    struct sums sums = sums_of(totals);
    rates->errors_seen = sums.errors;
    rates->losses_seen = sums.losses;
    rates->has_baseline = true;
}

static uint16_t add_up_to_limit(uint16_t count, uint64_t more)
{
    return more < (uint64_t)(UINT16_MAX - count) ? (uint16_t)(count + more) : UINT16_MAX;
}

static void count_second(struct error_rates *rates, uint16_t errors, uint64_t losses)
{
    uint16_t *slot = &rates->errors_in[rates->seconds % RATE_SLOTS];
    rates->errored_seconds += (unsigned)(errors != 0) - (*slot != 0);
    rates->errors += (unsigned)errors - *slot;
    *slot = errors;
    slot = &rates->losses_in[rates->seconds / LOSS_SLOT_S % RATE_SLOTS];
    uint16_t count = add_up_to_limit(rates->seconds % LOSS_SLOT_S ? *slot : 0, losses);
    rates->losses += (unsigned)count - *slot;
    *slot = count;
}

bool error_rates_pass_second(struct error_rates *rates, const struct channel_status *status,
                             bool receiving)
{
    struct sums sums = sums_of(&status->totals);
    uint16_t errors = add_up_to_limit(0, sums.errors - rates->errors_seen);
    uint64_t losses = status->view.optional ? 0 : sums.losses - rates->losses_seen;
    rates->errors_seen = sums.errors;
    rates->losses_seen = sums.losses;

    /* Otherwise every slot is zero, and stays so. */
    bool moved = errors || losses || rates->errors || rates->losses;
    if (moved)
        count_second(rates, errors, losses);
    rates->seconds++;

    rates->trend_errored |= errors != 0;
    rates->trend_seconds += receiving;
    if (rates->trend_seconds == TREND_SLOT_S) {
        trend_add(&rates->trend, rates->trend_errored);
        rates->trend_seconds = rates->trend_errored = 0;
        moved = true;
    }
    return moved || rates->seconds == RATE_SLOTS ||
           rates->seconds == (uint64_t)RATE_SLOTS * LOSS_SLOT_S;
}
