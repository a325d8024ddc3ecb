#include "core/store/read/measurements.h"

#include "core/base/text.h"

struct question {
    struct channel_reader *reader;
    const struct measurement_kind *kind;
    int64_t from_ms, step_ms;
    struct measurement_summary *steps;
};

static void add_rows(const struct question *question, int64_t period_ms, int64_t from_ms,
                     int64_t to_ms)
{
    struct row row = {channel_reader_ask(question->reader, READ_MEASUREMENTS, from_ms, to_ms), 3};
    row_put_int(&row, period_ms / MS_PER_S);
    row_put_text(&row, question->kind->name);
    row_put_text(&row, question->kind->unit);
    while (channel_reader_step(question->reader, row.statement, &row)) {
        int64_t step = (row_get_int(&row) - question->from_ms) / question->step_ms;
        struct measurement_summary more = {.measured_ms = row_get_int(&row)};
        more.minimum = row_get_real(&row);
        more.mean = row_get_real(&row);
        more.maximum = row_get_real(&row);
        measurement_summary_add(&question->steps[step], more);
    }
}

void measurements_read(struct channel_reader *reader, const struct measurement_kind *kind,
                       int64_t from_ms, int64_t to_ms, int64_t step_ms,
                       struct measurement_summary *steps)
{
    struct question question = {reader, kind, from_ms, step_ms, steps};
    /* Each level takes the whole periods that the coarser ones have left at the two ends. Retention
     * deletes a period that it cuts, so those start no earlier than the cut. */
    int64_t start_ms = time_max(from_ms, reader->pruned_ms), first_ms = 0, end_ms = 0;
    for (size_t level = ROLLUP_LEVELS; level-- > 0;) {
        int64_t period_ms = rollup_period_ms[level];
        int64_t low_ms = time_ceil(start_ms, period_ms), high_ms = time_floor(to_ms, period_ms);
        if (from_ms % period_ms || step_ms % period_ms || low_ms >= high_ms)
            continue;
        if (first_ms == end_ms)
            first_ms = end_ms = low_ms;
        add_rows(&question, period_ms, low_ms, first_ms);
        add_rows(&question, period_ms, end_ms, high_ms);
        first_ms = low_ms;
        end_ms = high_ms;
    }
}

size_t measurements_list(struct channel_reader *reader, const struct extras *now, int64_t from_ms,
                         int64_t to_ms, struct measurement_kind kinds[MAX_MEASUREMENT_SERIES])
{
    size_t count = now->measurement_count;
    memcpy(kinds, now->measurements, count * sizeof *kinds);
    struct row row;
    sqlite3_stmt *stored =
        channel_reader_ask(reader, READ_MEASUREMENT_KINDS, time_floor(from_ms, MS_PER_HOUR), to_ms);
    while (channel_reader_step(reader, stored, &row)) {
        struct measurement_kind kind;
        TEXT_SET(kind.name, "%s", row_get_text(&row));
        TEXT_SET(kind.unit, "%s", row_get_text(&row));
        int place = extras_find_measurement(now, kind.name);
        bool listed = place >= 0 && strcmp(now->measurements[place].unit, kind.unit) == 0;
        if (!listed && count < MAX_MEASUREMENT_SERIES)
            kinds[count++] = kind;
    }
    return count;
}
