/* One notifier's delivery queue: which alarms it has been told of, and the messages that wait for
 * it. Both change together in the outbox, so that a crash can neither lose a message nor make it
 * twice.
 *
 * Ownership: it borrows the setup and the outbox.
 * Threading: none of its own; the owner locks. */
#pragma once

#include "core/base/queue.h"
#include "daemon/notify/message.h"
#include "daemon/notify/outbox/outbox.h"

enum { DELIVERY_QUEUE_MAX_MESSAGES = 10000, DELIVERY_QUEUE_MAX_BYTES = 16 << 20 };

struct delivery_queue {
    const struct notifier_setup *setup;
    const char *site;
    struct outbox *outbox;
    json_t *told;      /* alarms by their key */
    json_t *reminders; /* when the next is due, by the same key */
    json_t *changes;   /* for the outbox */
    uint64_t version;  /* grows when `told` changes */
    struct queue waiting;
    size_t bytes;
    uint64_t next_number;
    bool overflowed; /* it takes nothing more until it has been reconciled */
    uint64_t dropped;
};

void delivery_queue_open(struct delivery_queue *deliveries, const struct notifier_setup *setup,
                         const char *site, struct outbox *outbox, struct moment now);
void delivery_queue_reconfigure(struct delivery_queue *deliveries,
                                const struct notifier_setup *setup, const char *site);
void delivery_queue_close(struct delivery_queue *deliveries);

/* Ids start again with a new history, so the time is part of an alarm's key. */
struct alarm_key {
    char text[ID_SIZE];
};
struct alarm_key delivery_queue_key(int64_t id, int64_t raised_ms);

/* `alarms` has, by their key, those that changed and that are routed here or were told here. The
 * queue keeps and changes them, so nobody else may. */
void delivery_queue_tell(struct delivery_queue *deliveries, json_t *alarms, struct moment now);

/* The same with all that are active: any other that it was told of has ended, nobody knows how. */
void delivery_queue_reconcile(struct delivery_queue *deliveries, json_t *active, struct moment now);
bool delivery_queue_wants_reconciling(const struct delivery_queue *deliveries);

/* A new array of the alarms that it was told of, and that are still active. */
json_t *delivery_queue_active(const struct delivery_queue *deliveries);

void delivery_queue_remind(struct delivery_queue *deliveries, struct moment now);

/* False if the queue is full. */
bool delivery_queue_test(struct delivery_queue *deliveries, struct moment now);

/* The oldest message, which the caller owns; NULL if none waits. */
json_t *delivery_queue_first(struct delivery_queue *deliveries);
/* The same for the one that has `place` others ahead of it; NULL also if that is damaged. */
json_t *delivery_queue_peek(struct delivery_queue *deliveries, size_t place);
void delivery_queue_remove_first(struct delivery_queue *deliveries);
