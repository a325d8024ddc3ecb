#include "core/model/plant/schedule.h"

#include <stdlib.h>

#include "core/base/moment.h"

enum { WEEKDAY_OF_1970 = 3 }; /* a Thursday */

static bool is_excepted(const struct schedule *schedule, int64_t day)
{
    for (size_t i = 0; i < schedule->excepted_count; i++)
        if (schedule->excepted[i].first <= day && day <= schedule->excepted[i].last)
            return true;
    return false;
}

static void add_day(const struct schedule *schedule, int64_t day, struct queue *windows)
{
    int64_t weekday = day + WEEKDAY_OF_1970 - time_floor(day + WEEKDAY_OF_1970, 7);
    for (size_t i = 0; i < schedule->window_count; i++) {
        const struct weekly_window *weekly = &schedule->windows[i];
        if (!(weekly->days >> weekday & 1))
            continue;
        struct time_window window = {
            zone_wall_ms(&schedule->zone, day * MS_PER_DAY + weekly->start_ms),
            zone_wall_ms(&schedule->zone, day * MS_PER_DAY + weekly->end_ms)};
        /* A start in the hour that the clocks skip can come to lie after the end. */
        if (window.to_ms <= window.from_ms)
            window.to_ms = window.from_ms + weekly->end_ms - weekly->start_ms;
        queue_push(windows, &window);
    }
}

static int compare_starts(const void *first, const void *second)
{
    const struct time_window *a = first, *b = second;
    return (a->from_ms > b->from_ms) - (a->from_ms < b->from_ms);
}

/* Looks at the days within `margin_ms` of the period. */
static struct queue find_windows(const struct schedule *schedule, struct time_window period,
                                 int64_t margin_ms)
{
    struct queue all = QUEUE_OF(struct time_window), joined = all;
    for (int64_t day = (period.from_ms - margin_ms) / MS_PER_DAY;
         day <= (period.to_ms + margin_ms) / MS_PER_DAY; day++)
        if (!is_excepted(schedule, day))
            add_day(schedule, day, &all);
    if (all.count)
        qsort(queue_at(&all, 0), all.count, all.item_size, compare_starts);
    for (size_t i = 0; i < all.count;) {
        struct time_window window = *(struct time_window *)queue_at(&all, i);
        for (const struct time_window *next;
             ++i < all.count && (next = queue_at(&all, i))->from_ms <= window.to_ms;)
            window.to_ms = time_max(window.to_ms, next->to_ms);
        if (window.from_ms < period.to_ms && window.to_ms > period.from_ms)
            queue_push(&joined, &window);
    }
    queue_free(&all);
    return joined;
}

struct queue schedule_windows(const struct schedule *schedule, int64_t from_ms, int64_t to_ms)
{
    return find_windows(schedule, (struct time_window){from_ms, to_ms}, 7 * MS_PER_DAY);
}

enum schedule_phase schedule_phase_at(const struct schedule *schedule, int64_t at_ms,
                                      int64_t *until_ms)
{
    int64_t warning_ms = schedule->warn_before_ns / NS_PER_MS, horizon_ms = at_ms + MS_PER_DAY;
    /* A window ends within two days of its day's midnight, which is within one of UTC's. */
    struct queue windows = find_windows(
        schedule, (struct time_window){at_ms, horizon_ms + warning_ms}, 3 * MS_PER_DAY);
    struct time_window next = windows.count ? *(struct time_window *)queue_at(&windows, 0)
                                            : (struct time_window){INT64_MAX, INT64_MAX};
    queue_free(&windows);
    enum schedule_phase phase = next.from_ms <= at_ms                ? SCHEDULE_OPEN
                                : next.from_ms - warning_ms <= at_ms ? SCHEDULE_OPENING
                                                                     : SCHEDULE_CLOSED;
    const int64_t ends[] = {[SCHEDULE_OPEN] = next.to_ms,
                            [SCHEDULE_OPENING] = next.from_ms,
                            [SCHEDULE_CLOSED] = next.from_ms - warning_ms};
    *until_ms = time_min(ends[phase], horizon_ms);
    return phase;
}
