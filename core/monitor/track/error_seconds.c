#include "core/monitor/track/error_seconds.h"

#include <string.h>

#include "core/base/moment.h"

void error_seconds_add(struct error_seconds *error_seconds, struct channel_totals *totals,
                       enum counter counted, uint64_t count, int64_t now_ms)
{
    bool new_second =
        !error_seconds->has_errored_second || error_seconds->errored_second != now_ms / MS_PER_S;
    if (!count && !new_second)
        return;
    error_seconds->has_errored_second = true;
    error_seconds->errored_second = now_ms / MS_PER_S;
    totals->last_error_ms = (uint64_t)now_ms;
    totals->errored_seconds += new_second;
    totals->counts[counted] += count;
    error_seconds->added[counted] += count;
    if (!error_seconds->unsaved)
        error_seconds->unsaved_since_ms = now_ms;
    error_seconds->unsaved = true;
}

void error_seconds_save(struct error_seconds *error_seconds, const struct channel_setup *setup,
                        const struct channel_totals *totals, struct record_sink sink)
{
    if (!error_seconds->unsaved)
        return;
    struct record record =
        record_totals(RECORD_COUNTS, setup, totals, error_seconds->unsaved_since_ms);
    memcpy(record.counts.added, error_seconds->added, sizeof error_seconds->added);
    memset(error_seconds->added, 0, sizeof error_seconds->added);
    error_seconds->unsaved = false;
    record_send(sink, &record);
}

void error_seconds_tick(struct error_seconds *error_seconds, const struct channel_setup *setup,
                        const struct channel_totals *totals, int64_t now_ms,
                        struct record_sink sink)
{
    if (error_seconds->unsaved && now_ms / MS_PER_S != error_seconds->errored_second)
        error_seconds_save(error_seconds, setup, totals, sink);
}
