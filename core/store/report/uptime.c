#include "core/store/report/uptime.h"

#include "core/alarm/types/alarm_types.h"
#include "core/model/performance.h"
#include "core/store/read/bucket.h"
#include "core/store/read/intervals.h"
#include "core/store/read/rollup_scan.h"

/* Of one millisecond in this view. */
static struct uptime uptime_of(const struct channel_view *view)
{
    struct history_bucket bucket = {0};
    bucket_add_time(&bucket, view, 1);
    return (struct uptime){.up_ms = bucket.ms_in[STATE_LOCKED],
                           .down_ms = bucket_down_ms(&bucket),
                           .wrong_format_ms = bucket.unexpected_format_ms};
}

/* The roll-ups that a scan passes over seem steady in the view before them. That is true enough if
 * it was a good one, and otherwise only the spans can tell. */
static bool is_good(const struct channel_view *view)
{
    struct uptime each = uptime_of(view);
    return each.up_ms && !each.wrong_format_ms;
}

struct state_scan {
    struct uptime *sums; /* from the step at which the scan starts */
    bool was_down;
};

static struct uptime *sum_at(const struct rollup_scan *scan, int64_t at_ms)
{
    return ((struct state_scan *)scan->context)->sums + (at_ms - scan->from_ms) / scan->step_ms;
}

static void add_rollup(const struct rollup_scan *scan, int64_t from_ms, int64_t to_ms,
                       struct row *row)
{
    (void)to_ms;
    struct state_scan *state = scan->context;
    struct uptime *sum = sum_at(scan, from_ms);
    sum->up_ms += row_get_int(row);
    sum->down_ms += row_get_int(row);
    sum->wrong_format_ms += row_get_int(row);
    sum->outages += row_get_int(row);
    sum->outages -= row_get_int(row) && state->was_down;
    state->was_down = row_get_int(row);
}

static void add_view(const struct rollup_scan *scan, int64_t from_ms, int64_t to_ms,
                     const struct channel_view *view)
{
    struct state_scan *state = scan->context;
    struct uptime each = uptime_of(view), *sum = sum_at(scan, from_ms);
    sum->outages += each.down_ms && !state->was_down;
    state->was_down = each.down_ms;
    int64_t edge_ms = scan->from_ms + time_floor(from_ms - scan->from_ms, scan->step_ms);
    for (; from_ms < to_ms; from_ms = edge_ms, sum++) {
        edge_ms += scan->step_ms;
        int64_t ms = time_min(edge_ms, to_ms) - from_ms;
        sum->up_ms += each.up_ms * ms;
        sum->down_ms += each.down_ms * ms;
        sum->wrong_format_ms += each.wrong_format_ms * ms;
    }
}

static void add_spans(const struct rollup_scan *scan, int64_t from_ms, int64_t to_ms)
{
    struct intervals intervals = intervals_start(scan->reader, from_ms, to_ms);
    for (struct history_interval next; intervals_next(&intervals, &next);)
        add_view(scan, next.from_ms, next.span.end_ms, &next.span.view);
    intervals_end(&intervals);
}

static void add_steady(const struct rollup_scan *scan, int64_t from_ms, int64_t to_ms,
                       const struct channel_view *view)
{
    if (is_good(view))
        add_view(scan, from_ms, to_ms, view);
    else
        add_spans(scan, from_ms, to_ms);
}

/* A scan takes steps of one length, so a change of the clocks needs a new one. */
void uptime_add_states(struct channel_reader *reader, const struct uptime_steps *steps)
{
    const int64_t *edges = steps->edges_ms;
    struct state_scan state = {0};
    for (size_t first = 0, end = 0; first < steps->count; first = end) {
        int64_t step_ms = edges[first + 1] - edges[first];
        for (; end < steps->count && edges[end + 1] - edges[end] == step_ms; end++)
            steps->sums[end].length_ms += step_ms;
        state.sums = steps->sums + first;
        rollup_scan_run(&(struct rollup_scan){reader, READ_TROUBLED_ROLLUPS, edges[first],
                                              edges[end], time_max(step_ms, 1), add_rollup,
                                              add_steady, add_spans, &state});
    }
}

/* For a short period, a few spans are quicker to read than roll-ups and then spans. */
static struct uptime read_states(struct channel_reader *reader, struct period period)
{
    struct uptime sum = {0};
    size_t levels = reader->levels;
    reader->levels = period.to_ms - period.from_ms > MS_PER_DAY ? levels : 0;
    uptime_add_states(reader,
                      &(struct uptime_steps){(int64_t[]){period.from_ms, period.to_ms}, &sum, 1});
    reader->levels = levels;
    return sum;
}

