#include "api/state/event_backlog.h"

#include <stdlib.h>
#include <string.h>

#include "api/render/render.h"
#include "core/base/alloc.h"

/* Enough for all channels to fail and recover at once, while the disk has none of it yet. */
enum { KEPT_PER_CHANNEL = 4, MIN_KEPT = 4096 };

void event_backlog_init(struct event_backlog *backlog, int64_t floor_id)
{
    *backlog = (struct event_backlog){QUEUE_OF(struct backlog_entry), floor_id, MIN_KEPT};
}

void event_backlog_make_room(struct event_backlog *backlog, size_t channel_count)
{
    if (backlog->max_kept < KEPT_PER_CHANNEL * channel_count)
        backlog->max_kept = KEPT_PER_CHANNEL * channel_count;
}

static void drop_oldest(struct event_backlog *backlog)
{
    struct backlog_entry *oldest = queue_at(&backlog->entries, 0);
    backlog->floor_id = oldest->id;
    free(oldest->json);
    queue_drop(&backlog->entries, 1);
}

void event_backlog_free(struct event_backlog *backlog)
{
    while (backlog->entries.count)
        drop_oldest(backlog);
}

void event_backlog_add(struct event_backlog *backlog, const struct record *event, bool durable)
{
    if (backlog->entries.count == backlog->max_kept)
        drop_oldest(backlog);
    char *json = render_text(render_event(event, durable));
    size_t size = strlen(json) + 1, channel_size = strlen(event->channel) + 1;
    json = alloc_check(realloc(json, size + channel_size));
    struct backlog_entry entry = {.id = event->event.id,
                                  .type = event->event.type,
                                  .json = json,
                                  .channel = memcpy(json + size, event->channel, channel_size)};
    queue_push(&backlog->entries, &entry);
}
