#include "api/state/mailbox.h"

#include <stdbool.h>

void mailbox_drain(struct mailbox *mailbox)
{
    uv_mutex_lock(&mailbox->lock);
    struct queue items = queue_take_all(&mailbox->items);
    uv_mutex_unlock(&mailbox->lock);
    if (items.count)
        mailbox->deliver(mailbox->context, &items);
    queue_free(&items);
}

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
    struct queue one = {.item_size = mailbox->items.item_size};
    if (mailbox->items.count) {
        queue_push(&one, queue_at(&mailbox->items, 0));
        queue_drop(&mailbox->items, 1);
    }
    uv_mutex_unlock(&mailbox->lock);
    if (!one.count)
        return false;
    mailbox->deliver(mailbox->context, &one);
    queue_free(&one);
    return true;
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
                  void (*deliver)(void *context, const struct queue *items), void *context)
{
    *mailbox =
        (struct mailbox){.items.item_size = item_size, .deliver = deliver, .context = context};
    uv_mutex_init(&mailbox->lock);
    uv_async_init(loop, &mailbox->wake, on_wake);
    mailbox->wake.data = mailbox;
}

void mailbox_post(struct mailbox *mailbox, const void *item)
{
    uv_mutex_lock(&mailbox->lock);
    queue_push(&mailbox->items, item);
    uv_mutex_unlock(&mailbox->lock);
    uv_async_send(&mailbox->wake);
}

void mailbox_free(struct mailbox *mailbox)
{
    queue_free(&mailbox->items);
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