enum part { PART_PLANNED, PART_AFTER_THE_FACT, PART_BLACK, PART_FROZEN };

static void add_part(struct uptime *sum, enum part part, struct uptime found)
{
    sum->planned_ms += part == PART_PLANNED ? found.down_ms : 0;
    sum->after_the_fact_ms += part == PART_AFTER_THE_FACT ? found.down_ms : 0;
    sum->black_ms += part == PART_BLACK ? found.up_ms : 0;
    sum->frozen_ms += part == PART_FROZEN ? found.up_ms : 0;
}

static void add_periods(struct channel_reader *reader, const struct queue *periods, enum part part,
                        const struct uptime_steps *steps)
{
    const int64_t *edges = steps->edges_ms;
    for (size_t i = 0, step = 0; i < periods->count && step < steps->count;) {
        const struct period *period = period_at(periods, i);
        struct period piece =
            period_overlap(*period, (struct period){edges[step], edges[step + 1]});
        if (piece.from_ms < piece.to_ms)
            add_part(&steps->sums[step], part, read_states(reader, piece));
        if (period->to_ms <= edges[step + 1])
            i++;
        else
            step++;
    }
}

/* An alarm stays active while nobody is watching, so only its up time counts. */
static void add_alarms(struct channel_reader *reader, enum alarm_type type, enum part part,
                       const struct uptime_steps *steps)
{
    struct queue periods = NO_PERIODS;
    sqlite3_stmt *alarms = channel_reader_ask(reader, READ_ALARM_PERIODS, steps->edges_ms[0],
                                              steps->edges_ms[steps->count]);
    row_put_text(&(struct row){alarms, 3}, alarm_kinds[type].name);
    for (struct row row; channel_reader_step(reader, alarms, &row);) {
        int64_t from_ms = row_get_int(&row);
        periods_add(&periods, (struct period){from_ms, row_get_int(&row)});
    }
    add_periods(reader, &periods, part, steps);
    queue_free(&periods);
}

void uptime_add_parts(struct channel_reader *reader, const struct planned *planned,
                      const struct uptime_steps *steps)
{
    add_periods(reader, &planned->all, PART_PLANNED, steps);
    struct queue late = periods_subtract(&planned->all, &planned->ahead);
    add_periods(reader, &late, PART_AFTER_THE_FACT, steps);
    queue_free(&late);
    add_alarms(reader, ALARM_BLACK, PART_BLACK, steps);
    add_alarms(reader, ALARM_FREEZE, PART_FROZEN, steps);
}

void uptime_add(struct uptime *sum, const struct uptime *more)
{
    sum->length_ms += more->length_ms;
    sum->up_ms += more->up_ms;
    sum->down_ms += more->down_ms;
    sum->outages += more->outages;
    sum->wrong_format_ms += more->wrong_format_ms;
    sum->black_ms += more->black_ms;
    sum->frozen_ms += more->frozen_ms;
    sum->planned_ms += more->planned_ms;
    sum->after_the_fact_ms += more->after_the_fact_ms;
}

static void note_trouble(const struct rollup_scan *scan, int64_t from_ms, int64_t to_ms)
{
    periods_add(scan->context, (struct period){from_ms, to_ms});
}

static void note_rollup(const struct rollup_scan *scan, int64_t from_ms, int64_t to_ms,
                        struct row *row)
{
    if (row_get_int(row) < to_ms - from_ms)
        note_trouble(scan, from_ms, to_ms);
}

static void note_steady(const struct rollup_scan *scan, int64_t from_ms, int64_t to_ms,
                        const struct channel_view *view)
{
    if (!uptime_of(view).up_ms)
        note_trouble(scan, from_ms, to_ms);
}

struct queue uptime_find_trouble(struct channel_reader *reader, struct period within)
{
    struct queue trouble = NO_PERIODS;
    size_t levels = reader->levels;
    reader->levels = ROLLUP_LEVELS - 1; /* without the days */
    rollup_scan_run(&(struct rollup_scan){reader, READ_TROUBLED_ROLLUPS, within.from_ms,
                                          within.to_ms, time_max(within.to_ms - within.from_ms, 1),
                                          note_rollup, note_steady, note_trouble, &trouble});
    reader->levels = levels;
    return trouble;
}
