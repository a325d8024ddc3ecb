#include "daemon/notify/delivery_queue.h"

#include <inttypes.h>
#include <stdlib.h>
#include <string.h>

#include "core/base/alloc.h"
#include "core/base/text.h"
#include "core/base/timestamp.h"
#include "daemon/notify/notifier.h"

struct waiting {
    uint64_t number;
    size_t bytes;
};

struct entry_key {
    char text[3 * ID_SIZE];
};

struct alarm_key delivery_queue_key(int64_t id, int64_t raised_ms)
{
    struct alarm_key key;
    TEXT_SET(key.text, "%" PRId64 "@%s", id, raised_ms ? timestamp_format(raised_ms).text : "");
    return key;
}

static struct alarm_key key_of(json_t *alarm)
{
    struct alarm_key key;
    TEXT_SET(key.text, "%" PRId64 "@%s", message_number(alarm, "id"),
             message_text(alarm, "raised_at"));
    return key;
}

static struct entry_key entry_key(const struct delivery_queue *deliveries, const char *folder,
                                  const char *name)
{
    struct entry_key key;
    TEXT_SET(key.text, "%s/%s/%s", deliveries->setup->id, folder, name);
    return key;
}

/* Padded, so that the order of the keys is that of the queue. */
static struct entry_key message_key(const struct delivery_queue *deliveries, uint64_t number)
{
    char name[ID_SIZE];
    TEXT_SET(name, "%020" PRIu64, number);
    return entry_key(deliveries, "message", name);
}

static void save(struct delivery_queue *deliveries)
{
    outbox_apply(deliveries->outbox, deliveries->changes);
    json_object_clear(deliveries->changes);
}

/* Returns the size of what it keeps. NULL removes. */
static size_t change(struct delivery_queue *deliveries, struct entry_key key, json_t *value)
{
    char *text = value ? message_dump(value) : NULL;
    size_t bytes = text ? strlen(text) : 0;
    json_object_set_new(deliveries->changes, key.text, text ? json_string(text) : json_null());
    free(text);
    return bytes;
}

static void postpone_reminder(struct delivery_queue *deliveries, const char *key, struct moment now)
{
    json_object_set_new(deliveries->reminders, key,
                        json_integer(now.mono_ns + deliveries->setup->remind_ns));
}

static void enqueue(struct delivery_queue *deliveries, uint64_t number, size_t bytes)
{
    queue_push(&deliveries->waiting, &(struct waiting){number, bytes});
    deliveries->bytes += bytes;
    deliveries->next_number = number + 1;
}

void delivery_queue_open(struct delivery_queue *deliveries, const struct notifier_setup *setup,
                         const char *site, struct outbox *outbox, struct moment now)
{
    *deliveries = (struct delivery_queue){.setup = setup,
                                          .site = site,
                                          .outbox = outbox,
                                          .told = alloc_check(json_object()),
                                          .reminders = alloc_check(json_object()),
                                          .changes = alloc_check(json_object()),
                                          .version = 1,
                                          .waiting = QUEUE_OF(struct waiting)};
    const char *key;
    json_t *text, *list = outbox_list(outbox, entry_key(deliveries, "message", "").text);
    json_object_foreach (list, key, text)
        enqueue(deliveries, strtoull(strrchr(key, '/') + 1, NULL, 10), json_string_length(text));
    json_decref(list);
    list = outbox_list(outbox, entry_key(deliveries, "told", "").text);
    json_object_foreach (list, key, text) {
        json_t *alarm = json_loads(json_string_value(text), 0, NULL);
        if (!json_is_object(alarm)) {
            json_decref(alarm);
            continue;
        }
        json_object_set_new(deliveries->told, key_of(alarm).text, alarm);
        postpone_reminder(deliveries, key_of(alarm).text, now);
    }
    json_decref(list);
}

void delivery_queue_reconfigure(struct delivery_queue *deliveries,
                                const struct notifier_setup *setup, const char *site)
{
    const char *key;
    json_t *due;
    json_object_foreach (deliveries->reminders, key, due)
        json_integer_set(due,
                         json_integer_value(due) + setup->remind_ns - deliveries->setup->remind_ns);
    deliveries->setup = setup;
    deliveries->site = site;
}

