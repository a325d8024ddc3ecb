/* How the notifiers are doing, and the calls with which the API asks.
 *
 * Ownership: plain values. Threading: any thread may make the calls. */
#pragma once

#include "core/model/channel.h"

enum { MAX_NOTIFIERS = 32 };

#define NOTIFY_OUTBOX_MOVED_TEXT                                                                   \
    "the outbox's file was deleted or moved, and is written anew from memory"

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

struct notifier_hooks {
    /* In the order of the configuration. Returns their number. */
    size_t (*statuses)(void *context, struct notifier_status statuses[MAX_NOTIFIERS]);
    /* Queues a test message behind whatever waits, and ends any back-off. Any letter case. */
    enum notify_test (*test)(void *context, const char *id);
    /* Whether that has happened since the daemon started. */
    bool (*outbox_was_moved)(void *context);
    void *context;
};
