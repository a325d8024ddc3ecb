#include "daemon/notify/sender_set.h"

#include <string.h>
#include <strings.h>

#include "core/base/text.h"

void sender_set_init(struct sender_set *set)
{
    *set = (struct sender_set){.leaving = QUEUE_OF(struct sender *)};
    pthread_mutex_init(&set->lock, NULL);
}

/* Returns `options->count` if its notifier is not there. */
static size_t place_of(struct sender *sender, const struct notify_options *options)
{
    struct notifier_status status = sender_status(sender);
    size_t place = 0;
    while (place < options->count && strcmp(options->notifiers[place].id, status.id) != 0)
        place++;
    return place;
}

/* It waits only for one whose id is wanted again, since the two would share a delivery queue. */
static void free_stopped(struct sender_set *set)
{
    if (!set->leaving.count)
        return;
    struct queue leaving = queue_take_all(&set->leaving);
    for (size_t i = 0; i < leaving.count; i++) {
        struct sender *sender = *(struct sender **)queue_at(&leaving, i);
        if (sender_has_stopped(sender) || place_of(sender, &set->options) < set->options.count)
            sender_free(sender);
        else
            queue_push(&set->leaving, &sender);
    }
    queue_free(&leaving);
    if (!set->leaving.count)
        outbox_remove_orphans(set->outbox, &set->options);
}

void sender_set_reconfigure(struct sender_set *set, const struct notify_options *options)
{
    set->options = *options;
    free_stopped(set);
    struct outbox *outbox = set->outbox || !options->count ? set->outbox : outbox_open(options);
    struct sender *senders[MAX_NOTIFIERS] = {0};
    for (size_t i = 0; i < set->count; i++) {
        struct sender *sender = set->senders[i];
        size_t place = place_of(sender, options);
        if (place < options->count) {
            sender_reconfigure(sender, options, &options->notifiers[place]);
            senders[place] = sender;
        } else {
            sender_ask_to_stop(sender);
            queue_push(&set->leaving, &sender);
        }
    }
    for (size_t i = 0; i < options->count; i++)
        if (!senders[i])
            senders[i] = sender_create(options, &options->notifiers[i], outbox);
    pthread_mutex_lock(&set->lock);
    memcpy(set->senders, senders, sizeof senders);
    set->count = options->count;
    set->outbox = outbox;
    pthread_mutex_unlock(&set->lock);
}

void sender_set_start(struct sender_set *set)
{
    for (size_t i = 0; i < set->count; i++)
        sender_start(set->senders[i]);
}

bool sender_set_reap(struct sender_set *set)
{
    free_stopped(set);
    bool settled = !set->leaving.count;
    for (size_t i = 0; i < set->count; i++)
        settled &= sender_is_current(set->senders[i]);
    return settled;
}

void sender_set_free(struct sender_set *set)
{
    for (size_t i = 0; i < set->count; i++) {
        sender_ask_to_stop(set->senders[i]);
        queue_push(&set->leaving, &set->senders[i]);
    }
    for (size_t i = 0; i < set->leaving.count; i++)
        sender_free(*(struct sender **)queue_at(&set->leaving, i));
    if (set->outbox)
        outbox_close(set->outbox);
    queue_free(&set->leaving);
    pthread_mutex_destroy(&set->lock);
}

size_t sender_set_statuses(struct sender_set *set, struct notifier_status statuses[MAX_NOTIFIERS])
{
    pthread_mutex_lock(&set->lock);
    size_t count = set->count;
    for (size_t i = 0; i < count; i++)
        statuses[i] = sender_status(set->senders[i]);
    pthread_mutex_unlock(&set->lock);
    return count;
}

enum notify_test sender_set_test(struct sender_set *set, const char *id)
{
    enum notify_test result = NOTIFY_TEST_UNKNOWN_ID;
    pthread_mutex_lock(&set->lock);
    for (size_t i = 0; i < set->count; i++)
        if (strcasecmp(sender_status(set->senders[i]).id, id) == 0)
            result = sender_test(set->senders[i]) ? NOTIFY_TEST_QUEUED : NOTIFY_TEST_QUEUE_FULL;
    pthread_mutex_unlock(&set->lock);
    return result;
}

bool sender_set_outbox_was_moved(struct sender_set *set)
{
    pthread_mutex_lock(&set->lock);
    bool moved = set->outbox && outbox_was_moved(set->outbox);
    pthread_mutex_unlock(&set->lock);
    return moved;
}

void sender_set_trouble(struct sender_set *set, int64_t now_ns, char why[DETAIL_SIZE])
{
    *why = '\0';
    pthread_mutex_lock(&set->lock);
    for (size_t i = 0; i < set->count; i++) {
        sender_note_polling(set->senders[i], now_ns);
        struct notifier_status status = sender_status(set->senders[i]);
        size_t used = strlen(why);
        if (status.failing)
            text_format(why + used, DETAIL_SIZE - used, "%s%s: %s", used ? "; " : "", status.id,
                        status.last_error);
    }
    if (set->count && !*why)
        outbox_trouble(set->outbox, why);
    pthread_mutex_unlock(&set->lock);
}
