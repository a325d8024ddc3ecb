/* Carries fixed-size items from any thread to a libuv loop, in order. They wait packed.
 *
 * Ownership: items are copied. Threading: reserve, post and count from any thread until the loop
 * has closed the handle; the rest on the loop's thread. */
#pragma once

#include <uv.h>

#include "core/base/packed_queue.h"

struct mailbox {
    uv_async_t wake;
    uv_mutex_t lock;
    struct packed_queue items;
    void *item; /* the one that is being delivered */
    void (*deliver)(void *context, const void *item);
    void *context;
    uint64_t slice_ns; /* if set, the loop's timers get a turn after this long */
};

void mailbox_init(struct mailbox *mailbox, uv_loop_t *loop, size_t item_size,
                  void (*deliver)(void *context, const void *item), void *context);

/* Posting allocates nothing while the items that wait fit into so many bytes. */
void mailbox_reserve(struct mailbox *mailbox, size_t bytes);

void mailbox_post(struct mailbox *mailbox, const void *item);
size_t mailbox_count(struct mailbox *mailbox);

/* Delivers what is there now, without waiting for the loop. */
void mailbox_drain(struct mailbox *mailbox);

/* After the loop has closed the handle. */
void mailbox_free(struct mailbox *mailbox);

/* Closes every handle of a loop, runs it until they have gone, and closes the loop. */
void loop_finish(uv_loop_t *loop);
