#include "core/monitor/track/timeline.h"

#include <string.h>

#define SPAN_PACE_NS (NS_PER_S / 2)
#define MERGE_NS NS_PER_S
enum { SPAN_BURST = 100 };

static void add_time(struct timeline *timeline, int64_t now_ns)
{
    struct channel_view *merged = &timeline->merged[timeline->view.state].view;
    uint8_t worst =
        merged->concern > timeline->view.concern ? merged->concern : timeline->view.concern;
    *merged = timeline->view;
    merged->concern = worst;
    timeline->merged[timeline->view.state].ns += now_ns - timeline->view_since_ns;
    timeline->view_since_ns = now_ns;
}

static void send_merged(struct timeline *timeline, const char *channel, struct moment now,
                        struct record_sink sink)
{
    add_time(timeline, now.mono_ns);
    int64_t whole_ns = now.mono_ns - timeline->merge_start.mono_ns;
    int64_t start_ms = timeline->merge_start.wall_ms, sent_ns = 0;
    for (size_t state = 0; state < CHANNEL_STATES; state++) {
        if (timeline->merged[state].ns == 0)
            continue;
        sent_ns += timeline->merged[state].ns;
        int64_t end_ms =
            sent_ns == whole_ns ? now.wall_ms : timeline->merge_start.wall_ms + sent_ns / NS_PER_MS;
        struct record record = record_make(RECORD_SPAN, channel, start_ms);
        record.span = (struct span){timeline->merged[state].view, end_ms, true};
        record_send(sink, &record);
        start_ms = end_ms;
    }
    memset(timeline->merged, 0, sizeof timeline->merged);
}

void timeline_stop(struct timeline *timeline, const char *channel, struct moment now,
                   struct record_sink sink)
{
    if (timeline->merging) {
        send_merged(timeline, channel, now, sink);
    } else if (timeline->running) {
        struct record record = record_make(RECORD_SPAN_END, channel, now.wall_ms);
        record_send(sink, &record);
    }
    timeline->running = timeline->merging = false;
}

void timeline_note(struct timeline *timeline, const char *channel, const struct channel_view *view,
                   struct moment now, struct record_sink sink)
{
    if (timeline->merging && view->maintenance == timeline->view.maintenance &&
        view->optional == timeline->view.optional && view->test_mode == timeline->view.test_mode &&
        now.mono_ns - timeline->merge_start.mono_ns < MERGE_NS) {
        add_time(timeline, now.mono_ns);
        timeline->view = *view;
        return;
    }
    if (timeline->running && !timeline->merging && channel_view_equal(view, &timeline->view))
        return;

    timeline_stop(timeline, channel, now, sink);
    timeline->running = true;
    timeline->view = *view;
    if (token_bucket_take(&timeline->spans, SPAN_BURST, SPAN_PACE_NS, now.mono_ns)) {
        struct record record = record_make(RECORD_SPAN, channel, now.wall_ms);
        record.span.view = *view;
        record_send(sink, &record);
    } else {
        timeline->merging = true;
        timeline->merge_start = now;
        timeline->view_since_ns = now.mono_ns;
    }
}
