/* The thread that delivers for one notifier: its messages in order, its heartbeat and its state.
 *
 * Ownership: it borrows what the options point to, and the outbox.
 * Threading: create, start, reconfigure and free on one thread at a time; the rest on any. */
#pragma once

#include "daemon/notify/delivery_queue.h"

struct sender;

struct sender *sender_create(const struct notify_options *options,
                             const struct notifier_setup *setup, struct outbox *outbox);
/* Does nothing to one that runs. */
void sender_start(struct sender *sender);

/* The delivery queue changes at once, and the thread when its attempt has ended. Until then it is
 * not current. */
void sender_reconfigure(struct sender *sender, const struct notify_options *options,
                        const struct notifier_setup *setup);
bool sender_is_current(struct sender *sender);

/* Returns at once, so that all can wind down together. */
void sender_ask_to_stop(struct sender *sender);
bool sender_has_stopped(const struct sender *sender);
void sender_free(struct sender *sender);

/* The lock is never held across a wait for the disk or the network. */
struct delivery_queue *sender_lock_queue(struct sender *sender);
void sender_unlock_queue(struct sender *sender);

bool sender_test(struct sender *sender);

/* These two wait for no more than a copy, so the polling thread may call them. */
struct notifier_status sender_status(struct sender *sender);
/* Heartbeats go out only while this keeps coming. */
void sender_note_polling(struct sender *sender, int64_t now_ns);
