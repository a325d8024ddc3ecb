/* Notifiers of a kind that only keeps what it is sent, with a real outbox and a clock that a test
 * can put forward. The plant has cam1 and cam2 (rack1, group studio) and feed1 (rack2, lines).
 *
 * Ownership and threading: one rig at a time, driven from the test's thread. */
#pragma once

#include <pthread.h>
#include <stdlib.h>
#include <unistd.h>

#include "core/base/text.h"
#include "daemon/notify/message.h"
#include "daemon/notify/notifier.h"
#include "daemon/notify/notify.h"
#include "tests/support/check.h"

enum { RECEIVERS = 2, PATIENCE_MS = 60000 };
enum answer { TAKES, FAILS, REJECTS, HANGS };

#define EVENTUALLY(condition)                                                                      \
    for (int waited_ms = 0; !(condition); usleep(1000))                                            \
        if (++waited_ms > PATIENCE_MS)                                                             \
    fail_msg("never: %s", #condition)

static struct {
    char folder[200], path[256];
    struct plant plant;
    struct notifier_setup setups[RECEIVERS];
    struct notify *notify;
    void (*read_channels)(void *context, struct live_channel *channels);
    struct alarm_sink sink;
    _Atomic int64_t ahead_ns;
    _Atomic enum answer answers[RECEIVERS];
    pthread_mutex_t lock;
    json_t *received[RECEIVERS];
} rig = {.lock = PTHREAD_MUTEX_INITIALIZER};

/* It stands still, unless the test moves it. */
static inline struct moment rig_now(void)
{
    int64_t ahead_ns = rig.ahead_ns;
    return (struct moment){NS_PER_S + ahead_ns, INT64_C(1767225600000) + ahead_ns / NS_PER_MS};
}

static inline void rig_log(const char *format, ...)
{
    (void)format;
}

static inline enum outcome rig_receive(struct notifier *notifier, json_t *message)
{
    ptrdiff_t receiver = notifier->setup - rig.setups;
    while (rig.answers[receiver] == HANGS)
        usleep(1000);
    enum answer answer = rig.answers[receiver];
    if (answer != TAKES) {
        notifier_fail(notifier, "not today");
        return answer == FAILS ? OUTCOME_FAILED : OUTCOME_REJECTED;
    }
    pthread_mutex_lock(&rig.lock);
    json_array_append_new(rig.received[receiver], json_deep_copy(message));
    pthread_mutex_unlock(&rig.lock);
    return OUTCOME_DELIVERED;
}

static inline int rig_set_up(void **state)
{
    (void)state;
    static const struct notifier_kind kind = {.name = "kept", .send = rig_receive};
    static struct device_setup devices[] = {{.id = "rack1"}, {.id = "rack2"}};
    static struct watched_channel channels[] = {
        {.setup = {.id = "cam1", .name = "Camera 1", .groups = "news,Studio"}},
        {.setup = {.id = "cam2", .name = "Camera 2", .groups = "studio"}},
        {.setup = {.id = "feed1", .name = "Feed 1", .groups = "lines"}, .device = 1}};
    rig.plant = (struct plant){devices, 2, channels, 3, .site = "north"};
    for (size_t i = 0; i < RECEIVERS; i++) {
        rig.setups[i] =
            (struct notifier_setup){.id = i ? "b" : "a", .kind = &kind, .host = "mock", .port = 1};
        rig.answers[i] = TAKES;
        rig.received[i] = json_array();
    }
    rig.ahead_ns = 0;
    TEXT_SET(rig.folder, "%s/sdimon-test-XXXXXX", getenv("TMPDIR") ? getenv("TMPDIR") : "/tmp");
    bool made = mkdtemp(rig.folder);
    TEXT_SET(rig.path, "%s/outbox", rig.folder);
    return !made;
}

static inline void rig_stop(void)
{
    if (rig.notify)
        notify_free(rig.notify);
    rig.notify = NULL;
}

static inline int rig_tear_down(void **state)
{
    (void)state;
    for (size_t i = 0; i < RECEIVERS; i++)
        rig.answers[i] = FAILS;
    rig_stop();
    for (size_t i = 0; i < RECEIVERS; i++)
        json_decref(rig.received[i]);
    unlink(rig.path);
    return rmdir(rig.folder);
}

#define RIG_CASE(test) cmocka_unit_test_setup_teardown(test, rig_set_up, rig_tear_down)

static inline void rig_tell(void (*take)(void *, const struct packed_queue *),
                            const struct alarm *alarms, size_t count)
{
    struct packed_queue queue = PACKED_QUEUE_OF(struct alarm);
    for (size_t i = 0; i < count; i++)
        packed_queue_push(&queue, &alarms[i]);
    take(rig.sink.context, &queue);
    packed_queue_free(&queue);
}

/* Starts, or restarts, with the first `notifiers` setups and these alarms active. */
static inline void rig_start(size_t notifiers, const struct alarm *active, size_t count)
{
    rig_stop();
    rig.notify = notify_create(&(struct notify_options){&rig.plant, rig.setups, notifiers, rig.path,
                                                        rig_now, rig_log, rig.read_channels, NULL});
    rig.sink = notify_sink(rig.notify);
    rig_tell(rig.sink.restored, active, count);
    notify_start(rig.notify);
}

static inline struct alarm rig_alarm(int64_t id, const char *channel)
{
    struct alarm alarm = {.id = id,
                          .incident = id,
                          .severity = SEVERITY_CRITICAL,
                          .device = "rack1",
                          .began_ms = rig_now().wall_ms - 2000,
                          .raised_ms = rig_now().wall_ms};
    TEXT_SET(alarm.channel, "%s", channel);
    return alarm;
}

static inline struct alarm cleared(struct alarm alarm)
{
    alarm.cleared_ms = rig_now().wall_ms;
    alarm.cleared_because = ALARM_END_RECOVERED;
    return alarm;
}

#define CHANGED(...)                                                                               \
    rig_tell(rig.sink.changed, (struct alarm[]){__VA_ARGS__},                                      \
             COUNT_OF(((struct alarm[]){__VA_ARGS__})))

static inline struct notifier_status status_of(size_t receiver)
{
    struct notifier_status statuses[MAX_NOTIFIERS];
    assert_true(receiver < notify_hooks(rig.notify).statuses(rig.notify, statuses));
    return statuses[receiver];
}

static inline const char *rig_trouble(void)
{
    static char why[DETAIL_SIZE];
    rig.sink.trouble(rig.sink.context, why);
    return why;
}

/* What has come so far, as "raised 1 2; cleared 1; ". The last of it, if it is long. */
static inline const char *received_text(size_t receiver)
{
    static char text[1024];
    size_t used = 0;
    pthread_mutex_lock(&rig.lock);
    size_t count = json_array_size(rig.received[receiver]);
    for (size_t i = count > 20 ? count - 20 : 0; i < count; i++) {
        json_t *message = json_array_get(rig.received[receiver], i);
        used += (size_t)sprintf(text + used, "%s", message_text(message, "event"));
        for (size_t a = 0; a < json_array_size(message_alarms(message)); a++)
            used += (size_t)sprintf(
                text + used, " %d",
                (int)message_number(json_array_get(message_alarms(message), a), "id"));
        used += (size_t)sprintf(text + used, "; ");
    }
    pthread_mutex_unlock(&rig.lock);
    text[used] = '\0';
    return text;
}

/* Waits until as much has come, and all of it has been booked. */
#define assert_received(receiver, expected)                                                        \
    do {                                                                                           \
        EVENTUALLY(strlen(received_text(receiver)) >= strlen(expected) &&                          \
                   !status_of(receiver).queued);                                                   \
        assert_string_equal(received_text(receiver), expected);                                    \
    } while (0)

/* Only while nothing more comes. */
static inline json_t *received(size_t receiver, size_t index)
{
    return json_array_get(rig.received[receiver], index);
}
