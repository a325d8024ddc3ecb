/* The server's copy of the alarms that are active or unacknowledged, and of the silences.
 *
 * Ownership: everything is copied. Threading: the server's thread. */
#pragma once

#include "core/base/queue.h"
#include "core/model/record.h"

struct alarm_list {
    struct queue alarms; /* pointers to the latest of each type on each thing, whatever its state */
    struct queue silences;
    int64_t last_silence_id;
    void *by_subject, *by_id; /* tsearch() trees of those pointers */
};

void alarm_list_init(struct alarm_list *list, int64_t last_silence_id);
void alarm_list_free(struct alarm_list *list);

void alarm_list_put(struct alarm_list *list, const struct alarm *alarm);

/* NULL if there is none, or a later one has taken its place. */
struct alarm *alarm_list_find(const struct alarm_list *list, int64_t id);

static inline struct alarm *alarm_list_at(const struct alarm_list *list, size_t index)
{
    return *(struct alarm **)queue_at(&list->alarms, index);
}

static inline bool alarm_needs_attention(const struct alarm *alarm)
{
    return !alarm->cleared_ms || !alarm->acknowledged_ms;
}
