#include "daemon/notify/sender.h"

#include <stdlib.h>
#include <string.h>

#include "core/base/alloc.h"
#include "core/base/text.h"
#include "core/base/token_bucket.h"
#include "daemon/notify/notifier.h"
#include "daemon/notify/worker.h"

#define ATTEMPT_NS (10 * NS_PER_S)
#define LAST_ATTEMPT_NS NS_PER_S
#define FIRST_BACK_OFF_NS NS_PER_S
#define MAX_BACK_OFF_NS (30 * NS_PER_S)
#define TICK_NS (100 * NS_PER_MS)
#define POLLING_TIMEOUT_NS (5 * NS_PER_S)

enum { MAX_REJECTIONS = 3 };

struct sender {
    struct notifier notifier;
    struct notify_options options;
    _Atomic int64_t polling_until_ns;
    _Atomic bool stopped;

    struct worker worker;
    /* Under the worker's lock. */
    struct delivery_queue deliveries;
    int64_t back_off_ns, retry_ns;
    struct notify_options next_options; /* to go with the delivery queue's setup */
    bool current;

    /* The thread's own. */
    int64_t heartbeat_ns, refresh_ns;
    unsigned rejections; /* of the first message */
    struct token_bucket rate;
    json_t *active;
    uint64_t active_version;
    struct live_channel *channels;

    pthread_mutex_t status_lock;
    struct notifier_status status;
};

static void publish_counts(struct sender *sender)
{
    pthread_mutex_lock(&sender->status_lock);
    sender->status.queued = sender->deliveries.waiting.count;
    sender->status.dropped = sender->deliveries.dropped;
    pthread_mutex_unlock(&sender->status_lock);
}

static void back_off(struct sender *sender, int64_t now_ns)
{
    int64_t next_ns = sender->back_off_ns ? 2 * sender->back_off_ns : FIRST_BACK_OFF_NS;
    sender->back_off_ns = next_ns < MAX_BACK_OFF_NS ? next_ns : MAX_BACK_OFF_NS;
    sender->retry_ns = now_ns + sender->back_off_ns;
}

static void record(struct sender *sender, enum outcome outcome)
{
    const struct notifier *notifier = &sender->notifier;
    struct notifier_status *status = &sender->status;
    bool failed = outcome != OUTCOME_DELIVERED;
    if (outcome == OUTCOME_IDLE || (failed && sender->worker.stopping))
        return;
    struct moment now = notifier->options->now();
    if (failed && !sender->back_off_ns)
        notifier->options->log("notifier %s is failing: %s", status->id, notifier->error);
    else if (!failed && sender->back_off_ns)
        notifier->options->log("notifier %s works again", status->id);
    if (failed)
        back_off(sender, now.mono_ns);
    else
        sender->back_off_ns = 0;

    pthread_mutex_lock(&sender->status_lock);
    status->failing = failed;
    if (failed) {
        int64_t next_ns =
            sender->retry_ns > notifier->not_before_ns ? sender->retry_ns : notifier->not_before_ns;
        status->failed++;
        status->last_error_ms = now.wall_ms;
        status->next_attempt_ms = now.wall_ms + (next_ns - now.mono_ns) / NS_PER_MS;
        TEXT_SET(status->last_error, "%s", notifier->error);
    } else {
        status->delivered++;
        status->last_success_ms = now.wall_ms;
    }
    status->queued = sender->deliveries.waiting.count;
    status->dropped = sender->deliveries.dropped;
    pthread_mutex_unlock(&sender->status_lock);
}

/* Each attempt begins and ends with the lock held, and lets go of it in between. */
static void begin_attempt(struct sender *sender)
{
    sender->retry_ns = 0;
    pthread_mutex_lock(&sender->status_lock);
    sender->status.next_attempt_ms = 0;
    pthread_mutex_unlock(&sender->status_lock);
    publish_counts(sender);
    sender->notifier.deadline_ns = notifier_now_ns(&sender->notifier) + ATTEMPT_NS;
    worker_unlock(&sender->worker);
}

static json_t *batch_of(json_t *message)
{
    return alloc_check(json_pack("[o]", message));
}

/* Takes over `batch`. */
static enum outcome attempt_batch(struct sender *sender, json_t *batch)
{
    struct notifier *notifier = &sender->notifier;
    const struct notifier_kind *kind = notifier->setup->kind;
    begin_attempt(sender);
    /* So that a crash repeats no more than this one batch, and with the same ids. */
    outbox_flush(sender->deliveries.outbox);
    enum outcome outcome = kind->send_batch ? kind->send_batch(notifier, batch)
                                            : kind->send(notifier, json_array_get(batch, 0));
    json_decref(batch);
    worker_lock(&sender->worker);
    return outcome;
}

