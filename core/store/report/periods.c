#include "core/store/report/periods.h"

void periods_add(struct queue *periods, struct period period)
{
    if (period.from_ms >= period.to_ms)
        return;
    struct period *last = periods->count ? period_at(periods, periods->count - 1) : NULL;
    if (last && period.from_ms <= last->to_ms)
        last->to_ms = time_max(last->to_ms, period.to_ms);
    else
        queue_push(periods, &period);
}

struct queue periods_meet(const struct queue *a, const struct queue *b)
{
    struct queue both = NO_PERIODS;
    for (size_t i = 0, j = 0; i < a->count && j < b->count;) {
        periods_add(&both, period_overlap(*period_at(a, i), *period_at(b, j)));
        if (period_at(a, i)->to_ms < period_at(b, j)->to_ms)
            i++;
        else
            j++;
    }
    return both;
}

struct queue periods_subtract(const struct queue *a, const struct queue *b)
{
    struct queue gaps = NO_PERIODS;
    int64_t at_ms = INT64_MIN;
    for (size_t i = 0; i < b->count; at_ms = period_at(b, i++)->to_ms)
        periods_add(&gaps, (struct period){at_ms, period_at(b, i)->from_ms});
    periods_add(&gaps, (struct period){at_ms, INT64_MAX});
    struct queue rest = periods_meet(a, &gaps);
    queue_free(&gaps);
    return rest;
}

int64_t periods_cover_ms(const struct queue *periods, struct period period)
{
    size_t low = 0, high = periods->count;
    while (low < high) {
        size_t middle = (low + high) / 2;
        if (period_at(periods, middle)->to_ms > period.from_ms)
            high = middle;
        else
            low = middle + 1;
    }
    int64_t ms = 0;
    for (; low < periods->count && period_at(periods, low)->from_ms < period.to_ms; low++) {
        struct period overlap = period_overlap(*period_at(periods, low), period);
        ms += overlap.to_ms - overlap.from_ms;
    }
    return ms;
}
