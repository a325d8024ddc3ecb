#include "core/hal/regs/counter.h"

struct tally hal_counter_step(struct hal_counter *counter, const struct hal_field *field,
                              struct hal_counter_sample sample)
{
    uint64_t limit = hal_field_limit(field), value = sample.value, count;
    uint64_t last = counter->has_baseline ? counter->last : value;
    struct tally tally = {.precision = HAL_EXACT};

    switch (field->kind) {
    case HAL_WRAP:
        count = (value - last) & limit;
        tally.reset = count > limit / 2 + 1 || (sample.fall_is_reset && value < last);
        break;
    case HAL_SATURATE:
        count = value - last;
        tally.reset = value < last;
        tally.saturated = value == limit;
        break;
    case HAL_CLEAR_ON_READ:
        count = counter->has_baseline ? value : 0;
        tally.missed = sample.lost_reply;
        tally.saturated = field->width > 1 && count == limit;
        tally.precision = field->width > 1 ? HAL_EXACT : HAL_LOWER_BOUND;
        break;
    default: /* a flag says "at least one" each time it rises */
        count = (value & ~last) != 0;
        tally.risen = (uint16_t)(value & ~last);
        tally.ongoing = counter->has_baseline && (value & last) &&
                        (field->kind != HAL_STICKY || sample.clears_sticky);
        tally.precision = HAL_LOWER_BOUND;
        break;
    }
    count = tally.reset ? 0 : count;
    tally.count = count < UINT32_MAX ? (uint32_t)count : UINT32_MAX;
    tally.missed |= count > UINT32_MAX;
    counter->has_baseline = true;
    counter->last = field->kind == HAL_STICKY ? value & sample.after_clear : value;
    return tally;
}

struct tally hal_tally_sum(struct tally a, struct tally b)
{
    return (struct tally){
        .count = a.count + b.count < a.count ? UINT32_MAX : a.count + b.count,
        .precision = a.precision == b.precision ? a.precision : HAL_LOWER_BOUND,
        .ongoing = a.ongoing || b.ongoing,
        .saturated = a.saturated || b.saturated,
        .reset = a.reset || b.reset,
        .missed = a.missed || b.missed,
    };
}