static void fill_batch(struct sender *sender, json_t *batch)
{
    const struct notifier_setup *setup = sender->notifier.setup;
    for (json_t *next; (next = delivery_queue_peek(&sender->deliveries, json_array_size(batch)));) {
        if (!setup->kind->batch_has_room(setup, batch, next)) {
            json_decref(next);
            return;
        }
        json_array_append_new(batch, next);
    }
}

static enum outcome deliver_waiting(struct sender *sender)
{
    json_t *first = delivery_queue_first(&sender->deliveries);
    if (!first) {
        publish_counts(sender); /* all that waited was damaged */
        return OUTCOME_IDLE;
    }
    json_t *batch = batch_of(first);
    /* After a rejection the first goes alone, so that no other is dropped with it. */
    if (sender->notifier.setup->kind->send_batch && !sender->rejections)
        fill_batch(sender, batch);
    size_t count = json_array_size(batch);
    enum outcome outcome = attempt_batch(sender, batch);
    /* One message that can never be taken must not hold up all the others. */
    bool given_up = outcome == OUTCOME_REJECTED && ++sender->rejections == MAX_REJECTIONS;
    if (given_up)
        sender->notifier.options->log("notifier %s dropped a message: %s", sender->status.id,
                                      sender->notifier.error);
    if (given_up || outcome == OUTCOME_DELIVERED) {
        while (count--)
            delivery_queue_remove_first(&sender->deliveries);
        sender->deliveries.dropped += given_up;
        sender->rejections = 0;
    }
    return outcome;
}

/* Made anew for each attempt and never queued, since an old heartbeat would be a lie. */
static enum outcome send_heartbeat(struct sender *sender, struct moment now)
{
    enum outcome outcome = attempt_batch(
        sender,
        batch_of(message_create(MESSAGE_HEARTBEAT, sender->deliveries.site, NULL, now.wall_ms)));
    if (outcome == OUTCOME_DELIVERED)
        sender->heartbeat_ns = now.mono_ns + sender->notifier.setup->heartbeat_ns;
    return outcome;
}

static enum outcome refresh(struct sender *sender, struct moment now)
{
    struct notifier *notifier = &sender->notifier;
    bool changed = sender->active_version != sender->deliveries.version;
    if (changed) {
        json_decref(sender->active);
        sender->active = delivery_queue_active(&sender->deliveries);
        sender->active_version = sender->deliveries.version;
    }
    sender->refresh_ns = now.mono_ns + TICK_NS;
    begin_attempt(sender);
    if (sender->channels)
        notifier->options->read_channels(notifier->options->context, sender->channels);
    enum outcome outcome = notifier->setup->kind->refresh(
        notifier, &(struct present_state){sender->active, changed, sender->channels});
    worker_lock(&sender->worker);
    return outcome;
}

static bool rate_allows(struct sender *sender, int64_t now_ns)
{
    const struct notifier_kind *kind = sender->notifier.setup->kind;
    return !kind->burst || token_bucket_take(&sender->rate, kind->burst, kind->pace_ns, now_ns);
}

/* Returns false if nothing is due. */
static bool attempt_next(struct sender *sender)
{
    const struct notifier_setup *setup = sender->notifier.setup;
    struct moment now = sender->notifier.options->now();
    if (now.mono_ns < sender->retry_ns || now.mono_ns < sender->notifier.not_before_ns)
        return false;
    bool waiting = sender->deliveries.waiting.count;
    bool heartbeat_due = setup->heartbeat_ns && now.mono_ns >= sender->heartbeat_ns &&
                         now.mono_ns < sender->polling_until_ns;
    if ((waiting || heartbeat_due) && rate_allows(sender, now.mono_ns))
        record(sender, waiting ? deliver_waiting(sender) : send_heartbeat(sender, now));
    else if (setup->kind->refresh && now.mono_ns >= sender->refresh_ns)
        record(sender, refresh(sender, now));
    else
        return false;
    return true;
}

static void allocate_channels(struct sender *sender)
{
    free(sender->channels);
    sender->channels = NULL;
    if (sender->notifier.setup->kind->watches_channels)
        sender->channels =
            alloc_zeroed(sender->options.plant->channel_count, sizeof *sender->channels);
}

