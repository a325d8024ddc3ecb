#include "notify/courier.h"

#include <stdlib.h>
#include <string.h>

#include "core/base/alloc.h"
#include "core/base/text.h"
#include "core/monitor/allowance.h"
#include "notify/notifier.h"
#include "notify/worker.h"

#define ATTEMPT_NS (10 * NS_PER_S)
#define LAST_ATTEMPT_NS NS_PER_S
#define FIRST_BACK_OFF_NS NS_PER_S
#define LONGEST_BACK_OFF_NS (30 * NS_PER_S)
#define TICK_NS (100 * NS_PER_MS)
#define POLLING_LAPSES_NS (5 * NS_PER_S)

enum { MOST_REJECTIONS = 3 };

struct courier {
    struct notifier notifier;
    struct notify_options options;
    _Atomic int64_t polling_until_ns;
    _Atomic bool stopped;

    struct worker worker;
    /* Under the worker's lock. */
    struct desk desk;
    int64_t back_off_ns, retry_ns;
    struct notify_options next_options; /* to go with the desk's setup */
    bool current;

    /* The thread's own. */
    int64_t heartbeat_ns, refresh_ns;
    unsigned rejections; /* of the first message */
    struct allowance rate;
    json_t *active;
    uint64_t active_version;
    struct live_channel *channels;

    pthread_mutex_t status_lock;
    struct notifier_status status;
};

static void publish_counts(struct courier *courier)
{
    pthread_mutex_lock(&courier->status_lock);
    courier->status.queued = courier->desk.waiting.count;
    courier->status.dropped = courier->desk.dropped;
    pthread_mutex_unlock(&courier->status_lock);
}

static void back_off(struct courier *courier, int64_t now_ns)
{
    int64_t next_ns = courier->back_off_ns ? 2 * courier->back_off_ns : FIRST_BACK_OFF_NS;
    courier->back_off_ns = next_ns < LONGEST_BACK_OFF_NS ? next_ns : LONGEST_BACK_OFF_NS;
    courier->retry_ns = now_ns + courier->back_off_ns;
}

static void record(struct courier *courier, enum outcome outcome)
{
    const struct notifier *notifier = &courier->notifier;
    struct notifier_status *status = &courier->status;
    bool failed = outcome != OUTCOME_DELIVERED;
    if (outcome == OUTCOME_IDLE || (failed && courier->worker.stopping))
        return;
    struct moment now = notifier->options->now();
    if (failed && !courier->back_off_ns)
        notifier->options->log("notifier %s is failing: %s", status->id, notifier->error);
    else if (!failed && courier->back_off_ns)
        notifier->options->log("notifier %s works again", status->id);
    if (failed)
        back_off(courier, now.mono_ns);
    else
        courier->back_off_ns = 0;

    pthread_mutex_lock(&courier->status_lock);
    status->failing = failed;
    if (failed) {
        int64_t next_ns = courier->retry_ns > notifier->not_before_ns ? courier->retry_ns
                                                                      : notifier->not_before_ns;
        status->failed++;
        status->last_error_ms = now.wall_ms;
        status->next_attempt_ms = now.wall_ms + (next_ns - now.mono_ns) / NS_PER_MS;
        TEXT_SET(status->last_error, "%s", notifier->error);
    } else {
        status->delivered++;
        status->last_success_ms = now.wall_ms;
    }
    status->queued = courier->desk.waiting.count;
    status->dropped = courier->desk.dropped;
    pthread_mutex_unlock(&courier->status_lock);
}

/* Each attempt begins and ends with the lock held, and lets go of it in between. */
static void begin_attempt(struct courier *courier)
{
    courier->retry_ns = 0;
    pthread_mutex_lock(&courier->status_lock);
    courier->status.next_attempt_ms = 0;
    pthread_mutex_unlock(&courier->status_lock);
    publish_counts(courier);
    courier->notifier.deadline_ns = notifier_now_ns(&courier->notifier) + ATTEMPT_NS;
    worker_unlock(&courier->worker);
}

static json_t *batch_of(json_t *message)
{
    return alloc_check(json_pack("[o]", message));
}

/* Takes over `batch`. */
static enum outcome attempt_batch(struct courier *courier, json_t *batch)
{
    struct notifier *notifier = &courier->notifier;
    const struct notifier_kind *kind = notifier->setup->kind;
    begin_attempt(courier);
    /* So that a crash repeats no more than this one batch, and with the same ids. */
    outbox_settle(courier->desk.outbox);
    enum outcome outcome = kind->send_batch ? kind->send_batch(notifier, batch)
                                            : kind->send(notifier, json_array_get(batch, 0));
    json_decref(batch);
    worker_lock(&courier->worker);
    return outcome;
}

