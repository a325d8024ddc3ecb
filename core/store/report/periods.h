/* A set of times, as a queue of periods that are in order and do not touch.
 *
 * Ownership: the caller frees each queue. Threading: any thread. */
#pragma once

#include "core/base/moment.h"
#include "core/base/queue.h"

struct period {
    int64_t from_ms, to_ms;
};

#define NO_PERIODS QUEUE_OF(struct period)

static inline struct period *period_at(const struct queue *periods, size_t index)
{
    return queue_at(periods, index);
}

/* It may be empty or backwards. */
static inline struct period period_overlap(struct period a, struct period b)
{
    return (struct period){time_max(a.from_ms, b.from_ms), time_min(a.to_ms, b.to_ms)};
}

/* Takes one that starts no earlier than the last did. An empty one is left out. */
void periods_add(struct queue *periods, struct period period);

/* The times that are in both. */
struct queue periods_meet(const struct queue *a, const struct queue *b);

/* The times of `a` that are not in `b`. */
struct queue periods_subtract(const struct queue *a, const struct queue *b);

/* How much of `period` is in the set. */
int64_t periods_cover_ms(const struct queue *periods, struct period period);
