/* Tells people and other systems of alarms. Each notifier has a queue and a thread of its own.
 *
 * Ownership: it borrows what its options point to, until it has changed to others or is freed.
 * Threading: create, start and free on one thread; the rest from any thread in between. No call
 * but those three waits for a disk or a network. */
#pragma once

#include "daemon/notify/setup.h"

struct notify;

/* Reads the outbox. If that fails it goes on from memory, and the sink reports trouble. */
struct notify *notify_create(const struct notify_options *options);

/* Begins to deliver. Until then, messages are only queued. */
void notify_start(struct notify *notify);

/* Gives attempts that are under way a second to finish, and saves what still waits. */
void notify_free(struct notify *notify);

struct alarm_sink notify_sink(struct notify *notify);

/* Changes to other options, after the alarms that the sink has had so far. A notifier whose id
 * stays keeps its queue, and its connection if it goes to the same place. Call after the start. */
void notify_reconfigure(struct notify *notify, const struct notify_options *options);

/* Whether it has let go of all options but the latest. */
bool notify_is_current(struct notify *notify);

struct notifier_hooks notify_hooks(struct notify *notify);