static void fill_batch(struct courier *courier, json_t *batch)
{
    const struct notifier_setup *setup = courier->notifier.setup;
    for (json_t *next; (next = desk_peek(&courier->desk, json_array_size(batch)));) {
        if (!setup->kind->batch_has_room(setup, batch, next)) {
            json_decref(next);
            return;
        }
        json_array_append_new(batch, next);
    }
}

static enum outcome deliver_waiting(struct courier *courier)
{
    json_t *first = desk_first(&courier->desk);
    if (!first) {
        publish_counts(courier); /* all that waited was damaged */
        return OUTCOME_IDLE;
    }
    json_t *batch = batch_of(first);
    /* After a rejection the first goes alone, so that no other is dropped with it. */
    if (courier->notifier.setup->kind->send_batch && !courier->rejections)
        fill_batch(courier, batch);
    size_t count = json_array_size(batch);
    enum outcome outcome = attempt_batch(courier, batch);
    /* One message that can never be taken must not hold up all the others. */
    bool hopeless = outcome == OUTCOME_REJECTED && ++courier->rejections == MOST_REJECTIONS;
    if (hopeless)
        courier->notifier.options->log("notifier %s dropped a message: %s", courier->status.id,
                                       courier->notifier.error);
    if (hopeless || outcome == OUTCOME_DELIVERED) {
        while (count--)
            desk_remove_first(&courier->desk);
        courier->desk.dropped += hopeless;
        courier->rejections = 0;
    }
    return outcome;
}

/* Made anew for each attempt and never queued, since an old heartbeat would be a lie. */
static enum outcome beat(struct courier *courier, struct moment now)
{
    enum outcome outcome = attempt_batch(
        courier,
        batch_of(message_create(MESSAGE_HEARTBEAT, courier->desk.site, NULL, now.wall_ms)));
    if (outcome == OUTCOME_DELIVERED)
        courier->heartbeat_ns = now.mono_ns + courier->notifier.setup->heartbeat_ns;
    return outcome;
}

static enum outcome refresh(struct courier *courier, struct moment now)
{
    struct notifier *notifier = &courier->notifier;
    bool changed = courier->active_version != courier->desk.version;
    if (changed) {
        json_decref(courier->active);
        courier->active = desk_active(&courier->desk);
        courier->active_version = courier->desk.version;
    }
    courier->refresh_ns = now.mono_ns + TICK_NS;
    begin_attempt(courier);
    if (courier->channels)
        notifier->options->read_channels(notifier->options->context, courier->channels);
    enum outcome outcome = notifier->setup->kind->refresh(
        notifier, &(struct scene){courier->active, changed, courier->channels});
    worker_lock(&courier->worker);
    return outcome;
}

static bool rate_allows(struct courier *courier, int64_t now_ns)
{
    const struct notifier_kind *kind = courier->notifier.setup->kind;
    return !kind->burst || allowance_take(&courier->rate, kind->burst, kind->pace_ns, now_ns);
}

/* Returns false if nothing is due. */
static bool attempt_next(struct courier *courier)
{
    const struct notifier_setup *setup = courier->notifier.setup;
    struct moment now = courier->notifier.options->now();
    if (now.mono_ns < courier->retry_ns || now.mono_ns < courier->notifier.not_before_ns)
        return false;
    bool waiting = courier->desk.waiting.count;
    bool heartbeat_due = setup->heartbeat_ns && now.mono_ns >= courier->heartbeat_ns &&
                         now.mono_ns < courier->polling_until_ns;
    if ((waiting || heartbeat_due) && rate_allows(courier, now.mono_ns))
        record(courier, waiting ? deliver_waiting(courier) : beat(courier, now));
    else if (setup->kind->refresh && now.mono_ns >= courier->refresh_ns)
        record(courier, refresh(courier, now));
    else
        return false;
    return true;
}

static void size_scene(struct courier *courier)
{
    free(courier->channels);
    courier->channels = NULL;
    if (courier->notifier.setup->kind->watches_channels)
        courier->channels =
            alloc_zeroed(courier->options.plant->channel_count, sizeof *courier->channels);
}

