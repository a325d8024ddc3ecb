/* The senders of the configured notifiers, and the outbox that they share.
 *
 * Ownership: it owns both, and borrows what the options point to.
 * Threading: one thread at a time changes it, and may read its members; see below for the rest. */
#pragma once

#include <pthread.h>

#include "daemon/notify/sender.h"

struct sender_set {
    struct notify_options options;
    struct queue leaving; /* senders that have been asked to stop */

    pthread_mutex_t lock;  /* held to change these, and by other threads to read them */
    struct outbox *outbox; /* NULL until there is a notifier */
    struct sender *senders[MAX_NOTIFIERS];
    size_t count;
};

void sender_set_init(struct sender_set *set);

/* New senders wait for sender_set_start(). The first one has it read the outbox from the disk. */
void sender_set_reconfigure(struct sender_set *set, const struct notify_options *options);
void sender_set_start(struct sender_set *set);

/* Frees the senders that have left. Returns whether only the latest options are still in use. */
bool sender_set_reap(struct sender_set *set);

void sender_set_free(struct sender_set *set);

/* Any thread may call these four. The first three are those of struct notifier_hooks. */
size_t sender_set_statuses(struct sender_set *set, struct notifier_status statuses[MAX_NOTIFIERS]);
enum notify_test sender_set_test(struct sender_set *set, const char *id);
bool sender_set_outbox_was_moved(struct sender_set *set);
/* Being asked also shows that the polling thread lives, which is what a heartbeat claims. */
void sender_set_trouble(struct sender_set *set, int64_t now_ns, char why[DETAIL_SIZE]);
