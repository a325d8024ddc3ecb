#include "core/store/read/rollup_scan.h"

#include "core/store/read/intervals.h"

struct scan_position {
    const struct rollup_scan *scan;
    bool knows_view;
    struct channel_view view; /* where the scan has got to */
};

static void take_gap(struct scan_position *position, int64_t from_ms, int64_t to_ms)
{
    if (from_ms >= to_ms)
        return;
    if (!position->knows_view)
        position->view = intervals_view_at(position->scan->reader, from_ms, NULL);
    position->knows_view = true;
    position->scan->take_steady(position->scan, from_ms, to_ms, &position->view);
}

static bool fits(const struct rollup_scan *scan, int64_t from_ms, int64_t to_ms)
{
    return from_ms >= scan->from_ms && to_ms <= scan->to_ms &&
           (from_ms - scan->from_ms) / scan->step_ms == (to_ms - 1 - scan->from_ms) / scan->step_ms;
}

/* Uses the first `levels` levels. */
/* NOLINTNEXTLINE(misc-no-recursion): each call has one level fewer */
static void cover(struct scan_position *position, size_t levels, int64_t from_ms, int64_t to_ms)
{
    const struct rollup_scan *scan = position->scan;
    struct channel_reader *reader = scan->reader;
    if (from_ms >= to_ms)
        return;
    if (levels == 0) {
        scan->take_raw(scan, from_ms, to_ms);
        position->knows_view = false;
        return;
    }
    size_t level = levels - 1;
    int64_t period_ms = rollup_period_ms[level];
    int64_t rolled_ms = time_min(reader->rolled_ms, reader->watched_until_ms);
    int64_t at_ms = time_max(from_ms, time_ceil(reader->pruned_ms, period_ms));
    int64_t until_ms = time_min(to_ms, time_floor(rolled_ms, period_ms));
    if (at_ms >= until_ms || period_ms > scan->step_ms) {
        cover(position, level, from_ms, to_ms);
        return;
    }
    cover(position, level, from_ms, at_ms);
    sqlite3_stmt *rollups =
        channel_reader_ask(reader, scan->rollups + level, time_floor(at_ms, period_ms), until_ms);
    for (struct row row; channel_reader_step(reader, rollups, &row);) {
        int64_t start_ms = row_get_int(&row), end_ms = start_ms + period_ms;
        struct channel_view after;
        row_get_view(&row, &after);
        take_gap(position, at_ms, start_ms);
        if (fits(scan, start_ms, end_ms))
            scan->take_rollup(scan, start_ms, end_ms, &row);
        else
            cover(position, level, time_max(start_ms, at_ms), time_min(end_ms, until_ms));
        *position = (struct scan_position){scan, true, after};
        at_ms = end_ms;
    }
    take_gap(position, at_ms, until_ms);
    cover(position, level, until_ms, to_ms);
}

void rollup_scan_run(const struct rollup_scan *scan)
{
    cover(&(struct scan_position){.scan = scan}, scan->reader->levels, scan->from_ms, scan->to_ms);
}
