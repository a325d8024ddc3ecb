/* The couriers of the configured notifiers, and the outbox that they share.
 *
 * Ownership: it owns both, and borrows what the options point to.
 * Threading: one thread at a time changes it, and may read its members; see below for the rest. */
#pragma once

#include <pthread.h>

#include "notify/courier.h"

struct roster {
    struct notify_options options;
    struct queue leaving; /* couriers that have been asked to stop */

    pthread_mutex_t lock;  /* held to change these, and by other threads to read them */
    struct outbox *outbox; /* NULL until there is a notifier */
    struct courier *couriers[MOST_NOTIFIERS];
    size_t count;
};

void roster_init(struct roster *roster);

/* New couriers wait for roster_start(). The first one has it read the outbox from the disk. */
void roster_follow(struct roster *roster, const struct notify_options *options);
void roster_start(struct roster *roster);

/* Frees the couriers that have left. Returns whether only the latest options are still in use. */
bool roster_settle(struct roster *roster);

void roster_free(struct roster *roster);

/* Any thread may call these four. The first three are as in notify.h. */
size_t roster_statuses(struct roster *roster, struct notifier_status statuses[MOST_NOTIFIERS]);
enum notify_test roster_test(struct roster *roster, const char *id);
bool roster_outbox_was_moved(struct roster *roster);
/* Being asked also shows that the polling thread lives, which is what a heartbeat claims. */
void roster_trouble(struct roster *roster, int64_t now_ns, char why[DETAIL_SIZE]);