/* The new setup may be what fixes a failure, so it is tried at once. */
static void apply_new_setup(struct sender *sender)
{
    struct notifier *notifier = &sender->notifier;
    struct notify_options options = sender->next_options, before = sender->options;
    const struct notifier_setup *setup = sender->deliveries.setup, *was = notifier->setup;
    bool same =
        notifier_same_receiver(was, setup) && strcmp(options.plant->site, before.plant->site) == 0;
    begin_attempt(sender);
    if (!same)
        notifier_close(notifier);
    worker_lock(&sender->worker);
    sender->options = options;
    notifier->setup = setup;
    worker_unlock(&sender->worker);
    if (!same) {
        notifier_open(notifier);
        sender->rate = (struct token_bucket){0};
    } else if (setup->kind->reconfigure) {
        setup->kind->reconfigure(notifier, was, before.plant);
    }
    allocate_channels(sender);
    sender->active_version = 0;
    if (!same || setup->heartbeat_ns != was->heartbeat_ns)
        sender->heartbeat_ns = 0;
    worker_lock(&sender->worker);
    sender->current = sender->deliveries.setup == setup;
}

static void *deliver(void *context)
{
    struct sender *sender = context;
    worker_lock(&sender->worker);
    while (!sender->worker.stopping)
        if (!sender->current)
            apply_new_setup(sender);
        else if (!attempt_next(sender))
            worker_wait(&sender->worker, TICK_NS);
    worker_unlock(&sender->worker);
    notifier_close(&sender->notifier);
    sender->stopped = true;
    return NULL;
}

struct sender *sender_create(const struct notify_options *options,
                             const struct notifier_setup *setup, struct outbox *outbox)
{
    struct sender *sender = alloc_zeroed(1, sizeof *sender);
    sender->notifier.setup = setup;
    sender->options = *options;
    sender->notifier.options = &sender->options;
    sender->current = true;
    allocate_channels(sender);
    TEXT_SET(sender->status.id, "%s", setup->id);
    sender->status.type = setup->kind->name;
    pthread_mutex_init(&sender->status_lock, NULL);
    worker_init(&sender->worker);
    delivery_queue_open(&sender->deliveries, setup, options->plant->site, outbox, options->now());
    publish_counts(sender);
    notifier_open(&sender->notifier);
    return sender;
}

void sender_start(struct sender *sender)
{
    if (!sender->worker.started)
        worker_start(&sender->worker, deliver, sender);
}

void sender_reconfigure(struct sender *sender, const struct notify_options *options,
                        const struct notifier_setup *setup)
{
    worker_lock(&sender->worker);
    delivery_queue_reconfigure(&sender->deliveries, setup, options->plant->site);
    sender->next_options = *options;
    sender->current = false;
    pthread_mutex_lock(&sender->status_lock);
    sender->status.type = setup->kind->name;
    pthread_mutex_unlock(&sender->status_lock);
    worker_wake(&sender->worker);
}

bool sender_is_current(struct sender *sender)
{
    worker_lock(&sender->worker);
    bool current = sender->current;
    worker_unlock(&sender->worker);
    return current;
}

void sender_ask_to_stop(struct sender *sender)
{
    worker_lock(&sender->worker);
    sender->worker.stopping = true;
    sender->notifier.deadline_ns = notifier_now_ns(&sender->notifier) + LAST_ATTEMPT_NS;
    worker_wake(&sender->worker);
}

bool sender_has_stopped(const struct sender *sender)
{
    return sender->stopped;
}

void sender_free(struct sender *sender)
{
    worker_stop(&sender->worker);
    if (!sender->worker.started)
        deliver(sender); /* it only closes */
    worker_free(&sender->worker);
    pthread_mutex_destroy(&sender->status_lock);
    delivery_queue_close(&sender->deliveries);
    json_decref(sender->active);
    free(sender->channels);
    free(sender);
}

struct delivery_queue *sender_lock_queue(struct sender *sender)
{
    worker_lock(&sender->worker);
    return &sender->deliveries;
}

void sender_unlock_queue(struct sender *sender)
{
    publish_counts(sender);
    if (sender->deliveries.waiting.count)
        worker_wake(&sender->worker);
    else
        worker_unlock(&sender->worker);
}

bool sender_test(struct sender *sender)
{
    bool queued = delivery_queue_test(sender_lock_queue(sender), sender->notifier.options->now());
    sender->retry_ns = 0;
    sender_unlock_queue(sender);
    return queued;
}

struct notifier_status sender_status(struct sender *sender)
{
    pthread_mutex_lock(&sender->status_lock);
    struct notifier_status status = sender->status;
    pthread_mutex_unlock(&sender->status_lock);
    return status;
}

void sender_note_polling(struct sender *sender, int64_t now_ns)
{
    sender->polling_until_ns = now_ns + POLLING_TIMEOUT_NS;
}