void delivery_queue_close(struct delivery_queue *deliveries)
{
    json_decref(deliveries->told);
    json_decref(deliveries->reminders);
    json_decref(deliveries->changes);
    queue_free(&deliveries->waiting);
}

static bool is_full(const struct delivery_queue *deliveries)
{
    return deliveries->overflowed || deliveries->waiting.count >= DELIVERY_QUEUE_MAX_MESSAGES ||
           deliveries->bytes >= DELIVERY_QUEUE_MAX_BYTES;
}

/* Takes over the message. */
static void post(struct delivery_queue *deliveries, json_t *message)
{
    enqueue(deliveries, deliveries->next_number,
            change(deliveries, message_key(deliveries, deliveries->next_number), message));
    json_decref(message);
}

static void remember(struct delivery_queue *deliveries, json_t *alarm)
{
    struct alarm_key key = key_of(alarm);
    json_object_set(deliveries->told, key.text, alarm);
    change(deliveries, entry_key(deliveries, "told", key.text), alarm);
    deliveries->version++;
}

static void forget(struct delivery_queue *deliveries, json_t *alarm)
{
    struct alarm_key key = key_of(alarm);
    json_object_del(deliveries->told, key.text);
    json_object_del(deliveries->reminders, key.text);
    change(deliveries, entry_key(deliveries, "told", key.text), NULL);
    deliveries->version++;
}

static void add_to_incident(json_t *incidents, json_t *alarm)
{
    char key[ID_SIZE];
    TEXT_SET(key, "%" PRId64, message_number(alarm, "incident"));
    if (!json_object_get(incidents, key))
        json_object_set_new(incidents, key, json_array());
    json_array_append(json_object_get(incidents, key), alarm);
}

/* What a full queue refuses stays untold or told, so that reconciling makes up for it. */
static void announce(struct delivery_queue *deliveries, enum message_event event, json_t *alarms,
                     json_t *still_active, struct moment now)
{
    if (!deliveries->setup->kind->state_only) {
        deliveries->overflowed = is_full(deliveries);
        if (deliveries->overflowed) {
            deliveries->dropped++;
            return;
        }
        json_t *message = message_create(event, deliveries->site, json_incref(alarms), now.wall_ms);
        if (event == MESSAGE_CLEARED)
            message_set_still_active(message, still_active);
        post(deliveries, message);
    }
    size_t i;
    json_t *alarm;
    json_array_foreach (alarms, i, alarm) {
        postpone_reminder(deliveries, key_of(alarm).text, now);
        if (event == MESSAGE_CLEARED)
            forget(deliveries, alarm);
        else if (event == MESSAGE_RAISED)
            remember(deliveries, alarm);
    }
}

/* What identifies the alarm stays as it was told, whatever the configuration says by now. */
static bool update_told(struct delivery_queue *deliveries, json_t *told, json_t *alarm)
{
    static const char *const members[] = {"detail", "acknowledged_at", "acknowledged_by",
                                          "note",   "cleared_at",      "silenced",
                                          "source", "cleared_because"};
    bool newly_acknowledged =
        !*message_text(told, "acknowledged_at") && *message_text(alarm, "acknowledged_at");
    for (size_t i = 0; i < COUNT_OF(members); i++)
        json_object_set_new(told, members[i], json_copy(json_object_get(alarm, members[i])));
    remember(deliveries, told);
    return newly_acknowledged;
}

void delivery_queue_tell(struct delivery_queue *deliveries, json_t *alarms, struct moment now)
{
    json_t *incidents[MESSAGE_ACKNOWLEDGED + 1], *alarm;
    for (size_t event = 0; event < COUNT_OF(incidents); event++)
        incidents[event] = alloc_check(json_object());
    const char *key;
    json_object_foreach (alarms, key, alarm) {
        json_t *told = json_object_get(deliveries->told, key);
        bool cleared = *message_text(alarm, "cleared_at");
        if (told) {
            bool acknowledged = update_told(deliveries, told, alarm);
            if (cleared || acknowledged)
                add_to_incident(incidents[cleared ? MESSAGE_CLEARED : MESSAGE_ACKNOWLEDGED], told);
        } else if (!cleared && !json_is_true(json_object_get(alarm, "silenced"))) {
            add_to_incident(incidents[MESSAGE_RAISED], alarm);
        }
    }
    json_t *still_active = alloc_check(json_object()), *members;
    if (json_object_size(incidents[MESSAGE_CLEARED]))
        json_object_foreach (deliveries->told, key, alarm)
            if (!*message_text(alarm, "cleared_at"))
                add_to_incident(still_active, alarm);
    for (size_t event = 0; event < COUNT_OF(incidents); event++) {
        json_object_foreach (incidents[event], key, members)
            announce(deliveries, (enum message_event)event, members,
                     json_object_get(still_active, key), now);
        json_decref(incidents[event]);
    }
    json_decref(still_active);
    save(deliveries);
}

