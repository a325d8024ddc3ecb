/* The sink only copies alarms into an inbox. A thread routes them from there to the delivery
 * queues, and makes JSON only of those that a notifier takes. */
#include "daemon/notify/notify.h"

#include <search.h>
#include <stdlib.h>
#include <string.h>

#include "core/base/alloc.h"
#include "daemon/notify/sender_set.h"
#include "daemon/notify/worker.h"

#define TICK_NS (200 * NS_PER_MS)
#define IDLE_NS (3600 * NS_PER_S) /* without a notifier, there is nobody to remind */

struct batch {
    struct packed_queue alarms;
    bool restored;
    struct notify_options options; /* to change to, instead, if it has a plant */
};

/* Kept for a notifier that a reload adds, or whose queue overflows. */
struct active_alarm {
    int64_t id, raised_ms;
    struct packed_queue packed; /* of this one alarm */
};

struct notify {
    struct moment (*now)(void);
    struct sender_set senders;
    struct worker worker;
    struct queue inbox; /* this and the next under the worker's lock */
    bool current;

    /* The thread's own. */
    json_t *places; /* of the channels in the plant, by id */
    void *active;   /* a search tree of struct active_alarm */
    bool restored;
};

static const struct watched_channel *channel_named(const struct notify *notify, const char *id)
{
    json_t *place = json_object_get(notify->places, id);
    return place ? &notify->senders.options.plant->channels[json_integer_value(place)] : NULL;
}

/* A device, or a lost pair, is in the groups of its channels. The daemon's own alarms concern every
 * group. */
static bool is_routed(const struct notify *notify, const struct notifier_setup *setup,
                      const struct alarm *alarm)
{
    const struct plant *plant = notify->senders.options.plant;
    const char *id = alarm->channel, *device = alarm->device;
    if (alarm->severity < setup->min_severity)
        return false;
    if (!setup->groups || (!*id && !*device))
        return true;
    if (*id) {
        const struct watched_channel *channel = channel_named(notify, id);
        const struct pair_setup *pair = channel ? plant_pair_of(plant, channel) : NULL;
        return (channel && notifier_covers(setup, &channel->setup)) ||
               (pair && alarm->type == ALARM_PAIR_LOST &&
                notifier_covers(setup, &plant->channels[pair->legs[PAIR_BACKUP]].setup));
    }
    for (size_t i = 0; i < plant->channel_count; i++)
        if (strcmp(plant->devices[plant->channels[i].device].id, device) == 0 &&
            notifier_covers(setup, &plant->channels[i].setup))
            return true;
    return false;
}

static int compare_active(const void *first, const void *second)
{
    const struct active_alarm *a = first, *b = second;
    return a->id != b->id ? (a->id > b->id) - (a->id < b->id)
                          : (a->raised_ms > b->raised_ms) - (a->raised_ms < b->raised_ms);
}

static void free_active(void *active)
{
    packed_queue_free(&((struct active_alarm *)active)->packed);
    free(active);
}

static void keep_while_active(struct notify *notify, const struct alarm *alarm)
{
    struct active_alarm key = {alarm->id, alarm->raised_ms, PACKED_QUEUE_OF(struct alarm)};
    struct active_alarm **found = tfind(&key, &notify->active, compare_active);
    struct active_alarm *active = found ? *found : NULL;
    if (active) {
        tdelete(&key, &notify->active, compare_active);
        free_active(active);
    }
    if (alarm->cleared_ms)
        return;
    active = alloc_zeroed(1, sizeof *active);
    *active = key;
    packed_queue_push(&active->packed, alarm);
    packed_queue_trim(&active->packed);
    alloc_check(tsearch(active, &notify->active, compare_active));
}

static void collect_active(const void *node, VISIT visit, void *alarms)
{
    if (visit == postorder || visit == leaf)
        packed_queue_push_all(alarms, &(*(struct active_alarm *const *)node)->packed);
}

/* Of an alarm that is there twice, the later counts. */
static void hand_over(struct notify *notify, struct delivery_queue *deliveries,
                      const struct packed_queue *alarms, bool are_all)
{
    json_t *routed = alloc_check(json_object());
    struct alarm alarm;
    for (size_t cursor = 0; packed_queue_read(alarms, &cursor, &alarm);) {
        bool is_new =
            !alarm.cleared_ms && !alarm.silenced && is_routed(notify, deliveries->setup, &alarm);
        if (!is_new && !json_object_size(routed) && !json_object_size(deliveries->told))
            continue;
        struct alarm_key key = delivery_queue_key(alarm.id, alarm.raised_ms);
        const struct watched_channel *channel = channel_named(notify, alarm.channel);
        if (is_new || json_object_get(routed, key.text) ||
            json_object_get(deliveries->told, key.text))
            json_object_set_new(routed, key.text,
                                message_alarm(&alarm, channel ? &channel->setup : NULL));
    }
    (are_all ? delivery_queue_reconcile : delivery_queue_tell)(deliveries, routed, notify->now());
    json_decref(routed);
}

