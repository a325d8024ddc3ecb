#include "api/state/mailbox.h"

#include <stdlib.h>

#include "core/base/alloc.h"

size_t mailbox_count(struct mailbox *mailbox)
{
    uv_mutex_lock(&mailbox->lock);
    size_t count = mailbox->items.count;
    uv_mutex_unlock(&mailbox->lock);
    return count;
}

/* Returns false if there was none. */
static bool deliver_one(struct mailbox *mailbox)
{
    uv_mutex_lock(&mailbox->lock);
    bool any = packed_queue_read(&mailbox->items, &(size_t){0}, mailbox->item);
    if (any)
        packed_queue_drop(&mailbox->items);
    uv_mutex_unlock(&mailbox->lock);
    if (any)
        mailbox->deliver(mailbox->context, mailbox->item);
    return any;
}

void mailbox_drain(struct mailbox *mailbox)
{
    for (size_t left = mailbox_count(mailbox); left; left--)
        deliver_one(mailbox);
}

static void on_wake(uv_async_t *wake)
{
    struct mailbox *mailbox = wake->data;
    if (!mailbox->slice_ns) {
        mailbox_drain(mailbox);
        return;
    }
    for (uint64_t until_ns = uv_hrtime() + mailbox->slice_ns; deliver_one(mailbox);) {
        if (uv_hrtime() >= until_ns) {
            uv_async_send(wake);
            return;
        }
    }
}

void mailbox_init(struct mailbox *mailbox, uv_loop_t *loop, size_t item_size,
                  void (*deliver)(void *context, const void *item), void *context)
{
    *mailbox = (struct mailbox){.items.item_size = item_size,
                                .item = alloc_zeroed(1, item_size),
                                .deliver = deliver,
                                .context = context};
    uv_mutex_init(&mailbox->lock);
    uv_async_init(loop, &mailbox->wake, on_wake);
    mailbox->wake.data = mailbox;
}

void mailbox_reserve(struct mailbox *mailbox, size_t bytes)
{
    uv_mutex_lock(&mailbox->lock);
    packed_queue_reserve(&mailbox->items, bytes);
    uv_mutex_unlock(&mailbox->lock);
}

void mailbox_post(struct mailbox *mailbox, const void *item)
{
    uv_mutex_lock(&mailbox->lock);
    packed_queue_push(&mailbox->items, item);
    uv_mutex_unlock(&mailbox->lock);
    uv_async_send(&mailbox->wake);
}

void mailbox_free(struct mailbox *mailbox)
{
    packed_queue_free(&mailbox->items);
    free(mailbox->item);
    uv_mutex_destroy(&mailbox->lock);
}

static void close_handle(uv_handle_t *handle, void *unused)
{
    (void)unused;
    if (!uv_is_closing(handle))
        uv_close(handle, NULL);
}

void loop_finish(uv_loop_t *loop)
{
    uv_walk(loop, close_handle, NULL);
    uv_run(loop, UV_RUN_DEFAULT);
    uv_loop_close(loop);
}
