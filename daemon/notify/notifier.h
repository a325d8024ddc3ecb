/* What each kind of notifier implements. A new kind is a file in kinds/ and its name in notifier.c.
 *
 * Ownership: a kind owns what it puts in its state, and borrows messages and state for the call.
 * Threading: `open` comes on any thread and must not block. The rest come on the notifier's own,
 * where they may block until notifier_is_late(). */
#pragma once

#include <jansson.h>
#include <stdatomic.h>

#include "daemon/config/keys/keys.h"
#include "daemon/notify/setup.h"

enum outcome {
    OUTCOME_DELIVERED,
    OUTCOME_IDLE,    /* there was nothing to send */
    OUTCOME_FAILED,  /* worth trying again */
    OUTCOME_REJECTED /* the receiver finds fault with this very message */
};

struct notifier {
    const struct notifier_setup *setup;
    const struct notify_options *options;
    void *state; /* `state_size` bytes, zeroed at first */
    _Atomic int64_t deadline_ns;
    char error[DETAIL_SIZE];
    int64_t not_before_ns; /* a pause that the receiver asked for, which a test does not end */
};

/* The present, for kinds that show state. */
struct present_state {
    json_t *alarms;      /* an array of those that are active, and that it was told of */
    bool alarms_changed; /* since the last call */
    const struct live_channel *channels; /* if it `watches_channels` */
};

struct notifier_kind {
    const char *name;
    unsigned schemes; /* bit 1 << scheme */
    uint16_t port;    /* where the URL has none; 0 leaves it to the scheme */
    const char *example_url;
    bool url_is_optional;    /* the example is then the default */
    const char *shared_keys; /* which of those in config/notifiers.c it takes, split on commas */
    struct config_keys keys; /* its own, which fill the setup's `settings` */
    size_t settings_size;
    /* Optional, on the thread that loads: sets what depends on the other keys or on the plant. */
    void (*complete)(struct config_reader *reader, const struct ini_section *section,
                     struct notifier_setup *setup);

    bool watches_channels;
    bool state_only; /* alarms reach it through `refresh` alone */
    size_t state_size;
    /* The receiver's rate limit, if any: `burst` attempts at once, then one in each `pace_ns`. */
    int burst;
    int64_t pace_ns;

    /* A kind has either this, */
    enum outcome (*send)(struct notifier *notifier, json_t *message);
    /* or these two, to send the messages that wait in one attempt. A batch is an array of at least
     * one, and its outcome holds for them all. `batch_has_room` must not block. */
    enum outcome (*send_batch)(struct notifier *notifier, json_t *batch);
    bool (*batch_has_room)(const struct notifier_setup *setup, json_t *batch, json_t *next);

    /* The rest are optional. `refresh` comes ten times a second, while no message waits. */
    void (*open)(struct notifier *notifier);
    enum outcome (*refresh)(struct notifier *notifier, const struct present_state *present);
    /* The setup and the plant have changed from these, but the receiver has not. */
    void (*reconfigure)(struct notifier *notifier, const struct notifier_setup *setup,
                        const struct plant *plant);
    void (*close)(struct notifier *notifier);
};

extern const struct notifier_kind *const notifier_kinds[];
extern const size_t notifier_kind_count;

/* Makes and ends the state of its kind. */
void notifier_open(struct notifier *notifier);
void notifier_close(struct notifier *notifier);

/* Whether a connection made for one of them serves the other. */
bool notifier_same_receiver(const struct notifier_setup *a, const struct notifier_setup *b);

/* Notes the cause, after the receiver's host and port. Returns OUTCOME_FAILED. */
enum outcome notifier_fail(struct notifier *notifier, const char *format, ...)
    __attribute__((format(printf, 2, 3)));
enum outcome notifier_fail_errno(struct notifier *notifier, int number);

/* Whether a loopback or a test pattern stands in for the channel's real signal. */
bool notifier_in_test_mode(const struct live_channel *channel);

int64_t notifier_now_ns(const struct notifier *notifier);

/* Whether the attempt has had its time, which is cut short when the daemon stops. */
bool notifier_is_late(struct notifier *notifier);
