#include "notify/roster.h"

#include <string.h>
#include <strings.h>

#include "core/base/text.h"

void roster_init(struct roster *roster)
{
    *roster = (struct roster){.leaving = QUEUE_OF(struct courier *)};
    pthread_mutex_init(&roster->lock, NULL);
}

/* Returns `options->count` if its notifier is not there. */
static size_t place_of(struct courier *courier, const struct notify_options *options)
{
    struct notifier_status status = courier_status(courier);
    size_t place = 0;
    while (place < options->count && strcmp(options->notifiers[place].id, status.id) != 0)
        place++;
    return place;
}

/* It waits only for one whose id is wanted again, since the two would share their books. */
static void bury(struct roster *roster)
{
    if (!roster->leaving.count)
        return;
    struct queue leaving = queue_take_all(&roster->leaving);
    for (size_t i = 0; i < leaving.count; i++) {
        struct courier *courier = *(struct courier **)queue_at(&leaving, i);
        if (courier_has_stopped(courier) ||
            place_of(courier, &roster->options) < roster->options.count)
            courier_free(courier);
        else
            queue_push(&roster->leaving, &courier);
    }
    queue_free(&leaving);
    if (!roster->leaving.count)
        outbox_remove_orphans(roster->outbox, &roster->options);
}

void roster_follow(struct roster *roster, const struct notify_options *options)
{
    roster->options = *options;
    bury(roster);
    struct outbox *outbox =
        roster->outbox || !options->count ? roster->outbox : outbox_open(options);
    struct courier *couriers[MOST_NOTIFIERS] = {0};
    for (size_t i = 0; i < roster->count; i++) {
        struct courier *courier = roster->couriers[i];
        size_t place = place_of(courier, options);
        if (place < options->count) {
            courier_follow(courier, options, &options->notifiers[place]);
            couriers[place] = courier;
        } else {
            courier_ask_to_stop(courier);
            queue_push(&roster->leaving, &courier);
        }
    }
    for (size_t i = 0; i < options->count; i++)
        if (!couriers[i])
            couriers[i] = courier_create(options, &options->notifiers[i], outbox);
    pthread_mutex_lock(&roster->lock);
    memcpy(roster->couriers, couriers, sizeof couriers);
    roster->count = options->count;
    roster->outbox = outbox;
    pthread_mutex_unlock(&roster->lock);
}

void roster_start(struct roster *roster)
{
    for (size_t i = 0; i < roster->count; i++)
        courier_start(roster->couriers[i]);
}

bool roster_settle(struct roster *roster)
{
    bury(roster);
    bool settled = !roster->leaving.count;
    for (size_t i = 0; i < roster->count; i++)
        settled &= courier_is_current(roster->couriers[i]);
    return settled;
}

void roster_free(struct roster *roster)
{
    for (size_t i = 0; i < roster->count; i++) {
        courier_ask_to_stop(roster->couriers[i]);
        queue_push(&roster->leaving, &roster->couriers[i]);
    }
    for (size_t i = 0; i < roster->leaving.count; i++)
        courier_free(*(struct courier **)queue_at(&roster->leaving, i));
    if (roster->outbox)
        outbox_close(roster->outbox);
    queue_free(&roster->leaving);
    pthread_mutex_destroy(&roster->lock);
}

size_t roster_statuses(struct roster *roster, struct notifier_status statuses[MOST_NOTIFIERS])
{
    pthread_mutex_lock(&roster->lock);
    size_t count = roster->count;
    for (size_t i = 0; i < count; i++)
        statuses[i] = courier_status(roster->couriers[i]);
    pthread_mutex_unlock(&roster->lock);
    return count;
}

enum notify_test roster_test(struct roster *roster, const char *id)
{
    enum notify_test result = NOTIFY_TEST_UNKNOWN_ID;
    pthread_mutex_lock(&roster->lock);
    for (size_t i = 0; i < roster->count; i++)
        if (strcasecmp(courier_status(roster->couriers[i]).id, id) == 0)
            result =
                courier_test(roster->couriers[i]) ? NOTIFY_TEST_QUEUED : NOTIFY_TEST_QUEUE_FULL;
    pthread_mutex_unlock(&roster->lock);
    return result;
}

bool roster_outbox_was_moved(struct roster *roster)
{
    pthread_mutex_lock(&roster->lock);
    bool moved = roster->outbox && outbox_was_moved(roster->outbox);
    pthread_mutex_unlock(&roster->lock);
    return moved;
}

void roster_trouble(struct roster *roster, int64_t now_ns, char why[DETAIL_SIZE])
{
    *why = '\0';
    pthread_mutex_lock(&roster->lock);
    for (size_t i = 0; i < roster->count; i++) {
        courier_note_polling(roster->couriers[i], now_ns);
        struct notifier_status status = courier_status(roster->couriers[i]);
        size_t used = strlen(why);
        if (status.failing)
            text_format(why + used, DETAIL_SIZE - used, "%s%s: %s", used ? "; " : "", status.id,
                        status.last_error);
    }
    if (roster->count && !*why)
        outbox_trouble(roster->outbox, why);
    pthread_mutex_unlock(&roster->lock);
}
