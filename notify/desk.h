/* One notifier's books: which alarms it has been told of, and the messages that wait for it. Both
 * change together in the outbox, so that a crash can neither lose a message nor make it twice.
 *
 * Ownership: it borrows the setup and the outbox, and copies alarms.
 * Threading: none of its own; the owner locks. */
#pragma once

#include "core/base/queue.h"
#include "notify/message.h"
#include "notify/outbox.h"

enum { DESK_MOST_MESSAGES = 10000, DESK_MOST_BYTES = 16 << 20 };

struct desk {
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

void desk_open(struct desk *desk, const struct notifier_setup *setup, const char *site,
               struct outbox *outbox, struct moment now);
void desk_follow(struct desk *desk, const struct notifier_setup *setup, const char *site);
void desk_close(struct desk *desk);

/* Ids start again with a new history, so the time is part of an alarm's key. */
struct alarm_key {
    char text[ID_SIZE];
};
struct alarm_key desk_alarm_key(json_t *alarm);

/* `alarms` is an array of those that changed, and that are routed here or were told here. */
void desk_tell(struct desk *desk, json_t *alarms, struct moment now);

/* The same with all that are active: any other that it was told of has ended, nobody knows how. */
void desk_reconcile(struct desk *desk, json_t *active, struct moment now);
bool desk_wants_reconciling(const struct desk *desk);

bool desk_was_told(const struct desk *desk, json_t *alarm);

/* A new array of the alarms that it was told of, and that are still active. */
json_t *desk_active(const struct desk *desk);

void desk_remind(struct desk *desk, struct moment now);

/* False if the queue is full. */
bool desk_test(struct desk *desk, struct moment now);

/* The oldest message, which the caller owns; NULL if none waits. */
json_t *desk_first(struct desk *desk);
/* The same for the one that has `place` others ahead of it; NULL also if that is damaged. */
json_t *desk_peek(struct desk *desk, size_t place);
void desk_remove_first(struct desk *desk);