/* The new setup may be what mends a failure, so it is tried at once. */
static void catch_up(struct courier *courier)
{
    struct notifier *notifier = &courier->notifier;
    struct notify_options options = courier->next_options, before = courier->options;
    const struct notifier_setup *setup = courier->desk.setup, *was = notifier->setup;
    bool same =
        notifier_same_receiver(was, setup) && strcmp(options.plant->site, before.plant->site) == 0;
    begin_attempt(courier);
    if (!same)
        notifier_close(notifier);
    worker_lock(&courier->worker);
    courier->options = options;
    notifier->setup = setup;
    worker_unlock(&courier->worker);
    if (!same) {
        notifier_open(notifier);
        courier->rate = (struct allowance){0};
    } else if (setup->kind->follow) {
        setup->kind->follow(notifier, was, before.plant);
    }
    size_scene(courier);
    courier->active_version = 0;
    if (!same || setup->heartbeat_ns != was->heartbeat_ns)
        courier->heartbeat_ns = 0;
    worker_lock(&courier->worker);
    courier->current = courier->desk.setup == setup;
}

static void *deliver(void *context)
{
    struct courier *courier = context;
    worker_lock(&courier->worker);
    while (!courier->worker.stopping)
        if (!courier->current)
            catch_up(courier);
        else if (!attempt_next(courier))
            worker_wait(&courier->worker, TICK_NS);
    worker_unlock(&courier->worker);
    notifier_close(&courier->notifier);
    courier->stopped = true;
    return NULL;
}

struct courier *courier_create(const struct notify_options *options,
                               const struct notifier_setup *setup, struct outbox *outbox)
{
    struct courier *courier = alloc_zeroed(1, sizeof *courier);
    courier->notifier.setup = setup;
    courier->options = *options;
    courier->notifier.options = &courier->options;
    courier->current = true;
    size_scene(courier);
    TEXT_SET(courier->status.id, "%s", setup->id);
    courier->status.type = setup->kind->name;
    pthread_mutex_init(&courier->status_lock, NULL);
    worker_init(&courier->worker);
    desk_open(&courier->desk, setup, options->plant->site, outbox, options->now());
    publish_counts(courier);
    notifier_open(&courier->notifier);
    return courier;
}

void courier_start(struct courier *courier)
{
    if (!courier->worker.started)
        worker_start(&courier->worker, deliver, courier);
}

void courier_follow(struct courier *courier, const struct notify_options *options,
                    const struct notifier_setup *setup)
{
    worker_lock(&courier->worker);
    desk_follow(&courier->desk, setup, options->plant->site);
    courier->next_options = *options;
    courier->current = false;
    pthread_mutex_lock(&courier->status_lock);
    courier->status.type = setup->kind->name;
    pthread_mutex_unlock(&courier->status_lock);
    worker_wake(&courier->worker);
}

bool courier_is_current(struct courier *courier)
{
    worker_lock(&courier->worker);
    bool current = courier->current;
    worker_unlock(&courier->worker);
    return current;
}

void courier_ask_to_stop(struct courier *courier)
{
    worker_lock(&courier->worker);
    courier->worker.stopping = true;
    courier->notifier.deadline_ns = notifier_now_ns(&courier->notifier) + LAST_ATTEMPT_NS;
    worker_wake(&courier->worker);
}

bool courier_has_stopped(const struct courier *courier)
{
    return courier->stopped;
}

void courier_free(struct courier *courier)
{
    worker_stop(&courier->worker);
    if (!courier->worker.started)
        deliver(courier); /* it only closes */
    worker_free(&courier->worker);
    pthread_mutex_destroy(&courier->status_lock);
    desk_close(&courier->desk);
    json_decref(courier->active);
    free(courier->channels);
    free(courier);
}

struct desk *courier_lock_desk(struct courier *courier)
{
    worker_lock(&courier->worker);
    return &courier->desk;
}

void courier_unlock_desk(struct courier *courier)
{
    publish_counts(courier);
    if (courier->desk.waiting.count)
        worker_wake(&courier->worker);
    else
        worker_unlock(&courier->worker);
}

bool courier_test(struct courier *courier)
{
    bool queued = desk_test(courier_lock_desk(courier), courier->notifier.options->now());
    courier->retry_ns = 0;
    courier_unlock_desk(courier);
    return queued;
}

struct notifier_status courier_status(struct courier *courier)
{
    pthread_mutex_lock(&courier->status_lock);
    struct notifier_status status = courier->status;
    pthread_mutex_unlock(&courier->status_lock);
    return status;
}

void courier_note_polling(struct courier *courier, int64_t now_ns)
{
    courier->polling_until_ns = now_ns + POLLING_LAPSES_NS;
}