void delivery_queue_reconcile(struct delivery_queue *deliveries, json_t *active, struct moment now)
{
    json_t *all = alloc_check(json_object()), *told;
    const char *key;
    json_object_foreach (deliveries->told, key, told) {
        if (json_object_get(active, key))
            continue;
        json_t *alarm = alloc_check(json_deep_copy(told));
        if (!*message_text(alarm, "cleared_at")) {
            json_object_set_new(alarm, "cleared_at", message_time(now.wall_ms));
            json_object_set_new(alarm, "cleared_because",
                                json_string(alarm_ends[ALARM_END_UNKNOWN].name));
        }
        json_object_set_new(all, key, alarm);
    }
    json_object_update(all, active);
    deliveries->overflowed = false;
    delivery_queue_tell(deliveries, all, now);
    json_decref(all);
}

bool delivery_queue_wants_reconciling(const struct delivery_queue *deliveries)
{
    return deliveries->overflowed && deliveries->waiting.count < DELIVERY_QUEUE_MAX_MESSAGES / 2 &&
           deliveries->bytes < DELIVERY_QUEUE_MAX_BYTES / 2;
}

json_t *delivery_queue_active(const struct delivery_queue *deliveries)
{
    const char *key;
    json_t *active = alloc_check(json_array()), *alarm;
    json_object_foreach (deliveries->told, key, alarm)
        if (!*message_text(alarm, "cleared_at"))
            json_array_append_new(active, json_deep_copy(alarm));
    return active;
}

/* None pile up behind a receiver that is down. */
void delivery_queue_remind(struct delivery_queue *deliveries, struct moment now)
{
    if (!deliveries->setup->remind_ns || deliveries->waiting.count || deliveries->overflowed)
        return;
    const char *key;
    json_t *incidents = alloc_check(json_object()), *alarm, *members;
    json_object_foreach (deliveries->told, key, alarm)
        if (now.mono_ns >= message_number(deliveries->reminders, key) &&
            !*message_text(alarm, "acknowledged_at") &&
            !json_is_true(json_object_get(alarm, "silenced")))
            add_to_incident(incidents, alarm);
    json_object_foreach (incidents, key, members)
        announce(deliveries, MESSAGE_REMINDER, members, NULL, now);
    json_decref(incidents);
    save(deliveries);
}

bool delivery_queue_test(struct delivery_queue *deliveries, struct moment now)
{
    if (is_full(deliveries))
        return false;
    post(deliveries, message_create(MESSAGE_TEST, deliveries->site, NULL, now.wall_ms));
    save(deliveries);
    return true;
}

json_t *delivery_queue_peek(struct delivery_queue *deliveries, size_t place)
{
    if (place >= deliveries->waiting.count)
        return NULL;
    const struct waiting *waiting = queue_at(&deliveries->waiting, place);
    char *text = outbox_get(deliveries->outbox, message_key(deliveries, waiting->number).text);
    json_t *message = json_loads(text ? text : "", 0, NULL);
    free(text);
    if (message_event(message) != MESSAGE_EVENTS)
        return message;
    json_decref(message); /* damaged on the disk */
    return NULL;
}

json_t *delivery_queue_first(struct delivery_queue *deliveries)
{
    for (; deliveries->waiting.count;
         delivery_queue_remove_first(deliveries), deliveries->dropped++) {
        json_t *message = delivery_queue_peek(deliveries, 0);
        if (message)
            return message;
    }
    return NULL;
}

void delivery_queue_remove_first(struct delivery_queue *deliveries)
{
    const struct waiting *first = queue_at(&deliveries->waiting, 0);
    change(deliveries, message_key(deliveries, first->number), NULL);
    deliveries->bytes -= first->bytes;
    queue_drop(&deliveries->waiting, 1);
    save(deliveries);
}