static void route(struct notify *notify, const struct batch *batch)
{
    struct alarm alarm;
    for (size_t cursor = 0; packed_queue_read(&batch->alarms, &cursor, &alarm);)
        keep_while_active(notify, &alarm);
    for (size_t i = 0; i < notify->senders.count; i++) {
        hand_over(notify, sender_lock_queue(notify->senders.senders[i]), &batch->alarms,
                  batch->restored);
        sender_unlock_queue(notify->senders.senders[i]);
    }
    notify->restored |= batch->restored;
}

static void update_delivery_queues(struct notify *notify, bool routes_changed)
{
    for (size_t i = 0; notify->restored && i < notify->senders.count; i++) {
        struct delivery_queue *deliveries = sender_lock_queue(notify->senders.senders[i]);
        if (routes_changed || delivery_queue_wants_reconciling(deliveries)) {
            struct packed_queue active = PACKED_QUEUE_OF(struct alarm);
            twalk_r(notify->active, collect_active, &active);
            hand_over(notify, deliveries, &active, true);
            packed_queue_free(&active);
        }
        delivery_queue_remind(deliveries, notify->now());
        sender_unlock_queue(notify->senders.senders[i]);
    }
}

static void take_options(struct notify *notify, const struct notify_options *options)
{
    json_object_clear(notify->places);
    for (size_t i = 0; options->count && i < options->plant->channel_count; i++)
        json_object_set_new(notify->places, options->plant->channels[i].setup.id,
                            json_integer((json_int_t)i));
    sender_set_reconfigure(&notify->senders, options);
}

static void take_batch(struct notify *notify, struct batch *batch)
{
    if (batch->options.plant) {
        take_options(notify, &batch->options);
        sender_set_start(&notify->senders);
        update_delivery_queues(notify, true);
    } else {
        route(notify, batch);
    }
    packed_queue_free(&batch->alarms);
}

static void *dispatch(void *context)
{
    struct notify *notify = context;
    for (bool last = false; !last;) {
        bool settled = sender_set_reap(&notify->senders);
        worker_lock(&notify->worker);
        notify->current |= settled && !notify->inbox.count;
        if (!notify->inbox.count && !notify->worker.stopping)
            worker_wait(&notify->worker, settled && !notify->senders.count ? IDLE_NS : TICK_NS);
        last = notify->worker.stopping;
        struct queue batches = queue_take_all(&notify->inbox);
        worker_unlock(&notify->worker);
        for (size_t i = 0; i < batches.count; i++)
            take_batch(notify, queue_at(&batches, i));
        queue_free(&batches);
        update_delivery_queues(notify, false);
    }
    return NULL;
}

static void post(struct notify *notify, const struct batch *batch)
{
    worker_lock(&notify->worker);
    queue_push(&notify->inbox, batch);
    notify->current &= !batch->options.plant;
    worker_wake(&notify->worker);
}

static void receive(struct notify *notify, const struct packed_queue *alarms, bool restored)
{
    struct batch batch = {.alarms = PACKED_QUEUE_OF(struct alarm), .restored = restored};
    packed_queue_push_all(&batch.alarms, alarms);
    post(notify, &batch);
}

static void on_restored(void *context, const struct packed_queue *alarms)
{
    receive(context, alarms, true);
}

static void on_changed(void *context, const struct packed_queue *alarms)
{
    receive(context, alarms, false);
}

static void on_trouble(void *context, char why[DETAIL_SIZE])
{
    struct notify *notify = context;
    sender_set_trouble(&notify->senders, notify->now().mono_ns, why);
}

struct alarm_sink notify_sink(struct notify *notify)
{
    return (struct alarm_sink){on_restored, on_changed, on_trouble, notify};
}

struct notify *notify_create(const struct notify_options *options)
{
    struct notify *notify = alloc_zeroed(1, sizeof *notify);
    notify->now = options->now;
    notify->inbox = QUEUE_OF(struct batch);
    notify->places = alloc_check(json_object());
    sender_set_init(&notify->senders);
    take_options(notify, options);
    worker_init(&notify->worker);
    worker_start(&notify->worker, dispatch, notify);
    return notify;
}

void notify_start(struct notify *notify)
{
    sender_set_start(&notify->senders);
}

void notify_reconfigure(struct notify *notify, const struct notify_options *options)
{
    post(notify, &(struct batch){.options = *options});
}

bool notify_is_current(struct notify *notify)
{
    worker_lock(&notify->worker);
    bool current = notify->current;
    worker_unlock(&notify->worker);
    return current;
}

void notify_free(struct notify *notify)
{
    worker_stop(&notify->worker);
    worker_free(&notify->worker);
    sender_set_free(&notify->senders);
    json_decref(notify->places);
    tdestroy(notify->active, free_active);
    free(notify);
}

static size_t get_statuses(void *notify, struct notifier_status statuses[MAX_NOTIFIERS])
{
    return sender_set_statuses(&((struct notify *)notify)->senders, statuses);
}

static enum notify_test send_test(void *notify, const char *id)
{
    return sender_set_test(&((struct notify *)notify)->senders, id);
}

static bool has_moved_outbox(void *notify)
{
    return sender_set_outbox_was_moved(&((struct notify *)notify)->senders);
}

struct notifier_hooks notify_hooks(struct notify *notify)
{
    return (struct notifier_hooks){get_statuses, send_test, has_moved_outbox, notify};
}
