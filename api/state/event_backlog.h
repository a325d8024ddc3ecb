/* The latest published events, each rendered once for all streams.
 *
 * Ownership: it owns the texts. Threading: the server's thread. */
#pragma once

#include "core/base/queue.h"
#include "core/model/record.h"

struct backlog_entry {
    int64_t id;
    enum event_type type;
    char *json;
    const char *channel; /* in the same allocation */
};

struct event_backlog {
    struct queue entries; /* with ids from floor_id + 1, and none left out */
    int64_t floor_id;     /* this event and older ones are only in the history */
    size_t max_kept;
};

void event_backlog_init(struct event_backlog *backlog, int64_t floor_id);
void event_backlog_make_room(struct event_backlog *backlog, size_t channel_count);
void event_backlog_free(struct event_backlog *backlog);
void event_backlog_add(struct event_backlog *backlog, const struct record *event, bool durable);

static inline int64_t event_backlog_newest_id(const struct event_backlog *backlog)
{
    return backlog->floor_id + (int64_t)backlog->entries.count;
}

/* The event after `id`, which must be from floor_id up to, but not including, the newest. */
static inline const struct backlog_entry *event_backlog_after(const struct event_backlog *backlog,
                                                              int64_t id)
{
    return queue_at(&backlog->entries, (size_t)(id - backlog->floor_id));
}
