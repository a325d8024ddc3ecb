#include "notify/desk.h"

#include <inttypes.h>
#include <stdlib.h>
#include <string.h>

#include "core/base/alloc.h"
#include "core/base/text.h"
#include "notify/notifier.h"

struct waiting {
    uint64_t number;
    size_t bytes;
};

struct entry_key {
    char text[3 * ID_SIZE];
};

struct alarm_key desk_alarm_key(json_t *alarm)
{
    struct alarm_key key;
    TEXT_SET(key.text, "%" PRId64 "@%s", message_number(alarm, "id"),
             message_text(alarm, "raised_at"));
    return key;
}

static struct entry_key entry_key(const struct desk *desk, const char *folder, const char *name)
{
    struct entry_key key;
    TEXT_SET(key.text, "%s/%s/%s", desk->setup->id, folder, name);
    return key;
}

/* Padded, so that the order of the keys is that of the queue. */
static struct entry_key message_key(const struct desk *desk, uint64_t number)
{
    char name[ID_SIZE];
    TEXT_SET(name, "%020" PRIu64, number);
    return entry_key(desk, "message", name);
}

static void save(struct desk *desk)
{
    outbox_apply(desk->outbox, desk->changes);
    json_object_clear(desk->changes);
}

/* Returns the size of what it keeps. NULL removes. */
static size_t change(struct desk *desk, struct entry_key key, json_t *value)
{
    char *text = value ? message_dump(value) : NULL;
    size_t bytes = text ? strlen(text) : 0;
    json_object_set_new(desk->changes, key.text, text ? json_string(text) : json_null());
    free(text);
    return bytes;
}

static void put_off_reminder(struct desk *desk, const char *key, struct moment now)
{
    json_object_set_new(desk->reminders, key, json_integer(now.mono_ns + desk->setup->remind_ns));
}

static void enqueue(struct desk *desk, uint64_t number, size_t bytes)
{
    queue_push(&desk->waiting, &(struct waiting){number, bytes});
    desk->bytes += bytes;
    desk->next_number = number + 1;
}

void desk_open(struct desk *desk, const struct notifier_setup *setup, const char *site,
               struct outbox *outbox, struct moment now)
{
    *desk = (struct desk){.setup = setup,
                          .site = site,
                          .outbox = outbox,
                          .told = alloc_check(json_object()),
                          .reminders = alloc_check(json_object()),
                          .changes = alloc_check(json_object()),
                          .version = 1,
                          .waiting = QUEUE_OF(struct waiting)};
    const char *key;
    json_t *text, *list = outbox_list(outbox, entry_key(desk, "message", "").text);
    json_object_foreach (list, key, text)
        enqueue(desk, strtoull(strrchr(key, '/') + 1, NULL, 10), json_string_length(text));
    json_decref(list);
    list = outbox_list(outbox, entry_key(desk, "told", "").text);
    json_object_foreach (list, key, text) {
        json_t *alarm = json_loads(json_string_value(text), 0, NULL);
        if (!json_is_object(alarm)) {
            json_decref(alarm);
            continue;
        }
        json_object_set_new(desk->told, desk_alarm_key(alarm).text, alarm);
        put_off_reminder(desk, desk_alarm_key(alarm).text, now);
    }
    json_decref(list);
}

void desk_follow(struct desk *desk, const struct notifier_setup *setup, const char *site)
{
    const char *key;
    json_t *due;
    json_object_foreach (desk->reminders, key, due)
        json_integer_set(due, json_integer_value(due) + setup->remind_ns - desk->setup->remind_ns);
    desk->setup = setup;
    desk->site = site;
}

void desk_close(struct desk *desk)
{
    json_decref(desk->told);
    json_decref(desk->reminders);
    json_decref(desk->changes);
    queue_free(&desk->waiting);
}

static bool is_full(const struct desk *desk)
{
    return desk->overflowed || desk->waiting.count >= DESK_MOST_MESSAGES ||
           desk->bytes >= DESK_MOST_BYTES;
}

/* Takes over the message. */
static void post(struct desk *desk, json_t *message)
{
    enqueue(desk, desk->next_number, change(desk, message_key(desk, desk->next_number), message));
    json_decref(message);
}

static void remember(struct desk *desk, json_t *alarm)
{
    struct alarm_key key = desk_alarm_key(alarm);
    json_object_set(desk->told, key.text, alarm);
    change(desk, entry_key(desk, "told", key.text), alarm);
    desk->version++;
}

