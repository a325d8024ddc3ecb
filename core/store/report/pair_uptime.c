#include "core/store/report/pair_uptime.h"

#include "core/model/performance.h"
#include "core/store/read/intervals.h"

struct pair_scan {
    struct pair_uptime result;
    struct planned planned;
    struct period outage; /* the latest */
};

static void add_outage(struct pair_scan *scan, struct period period)
{
    struct uptime *uptime = &scan->result.uptime;
    if (!uptime->outages || scan->outage.to_ms != period.from_ms) {
        uptime->outages++;
        scan->outage.from_ms = period.from_ms;
    }
    scan->outage.to_ms = period.to_ms;
    scan->result.longest_outage_ms =
        time_max(scan->result.longest_outage_ms, period.to_ms - scan->outage.from_ms);
    int64_t planned_ms = periods_cover_ms(&scan->planned.all, period);
    uptime->down_ms += period.to_ms - period.from_ms;
    uptime->planned_ms += planned_ms;
    uptime->after_the_fact_ms += planned_ms - periods_cover_ms(&scan->planned.ahead, period);
}

static void add_views(struct pair_scan *scan, const struct history_interval legs[PAIR_LEGS],
                      struct period period)
{
    int64_t ms = period.to_ms - period.from_ms, down = 0, idle = 0;
    for (size_t leg = 0; leg < PAIR_LEGS; leg++) {
        enum verdict verdict = performance_of_view(&legs[leg].span.view);
        if (verdict == VERDICT_CLEAN)
            return;
        down += verdict == VERDICT_SEVERE;
        idle += performance_is_idle(&legs[leg].span.view);
    }
    scan->result.uptime.up_ms -= ms;
    scan->result.degraded_ms -= down * ms;
    if (down + idle < PAIR_LEGS)
        scan->result.cannot_tell_ms += ms;
    else if (down)
        add_outage(scan, period);
    else
        scan->result.idle_ms += ms;
}

static void compare_legs(struct pair_scan *scan, struct channel_reader *const readers[PAIR_LEGS],
                         struct period period)
{
    struct intervals intervals[PAIR_LEGS];
    struct history_interval legs[PAIR_LEGS];
    for (size_t leg = 0; leg < PAIR_LEGS; leg++) {
        intervals[leg] = intervals_start(readers[leg], period.from_ms, period.to_ms);
        legs[leg].span.end_ms = period.from_ms;
    }
    for (int64_t at_ms = period.from_ms, until_ms; at_ms < period.to_ms; at_ms = until_ms) {
        for (size_t leg = 0; leg < PAIR_LEGS; leg++)
            if (legs[leg].span.end_ms <= at_ms)
                intervals_next(&intervals[leg], &legs[leg]);
        until_ms = time_min(legs[PAIR_MAIN].span.end_ms, legs[PAIR_BACKUP].span.end_ms);
        add_views(scan, legs, (struct period){at_ms, until_ms});
    }
    for (size_t leg = 0; leg < PAIR_LEGS; leg++)
        intervals_end(&intervals[leg]);
}

/* At first all of the period counts as up, and each leg's down time as degraded. The spans then
 * correct that where both legs were in trouble. */
struct pair_uptime pair_uptime_read(struct channel_reader *const readers[PAIR_LEGS],
                                    const struct planned planned[PAIR_LEGS], struct period period)
{
    int64_t length_ms = period.to_ms - period.from_ms;
    struct uptime of_legs = {0};
    struct queue trouble[PAIR_LEGS];
    for (size_t leg = 0; leg < PAIR_LEGS; leg++) {
        uptime_add_states(
            readers[leg],
            &(struct uptime_steps){(int64_t[]){period.from_ms, period.to_ms}, &of_legs, 1});
        trouble[leg] = uptime_find_trouble(readers[leg], period);
    }
    struct pair_scan scan = {
        .result = {{.length_ms = length_ms, .up_ms = length_ms}, .degraded_ms = of_legs.down_ms},
        .planned = {periods_meet(&planned[PAIR_MAIN].all, &planned[PAIR_BACKUP].all),
                    periods_meet(&planned[PAIR_MAIN].ahead, &planned[PAIR_BACKUP].ahead)}};
    struct queue both = periods_meet(&trouble[PAIR_MAIN], &trouble[PAIR_BACKUP]);
    for (size_t i = 0; i < both.count; i++)
        compare_legs(&scan, readers, *period_at(&both, i));
    queue_free(&both);
    planned_free(&scan.planned);
    for (size_t leg = 0; leg < PAIR_LEGS; leg++)
        queue_free(&trouble[leg]);
    return scan.result;
}
