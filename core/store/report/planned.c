#include "core/store/report/planned.h"

struct planned planned_of(const struct queue *downtimes, const struct channel_setup *setup,
                          struct period within)
{
    struct planned planned = {NO_PERIODS, NO_PERIODS};
    for (size_t i = 0; i < downtimes->count; i++) {
        const struct silence *downtime = queue_at(downtimes, i);
        struct period period =
            period_overlap((struct period){downtime->from_ms, downtime->until_ms}, within);
        if (period.from_ms >= period.to_ms || !silence_names(downtime, setup))
            continue;
        periods_add(&planned.all, period);
        if (!silence_is_after_the_fact(downtime))
            periods_add(&planned.ahead, period);
    }
    return planned;
}

void planned_free(struct planned *planned)
{
    queue_free(&planned->all);
    queue_free(&planned->ahead);
}
