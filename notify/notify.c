/* The sink only copies alarms into an inbox. A thread routes them from there to the desks. */
#include "notify/notify.h"

#include <stdlib.h>
#include <string.h>

#include "core/base/alloc.h"
#include "notify/roster.h"
#include "notify/worker.h"

#define TICK_NS (200 * NS_PER_MS)

struct batch {
    struct alarm *alarms;
    size_t count;
    bool restored;
    struct notify_options options; /* to follow, instead, if it has a plant */
};

struct notify {
    struct moment (*now)(void);
    struct roster roster;
    struct worker worker;
    struct queue inbox; /* this and the next under the worker's lock */
    bool current;

    /* The thread's own. */
    json_t *places; /* of the channels in the plant, by id */
    json_t *active; /* alarms by their key */
    bool restored;
};

static const struct channel_setup *channel_named(const struct notify *notify, const char *id)
{
    json_t *place = json_object_get(notify->places, id);
    return place ? &notify->roster.options.plant->channels[json_integer_value(place)].setup : NULL;
}

/* A device is in the groups of its channels. The daemon's own alarms concern every group. */
static bool is_routed(const struct notify *notify, const struct notifier_setup *setup,
                      json_t *alarm)
{
    const struct plant *plant = notify->roster.options.plant;
    const char *id = message_text(alarm, "channel"), *device = message_text(alarm, "device");
    if (message_severity(alarm) < setup->least_severity)
        return false;
    if (!setup->groups || (!*id && !*device))
        return true;
    if (*id) {
        const struct channel_setup *channel = channel_named(notify, id);
        return channel && notifier_covers(setup, channel);
    }
    for (size_t i = 0; i < plant->channel_count; i++)
        if (strcmp(plant->devices[plant->channels[i].device].id, device) == 0 &&
            notifier_covers(setup, &plant->channels[i].setup))
            return true;
    return false;
}

/* `alarms` is an object of them. */
static void hand_over(struct notify *notify, struct desk *desk, json_t *alarms,
                      void (*take)(struct desk *desk, json_t *alarms, struct moment now))
{
    const char *key;
    json_t *routed = alloc_check(json_array()), *alarm;
    json_object_foreach (alarms, key, alarm)
        if (desk_was_told(desk, alarm) || is_routed(notify, desk->setup, alarm))
            json_array_append(routed, alarm);
    take(desk, routed, notify->now());
    json_decref(routed);
}

static void route(struct notify *notify, const struct batch *batch)
{
    json_t *alarms = alloc_check(json_object());
    for (size_t at = 0; at < batch->count; at++) {
        const struct alarm *alarm = &batch->alarms[at];
        json_t *object = message_alarm(alarm, channel_named(notify, alarm->channel));
        struct alarm_key key = desk_alarm_key(object);
        if (alarm->cleared_ms)
            json_object_del(notify->active, key.text);
        else
            json_object_set(notify->active, key.text, object);
        json_object_set_new(alarms, key.text, object);
    }
    for (size_t i = 0; i < notify->roster.count; i++) {
        hand_over(notify, courier_lock_desk(notify->roster.couriers[i]), alarms,
                  batch->restored ? desk_reconcile : desk_tell);
        courier_unlock_desk(notify->roster.couriers[i]);
    }
    json_decref(alarms);
    notify->restored |= batch->restored;
}

static void tend_desks(struct notify *notify, bool routes_changed)
{
    for (size_t i = 0; notify->restored && i < notify->roster.count; i++) {
        struct desk *desk = courier_lock_desk(notify->roster.couriers[i]);
        if (routes_changed || desk_wants_reconciling(desk))
            hand_over(notify, desk, notify->active, desk_reconcile);
        desk_remind(desk, notify->now());
        courier_unlock_desk(notify->roster.couriers[i]);
    }
}

static void take_options(struct notify *notify, const struct notify_options *options)
{
    json_object_clear(notify->places);
    for (size_t i = 0; i < options->plant->channel_count; i++)
        json_object_set_new(notify->places, options->plant->channels[i].setup.id,
                            json_integer((json_int_t)i));
    roster_follow(&notify->roster, options);
}

static void take_batch(struct notify *notify, const struct batch *batch)
{
    if (batch->options.plant) {
        take_options(notify, &batch->options);
        roster_start(&notify->roster);
        tend_desks(notify, true);
    } else {
        route(notify, batch);
    }
    free(batch->alarms);
}

static void *dispatch(void *context)
{
    struct notify *notify = context;
    for (bool last = false; !last;) {
        bool settled = roster_settle(&notify->roster);
        worker_lock(&notify->worker);
        notify->current |= settled && !notify->inbox.count;
        if (!notify->inbox.count && !notify->worker.stopping)
            worker_wait(&notify->worker, TICK_NS);
        last = notify->worker.stopping;
        struct queue batches = queue_take_all(&notify->inbox);
        worker_unlock(&notify->worker);
        for (size_t i = 0; i < batches.count; i++)
            take_batch(notify, queue_at(&batches, i));
        queue_free(&batches);
        tend_desks(notify, false);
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

static void receive(struct notify *notify, const struct alarm *alarms, size_t count, bool restored)
{
    struct batch batch = {
        .alarms = alloc_zeroed(count, sizeof *alarms), .count = count, .restored = restored};
    if (count)
        memcpy(batch.alarms, alarms, count * sizeof *alarms);
    post(notify, &batch);
}

static void on_restored(void *context, const struct alarm *alarms, size_t count)
{
    receive(context, alarms, count, true);
}

static void on_changed(void *context, const struct alarm *alarms, size_t count)
{
    receive(context, alarms, count, false);
}

static void on_trouble(void *context, char why[DETAIL_SIZE])
{
    struct notify *notify = context;
    roster_trouble(&notify->roster, notify->now().mono_ns, why);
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
    notify->active = alloc_check(json_object());
    notify->places = alloc_check(json_object());
    roster_init(&notify->roster);
    take_options(notify, options);
    worker_init(&notify->worker);
    worker_start(&notify->worker, dispatch, notify);
    return notify;
}

void notify_start(struct notify *notify)
{
    roster_start(&notify->roster);
}

void notify_follow(struct notify *notify, const struct notify_options *options)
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
    roster_free(&notify->roster);
    json_decref(notify->places);
    json_decref(notify->active);
    free(notify);
}

size_t notify_statuses(struct notify *notify, struct notifier_status statuses[MOST_NOTIFIERS])
{
    return roster_statuses(&notify->roster, statuses);
}

enum notify_test notify_test(struct notify *notify, const char *id)
{
    return roster_test(&notify->roster, id);
}

bool notify_outbox_was_moved(struct notify *notify)
{
    return roster_outbox_was_moved(&notify->roster);
}
