/* Tells people and other systems of alarms. Each notifier has a queue and a thread of its own.
 *
 * Ownership: it borrows what its options point to, until it has followed others or is freed.
 * Threading: create, start and free on one thread; the rest from any thread in between. No call
 * but those three waits for a disk or a network. */
#pragma once

#include "core/base/moment.h"
#include "notify/setup.h"

/* How a channel is now. */
struct live_channel {
    struct channel_view view; /* STATE_UNOBSERVED while its polls are stalled */
    int64_t since_ms;
    uint32_t faults; /* bit 1 << hal_fault */
};

struct notify_options {
    const struct plant *plant;
    const struct notifier_setup *notifiers;
    size_t count;
    const char *outbox_path; /* not touched without a notifier, and always the same */
    /* These are called on several threads. */
    struct moment (*now)(void);
    void (*log)(const char *format, ...) __attribute__((format(printf, 1, 2)));
    void (*read_channels)(void *context, struct live_channel *channels); /* all, in order */
    void *context;
};

/* The counts are since the daemon started. A time of 0 means never, or none. */
struct notifier_status {
    char id[ID_SIZE];
    const char *type;
    uint64_t queued;    /* messages that wait */
    uint64_t delivered; /* attempts that got through, heartbeats and refreshed state included */
    uint64_t failed;    /* attempts that did not */
    uint64_t dropped;   /* messages that found the queue full, or that the receiver rejected */
    bool failing;       /* the latest attempt failed */
    int64_t last_success_ms;
    int64_t last_error_ms;
    char last_error[DETAIL_SIZE]; /* holds no secret, and stays after a success */
    int64_t next_attempt_ms;      /* while it is backing off */
};

enum notify_test { NOTIFY_TEST_QUEUED, NOTIFY_TEST_UNKNOWN_ID, NOTIFY_TEST_QUEUE_FULL };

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
void notify_follow(struct notify *notify, const struct notify_options *options);

/* Whether it has let go of all options but the latest. */
bool notify_is_current(struct notify *notify);

/* In the order of the configuration. Returns their number. */
size_t notify_statuses(struct notify *notify, struct notifier_status statuses[MOST_NOTIFIERS]);

#define NOTIFY_OUTBOX_MOVED_TEXT                                                                   \
    "the outbox's file was deleted or moved, and is written anew from memory"

/* Whether that has happened since the daemon started. */
bool notify_outbox_was_moved(struct notify *notify);

/* Queues a test message behind whatever waits, and ends any back-off. Any letter case. */
enum notify_test notify_test(struct notify *notify, const char *id);
