#include "core/monitor/track/storm.h"

#include <stdlib.h>
#include <string.h>

#include "core/base/alloc.h"

#define WINDOW_NS NS_PER_S
enum { MAX_KINDS = 96, NEW_FORMAT_BURST = 32, TOPIC_BITS = 13 };

/* Only events of one topic are merged. */
static uint32_t topic_of(const struct event *event)
{
    return event->type | event->fault << 6 | (uint32_t)event->view.maintenance << 12;
}

/* A change to another format is news, not a repeat. */
static uint32_t key_of(const struct event *event)
{
    if (event->type != EVENT_FORMAT_CHANGED)
        return topic_of(event);
    const struct channel_view *view = &event->view;
    uint32_t format = view->format ? (uint32_t)(view->format - sdi_formats) + 1 : 0;
    uint32_t news = 1U | view->link.standard << 1 | view->link.level << 4 | format << 6;
    return topic_of(event) | news << TOPIC_BITS;
}

static void flush(struct storm *storm, struct record_sink sink)
{
    for (size_t i = 0; i < storm->waiting_count; i++)
        record_send(sink, &storm->waiting[i]);
    free(storm->waiting);
    storm->waiting = NULL;
    storm->waiting_count = 0;
}

/* The merged event goes last, so that the last one sent tells how the channel was left. */
static void merge(struct storm *storm, const struct record *record)
{
    struct record merged = *record;
    for (size_t i = 0; i < storm->waiting_count; i++) {
        const struct event *earlier = &storm->waiting[i].event;
        if (topic_of(earlier) != topic_of(&record->event))
            continue;
        merged.event.count += earlier->count;
        merged.event.first_ms = earlier->first_ms;
        merged.event.between_polls &= earlier->between_polls;
        storm->waiting_count--;
        memmove(&storm->waiting[i], &storm->waiting[i + 1],
                (storm->waiting_count - i) * sizeof merged);
        break;
    }
    storm->waiting = alloc_append(storm->waiting, storm->waiting_count, sizeof merged);
    storm->waiting[storm->waiting_count++] = merged;
}

static bool is_repeat(struct storm *storm, const struct event *event, int64_t now_ns)
{
    uint32_t key = key_of(event);
    size_t formats = 0;
    for (size_t i = 0; i < storm->kind_count; i++) {
        formats += storm->kinds[i].key >> TOPIC_BITS != 0;
        if (storm->kinds[i].key == key) {
            storm->kinds[i].repeated = true;
            return true;
        }
    }
    if (storm->kind_count == MAX_KINDS ||
        (key >> TOPIC_BITS &&
         (formats == NEW_FORMAT_BURST ||
          !token_bucket_take(&storm->new_formats, NEW_FORMAT_BURST, WINDOW_NS, now_ns))))
        return true;
    storm->kinds = alloc_append(storm->kinds, storm->kind_count, sizeof *storm->kinds);
    storm->kinds[storm->kind_count++] = (struct storm_kind){key, false};
    return false;
}

void storm_offer(struct storm *storm, const struct record *event, int64_t now_ns,
                 struct record_sink sink)
{
    storm_tick(storm, now_ns, sink);
    if (storm_is_calm(storm))
        storm->window_end_ns = now_ns + WINDOW_NS;
    if (is_repeat(storm, &event->event, now_ns)) {
        merge(storm, event);
        return;
    }
    flush(storm, sink); /* what happened earlier comes first */
    record_send(sink, event);
}

void storm_tick(struct storm *storm, int64_t now_ns, struct record_sink sink)
{
    if (storm_is_calm(storm) || now_ns < storm->window_end_ns)
        return;
    flush(storm, sink);
    size_t kept = 0;
    for (size_t i = 0; i < storm->kind_count; i++)
        if (storm->kinds[i].repeated)
            storm->kinds[kept++] = (struct storm_kind){storm->kinds[i].key, false};
    storm->kind_count = kept;
    storm->window_end_ns = now_ns + WINDOW_NS;
}

void storm_stop(struct storm *storm, struct record_sink sink)
{
    flush(storm, sink);
    free(storm->kinds);
    storm->kinds = NULL;
    storm->kind_count = 0;
}
