#include "core/store/report/outages.h"

#include <stdlib.h>
#include <string.h>

#include "core/model/performance.h"
#include "core/store/read/intervals.h"

struct outage_page outage_page_make(struct period period, struct outage_cursor after, size_t limit)
{
    if (!*after.channel || after.from_ms < period.from_ms)
        after = (struct outage_cursor){.from_ms = period.from_ms};
    return (struct outage_page){period,       after,
                                limit,        g_array_new(FALSE, FALSE, sizeof(struct outage)),
                                period.to_ms, false};
}

static int compare_outages(const void *first, const void *second)
{
    const struct outage *a = first, *b = second;
    if (a->period.from_ms != b->period.from_ms)
        return a->period.from_ms < b->period.from_ms ? -1 : 1;
    return strcmp(a->channel, b->channel);
}

void outage_page_finish(struct outage_page *page)
{
    g_array_sort(page->outages, compare_outages);
    if (page->outages->len <= page->limit)
        return;
    g_array_set_size(page->outages, (guint)page->limit);
    page->horizon_ms = outage_at(page, page->limit - 1)->period.from_ms;
    page->has_more = true;
}

static const char *name_view(const struct channel_view *view)
{
    if (performance_is_maintenance(view))
        return "maintenance";
    return performance_is_idle(view) ? "idle" : channel_state_names[view->state];
}

/* Takes the down intervals from `next` on, and leaves it at the one after them. Returns false if
 * there is none. */
static bool read_outage(struct intervals *intervals, struct history_interval *next,
                        struct outage *outage)
{
    int64_t ms_in[CHANNEL_STATES] = {0};
    bool more = true;
    outage->period.from_ms = next->from_ms;
    for (; more && performance_of_view(&next->span.view) == VERDICT_SEVERE;
         more = intervals_next(intervals, next)) {
        enum channel_state state = next->span.view.state;
        ms_in[state] += next->span.end_ms - next->from_ms;
        outage->cause = ms_in[state] > ms_in[outage->cause] ? state : outage->cause;
        outage->period.to_ms = next->span.end_ms;
    }
    outage->ended_by = more ? name_view(&next->span.view) : NULL;
    outage->notes_until_ms = outage->period.to_ms + MS_PER_HOUR;
    return more;
}

/* It starts a millisecond early, to tell an outage that starts there from one that was under way.
 */
void outage_page_read(struct outage_page *page, struct channel_reader *reader, const char *channel,
                      const void *owner)
{
    const struct outage after = {.period.from_ms = page->after.from_ms,
                                 .channel = page->after.channel};
    struct intervals intervals =
        intervals_start(reader, page->after.from_ms - 1, page->period.to_ms);
    struct history_interval next;
    struct outage *last = NULL;
    size_t found = 0;
    for (bool more = intervals_next(&intervals, &next); more;) {
        bool is_down = performance_of_view(&next.span.view) == VERDICT_SEVERE;
        if (is_down && last)
            last->notes_until_ms = time_min(last->notes_until_ms, next.from_ms);
        if ((found > page->limit || next.from_ms > page->horizon_ms) &&
            (!last || next.from_ms >= last->notes_until_ms))
            break;
        if (!is_down) {
            more = intervals_next(&intervals, &next);
            continue;
        }
        struct outage outage = {.channel = channel, .owner = owner};
        more = read_outage(&intervals, &next, &outage);
        outage.began_before = outage.period.from_ms < page->period.from_ms;
        outage.period = period_overlap(outage.period, page->period);
        if (outage.period.from_ms < outage.period.to_ms && compare_outages(&outage, &after) > 0) {
            g_array_append_val(page->outages, outage);
            last = outage_at(page, page->outages->len - 1);
            found++;
        }
    }
    intervals_end(&intervals);
    if (page->outages->len > page->limit + page->limit / 4)
        outage_page_finish(page);
}

void outage_page_free(struct outage_page *page)
{
    for (size_t i = 0; i < page->outages->len; i++) {
        struct outage *outage = outage_at(page, i);
        free(outage->incident_cause);
        if (outage->notes)
            g_array_free(outage->notes, TRUE);
    }
    g_array_free(page->outages, TRUE);
}
