#include "core/monitor/track/measurement_minutes.h"

#include <math.h>
#include <stdlib.h>

#include "core/base/alloc.h"

struct running_measurement {
    struct measurement_kind kind;
    double value;
    struct measurement_summary minute;
};

static void send_minute(struct measurement_minutes *minutes, const char *channel, int64_t start_ms,
                        struct record_sink sink)
{
    for (struct running_measurement *each = minutes->each; each < minutes->each + minutes->count;
         each++) {
        struct record record = record_make(RECORD_MEASUREMENT, channel, start_ms);
        record.measured = (struct measured){each->kind, each->minute};
        if (each->minute.measured_ms)
            record_send(sink, &record);
        each->minute = (struct measurement_summary){0};
    }
}

/* The monitor stops it at a step of the clock, so wall time here is also a duration. */
static void advance(struct measurement_minutes *minutes, const char *channel, int64_t now_ms,
                    struct record_sink sink)
{
    while (minutes->count && minutes->noted_ms < now_ms) {
        int64_t start_ms = time_floor(minutes->noted_ms, MS_PER_MINUTE);
        int64_t end_ms = time_min(now_ms, start_ms + MS_PER_MINUTE);
        for (size_t i = 0; i < minutes->count; i++) {
            double value = minutes->each[i].value;
            if (isfinite(value))
                measurement_summary_add(
                    &minutes->each[i].minute,
                    (struct measurement_summary){end_ms - minutes->noted_ms, value, value, value});
        }
        if (end_ms == start_ms + MS_PER_MINUTE)
            send_minute(minutes, channel, start_ms, sink);
        minutes->noted_ms = end_ms;
    }
}

void measurement_minutes_stop(struct measurement_minutes *minutes, const char *channel,
                              struct moment now, struct record_sink sink)
{
    if (!minutes->count)
        return;
    advance(minutes, channel, now.wall_ms, sink);
    send_minute(minutes, channel, time_floor(minutes->noted_ms, MS_PER_MINUTE), sink);
    free(minutes->each);
    *minutes = (struct measurement_minutes){0};
}

void measurement_minutes_note(struct measurement_minutes *minutes, const char *channel,
                              const struct reading *reading, struct moment now,
                              struct record_sink sink)
{
    size_t count =
        reading->unreachable || !reading->extras ? 0 : reading->extras->measurement_count;
    if (count != minutes->count) {
        measurement_minutes_stop(minutes, channel, now, sink);
        *minutes = (struct measurement_minutes){
            count ? alloc_zeroed(count, sizeof *minutes->each) : NULL, count, now.wall_ms};
        for (size_t i = 0; i < count; i++)
            minutes->each[i].kind = reading->extras->measurements[i];
    }
    advance(minutes, channel, now.wall_ms, sink);
    for (size_t i = 0; i < count; i++)
        minutes->each[i].value = reading->extra_values.measurements[i];
}
