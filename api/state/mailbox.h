/* Carries fixed-size items from any thread to a libuv loop, in order.
 *
 * Ownership: items are copied. Threading: post and count from any thread until the loop has closed
 * the handle; the rest on the loop's thread. */
#pragma once

#include <uv.h>

#include "core/base/queue.h"

struct mailbox {
    uv_async_t wake;
    uv_mutex_t lock;
    struct queue items;
    void (*deliver)(void *context, const struct queue *items);
    void *context;
    /* If set, items are delivered one by one, and the loop's timers get a turn after this long. */
    uint64_t slice_ns;
};

void mailbox_init(struct mailbox *mailbox, uv_loop_t *loop, size_t item_size,
                  void (*deliver)(void *context, const struct queue *items), void *context);
void mailbox_post(struct mailbox *mailbox, const void *item);
size_t mailbox_count(struct mailbox *mailbox);

/* Delivers what is there now, without waiting for the loop. */
void mailbox_drain(struct mailbox *mailbox);

/* After the loop has closed the handle. */
void mailbox_free(struct mailbox *mailbox);

/* Closes every handle of a loop, runs it until they have gone, and closes the loop. */
void loop_finish(uv_loop_t *loop);