static void forget(struct desk *desk, json_t *alarm)
{
    struct alarm_key key = desk_alarm_key(alarm);
    json_object_del(desk->told, key.text);
    json_object_del(desk->reminders, key.text);
    change(desk, entry_key(desk, "told", key.text), NULL);
    desk->version++;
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
static void announce(struct desk *desk, enum message_event event, json_t *alarms,
                     json_t *still_active, struct moment now)
{
    if (!desk->setup->kind->state_only) {
        desk->overflowed = is_full(desk);
        if (desk->overflowed) {
            desk->dropped++;
            return;
        }
        json_t *message = message_create(event, desk->site, json_incref(alarms), now.wall_ms);
        if (event == MESSAGE_CLEARED)
            message_set_still_active(message, still_active);
        post(desk, message);
    }
    size_t i;
    json_t *alarm;
    json_array_foreach (alarms, i, alarm) {
        put_off_reminder(desk, desk_alarm_key(alarm).text, now);
        if (event == MESSAGE_CLEARED)
            forget(desk, alarm);
        else if (event == MESSAGE_RAISED)
            remember(desk, alarm);
    }
}

/* What identifies the alarm stays as it was told, whatever the configuration says by now. */
static bool update_told(struct desk *desk, json_t *told, json_t *alarm)
{
    static const char *const members[] = {"detail", "acknowledged_at", "acknowledged_by",
                                          "note",   "cleared_at",      "silenced",
                                          "source", "cleared_because"};
    bool newly_acknowledged =
        !*message_text(told, "acknowledged_at") && *message_text(alarm, "acknowledged_at");
    for (size_t i = 0; i < COUNT_OF(members); i++)
        json_object_set_new(told, members[i], json_copy(json_object_get(alarm, members[i])));
    remember(desk, told);
    return newly_acknowledged;
}

void desk_tell(struct desk *desk, json_t *alarms, struct moment now)
{
    json_t *incidents[MESSAGE_ACKNOWLEDGED + 1], *alarm;
    for (size_t event = 0; event < COUNT_OF(incidents); event++)
        incidents[event] = alloc_check(json_object());
    size_t i;
    json_array_foreach (alarms, i, alarm) {
        json_t *told = json_object_get(desk->told, desk_alarm_key(alarm).text);
        bool cleared = *message_text(alarm, "cleared_at");
        if (told) {
            bool acknowledged = update_told(desk, told, alarm);
            if (cleared || acknowledged)
                add_to_incident(incidents[cleared ? MESSAGE_CLEARED : MESSAGE_ACKNOWLEDGED], told);
        } else if (!cleared && !json_is_true(json_object_get(alarm, "silenced"))) {
            json_t *copy = json_deep_copy(alarm);
            add_to_incident(incidents[MESSAGE_RAISED], copy);
            json_decref(copy);
        }
    }
    const char *key;
    json_t *still_active = alloc_check(json_object()), *members;
    if (json_object_size(incidents[MESSAGE_CLEARED]))
        json_object_foreach (desk->told, key, alarm)
            if (!*message_text(alarm, "cleared_at"))
                add_to_incident(still_active, alarm);
    for (size_t event = 0; event < COUNT_OF(incidents); event++) {
        json_object_foreach (incidents[event], key, members)
            announce(desk, (enum message_event)event, members, json_object_get(still_active, key),
                     now);
        json_decref(incidents[event]);
    }
    json_decref(still_active);
    save(desk);
}

void desk_reconcile(struct desk *desk, json_t *active, struct moment now)
{
    json_t *gone = alloc_check(json_deep_copy(desk->told)), *all = json_array(), *alarm;
    size_t i;
    const char *key;
    json_array_foreach (active, i, alarm)
        json_object_del(gone, desk_alarm_key(alarm).text);
    json_object_foreach (gone, key, alarm) {
        if (!*message_text(alarm, "cleared_at")) {
            json_object_set_new(alarm, "cleared_at", message_time(now.wall_ms));
            json_object_set_new(alarm, "cleared_because",
                                json_string(alarm_ends[ALARM_END_UNKNOWN].name));
        }
        json_array_append(all, alarm);
    }
    json_array_extend(all, active);
    desk->overflowed = false;
    desk_tell(desk, all, now);
    json_decref(all);
    json_decref(gone);
}

bool desk_wants_reconciling(const struct desk *desk)
{
    return desk->overflowed && desk->waiting.count < DESK_MOST_MESSAGES / 2 &&
           desk->bytes < DESK_MOST_BYTES / 2;
}

bool desk_was_told(const struct desk *desk, json_t *alarm)
{
    return json_object_get(desk->told, desk_alarm_key(alarm).text);
}

json_t *desk_active(const struct desk *desk)
{
    const char *key;
    json_t *active = alloc_check(json_array()), *alarm;
    json_object_foreach (desk->told, key, alarm)
        if (!*message_text(alarm, "cleared_at"))
            json_array_append_new(active, json_deep_copy(alarm));
    return active;
}

/* None pile up behind a receiver that is down. */
void desk_remind(struct desk *desk, struct moment now)
{
    if (!desk->setup->remind_ns || desk->waiting.count || desk->overflowed)
        return;
    const char *key;
    json_t *incidents = alloc_check(json_object()), *alarm, *members;
    json_object_foreach (desk->told, key, alarm)
        if (now.mono_ns >= message_number(desk->reminders, key) &&
            !*message_text(alarm, "acknowledged_at") &&
            !json_is_true(json_object_get(alarm, "silenced")))
            add_to_incident(incidents, alarm);
    json_object_foreach (incidents, key, members)
        announce(desk, MESSAGE_REMINDER, members, NULL, now);
    json_decref(incidents);
    save(desk);
}

bool desk_test(struct desk *desk, struct moment now)
{
    if (is_full(desk))
        return false;
    post(desk, message_create(MESSAGE_TEST, desk->site, NULL, now.wall_ms));
    save(desk);
    return true;
}

json_t *desk_peek(struct desk *desk, size_t place)
{
    if (place >= desk->waiting.count)
        return NULL;
    const struct waiting *waiting = queue_at(&desk->waiting, place);
    char *text = outbox_get(desk->outbox, message_key(desk, waiting->number).text);
    json_t *message = json_loads(text ? text : "", 0, NULL);
    free(text);
    if (message_event(message) != MESSAGE_EVENTS)
        return message;
    json_decref(message); /* damaged on the disk */
    return NULL;
}

json_t *desk_first(struct desk *desk)
{
    for (; desk->waiting.count; desk_remove_first(desk), desk->dropped++) {
        json_t *message = desk_peek(desk, 0);
        if (message)
            return message;
    }
    return NULL;
}

void desk_remove_first(struct desk *desk)
{
    const struct waiting *first = queue_at(&desk->waiting, 0);
    change(desk, message_key(desk, first->number), NULL);
    desk->bytes -= first->bytes;
    queue_drop(&desk->waiting, 1);
    save(desk);
}
