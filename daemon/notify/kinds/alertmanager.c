/* Alertmanager's API v2. It keeps no alerts across a restart, and lets go of one that is not sent
 * again, so those that fire and those that lately resolved are repeated.
 *
 * It judges startsAt and endsAt by its own clock: it refuses an alert that starts over
 * resolve_timeout ahead, and fires one that ends ahead. So times are sent as that clock has them,
 * which the Date of each answer tells. */
#include <inttypes.h>
#include <stdlib.h>
#include <string.h>

#include "core/base/alloc.h"
#include "core/base/queue.h"
#include "core/base/text.h"
#include "core/base/timestamp.h"
#include "daemon/notify/message_fields.h"
#include "daemon/notify/transport/http.h"

#define API_PATH "/api/v2/alerts"
#define REPEAT_RESOLVED_NS (300 * NS_PER_S)

enum { MAX_RESOLVED = 4096, HEARTBEATS_MISSED = 3 };

/* A Date is cut to the second, and takes a moment to arrive. */
enum { DATE_LAG_MS = 1500, SKEW_WORTH_LOGGING_MS = 30000 };

struct resolved {
    json_t *alert;
    int64_t until_ns;
};

struct alertmanager {
    struct http http;
    char *url;
    struct queue resolved;
    int64_t resend_ns;

    bool answering;           /* so `date_ms` is recent */
    int64_t date_ms, date_ns; /* its clock, or 0; and our monotonic one, which is never stepped */
    bool skew_logged;
    bool omits_start; /* it has refused our times, as when the Date is a proxy's */
};

struct settings {
    int64_t resend_ns;
};

static const struct settings *settings_of(const struct notifier *notifier)
{
    return notifier->setup->settings;
}

static void copy_members(json_t *to, json_t *from, const char *const *keys)
{
    for (; *keys; keys++)
        if (*message_text(from, *keys))
            json_object_set_new(to, *keys, json_string(message_text(from, *keys)));
}

/* Labels are an alert's identity, so only what cannot change is one. While it fires there is no
 * endsAt, which leaves the timeout to Alertmanager's clock. */
static json_t *alert_of(json_t *alarm, const char *site)
{
    static const char *const labels[] = {"severity", "channel", "device", "cause",
                                         "rule",     "pair",    NULL};
    static const char *const notes[] = {"name",   "detail",   "acknowledged_by", "note",
                                        "source", "began_at", "cleared_because", NULL};
    char id[24], incident[24], *headline = message_headline(alarm);
    /* Alertmanager calls every end "resolved", and most templates show only the summary. */
    char *summary =
        message_alarm_recovered(alarm)
            ? alloc_string(headline)
            : alloc_printf("%s (ended: %s)", headline, message_text(alarm, "cleared_because"));
    TEXT_SET(id, "%" PRId64, message_number(alarm, "id"));
    TEXT_SET(incident, "%" PRId64, message_number(alarm, "incident"));
    const char *began = message_text(alarm, "began_at"), *ended = message_text(alarm, "cleared_at");
    json_t *alert = json_pack("{s{ss ss so ss ss} s{ss} ss*}", "labels", "alertname",
                              message_text(alarm, "type"), "source", "sdimon", "site",
                              message_string(site), "alarm", id, "incident", incident,
                              "annotations", "summary", summary, "startsAt", *began ? began : NULL);
    free(summary);
    free(headline);
    copy_members(json_object_get(alert, "labels"), alarm, labels);
    copy_members(json_object_get(alert, "annotations"), alarm, notes);
    if (*ended)
        json_object_set_new(alert, "endsAt", json_string(ended));
    return alert;
}

static json_t *own_alert(struct notifier *notifier, json_t *message)
{
    bool heartbeat = message_event(message) == MESSAGE_HEARTBEAT;
    json_t *alert =
        json_pack("{s{ss ss ss ss} s{ss}}", "labels", "alertname",
                  heartbeat ? "sdimon_heartbeat" : "sdimon_test", "source", "sdimon", "site",
                  message_text(message, "site"), "severity", heartbeat ? "none" : "info",
                  "annotations", "summary", message_text(message, "summary"));
    if (heartbeat) {
        int64_t now_ms = notifier->options->now().wall_ms;
        int64_t lasts_ms = HEARTBEATS_MISSED * notifier->setup->heartbeat_ns / NS_PER_MS;
        json_object_set_new(alert, "startsAt", message_time(now_ms));
        json_object_set_new(alert, "endsAt", message_time(now_ms + lasts_ms));
    }
    return alert;
}

/* How far its clock is ahead of ours. It errs low, so that what has ended is never in its future.
 */
static int64_t skew_ms(const struct alertmanager *self, struct moment now)
{
    int64_t skew = self->date_ms + (now.mono_ns - self->date_ns) / NS_PER_MS - now.wall_ms;
    return !self->date_ms || (skew <= 0 && skew > -DATE_LAG_MS) ? 0 : skew;
}

static enum outcome post_as_it_is(struct notifier *notifier, json_t *alerts)
{
    struct alertmanager *self = notifier->state;
    enum outcome outcome = http_post_json(notifier, self->url, alerts);
    self->answering = outcome == OUTCOME_DELIVERED;
    if (!self->answering)
        return outcome;
    struct moment now = notifier->options->now();
    self->date_ms = self->http.date_ms;
    self->date_ns = now.mono_ns;
    int64_t skew = skew_ms(self, now);
    bool skewed = llabs(skew) >= SKEW_WORTH_LOGGING_MS;
    if (skewed && !self->skew_logged)
        notifier->options->log("notifier %s: Alertmanager's clock is %lld s %s ours, so times are "
                               "sent as it has them",
                               notifier->setup->id, llabs(skew) / MS_PER_S,
                               skew > 0 ? "ahead of" : "behind");
    self->skew_logged = skewed;
    return outcome;
}

/* Moves a time of the alert, if it has that one, to no later than `latest_ms`. Returns the new
 * time, or else `latest_ms`. */
static int64_t shift_time(json_t *alert, const char *key, int64_t by_ms, int64_t latest_ms)
{
    int64_t wall_ms;
    if (!timestamp_parse(message_text(alert, key), 0, &wall_ms))
        return latest_ms;
    wall_ms = wall_ms + by_ms < latest_ms ? wall_ms + by_ms : latest_ms;
    json_object_set_new(alert, key, message_time(wall_ms));
    return wall_ms;
}

/* Leaves `alerts` as they are. Only a heartbeat `ends_ahead`: any other time that lies ahead is
 * from before our clock was set back. */
static enum outcome post(struct notifier *notifier, json_t *alerts, bool ends_ahead)
{
    struct alertmanager *self = notifier->state;
    if (!self->answering && json_array_size(alerts)) {
        enum outcome outcome = post_as_it_is(notifier, json_array());
        if (outcome != OUTCOME_DELIVERED)
            return outcome;
    }
    struct moment now = notifier->options->now();
    int64_t skew = skew_ms(self, now), its_now_ms = now.wall_ms + skew;
    json_t *shifted = alloc_check(json_deep_copy(alerts)), *alert;
    size_t i;
    json_array_foreach (shifted, i, alert) {
        int64_t end_ms = shift_time(alert, "endsAt", skew, ends_ahead ? INT64_MAX : its_now_ms);
        shift_time(alert, "startsAt", skew, end_ms);
        if (self->omits_start && !json_object_get(alert, "endsAt"))
            json_object_del(alert, "startsAt");
    }
    enum outcome outcome = post_as_it_is(notifier, shifted);
    self->omits_start |= outcome == OUTCOME_REJECTED;
    return outcome;
}

static void forget_resolved(struct alertmanager *self, int64_t now_ns)
{
    while (self->resolved.count) {
        const struct resolved *oldest = queue_at(&self->resolved, 0);
        if (oldest->until_ns > now_ns && self->resolved.count <= MAX_RESOLVED)
            return;
        json_decref(oldest->alert);
        queue_drop(&self->resolved, 1);
    }
}

static enum outcome send_message(struct notifier *notifier, json_t *message)
{
    struct alertmanager *self = notifier->state;
    json_t *alerts = json_array(), *item;
    size_t i;
    json_array_foreach (message_alarms(message), i, item) {
        json_t *alert = alert_of(item, message_text(message, "site"));
        if (message_event(message) == MESSAGE_CLEARED)
            json_object_set_new(json_object_get(alert, "annotations"), "description",
                                json_string(message_text(message, "summary")));
        json_array_append_new(alerts, alert);
    }
    if (!json_array_size(alerts))
        json_array_append_new(alerts, own_alert(notifier, message));
    enum outcome outcome = post(notifier, alerts, message_event(message) == MESSAGE_HEARTBEAT);
    int64_t now_ns = notifier_now_ns(notifier);
    if (outcome == OUTCOME_DELIVERED && message_event(message) == MESSAGE_CLEARED)
        json_array_foreach (alerts, i, item)
            queue_push(&self->resolved,
                       &(struct resolved){json_incref(item), now_ns + REPEAT_RESOLVED_NS});
    forget_resolved(self, now_ns);
    json_decref(alerts);
    return outcome;
}

/* Sent even when empty, so that a dead Alertmanager is found before an alarm needs it. */
static enum outcome refresh(struct notifier *notifier, const struct present_state *present)
{
    struct alertmanager *self = notifier->state;
    int64_t now_ns = notifier_now_ns(notifier);
    if (now_ns < self->resend_ns)
        return OUTCOME_IDLE;
    forget_resolved(self, now_ns);
    json_t *alerts = json_array(), *alarm;
    size_t i;
    for (i = 0; i < self->resolved.count; i++)
        json_array_append(alerts, ((struct resolved *)queue_at(&self->resolved, i))->alert);
    json_array_foreach (present->alarms, i, alarm)
        json_array_append_new(alerts, alert_of(alarm, notifier->options->plant->site));
    enum outcome outcome = post(notifier, alerts, false);
    json_decref(alerts);
    if (outcome == OUTCOME_DELIVERED)
        self->resend_ns = now_ns + settings_of(notifier)->resend_ns;
    return outcome;
}

/* The URL may or may not end in the API's path. */
static void open_notifier(struct notifier *notifier)
{
    struct alertmanager *self = notifier->state;
    const char *url = notifier->setup->url, *query = url + strcspn(url, "?#"), *end = query;
    size_t suffix = strlen(API_PATH);
    while (end > url && end[-1] == '/')
        end--;
    if ((size_t)(end - url) > suffix && strncmp(end - suffix, API_PATH, suffix) == 0)
        end -= suffix;
    self->url = alloc_printf("%.*s" API_PATH "%s", (int)(end - url), url, query);
    self->resolved = QUEUE_OF(struct resolved);
    http_open(notifier);
}

static void close_notifier(struct notifier *notifier)
{
    struct alertmanager *self = notifier->state;
    forget_resolved(self, INT64_MAX);
    free(self->url);
    http_close(notifier);
}

static const struct config_key keys[] = {
    {"resend", KEY_DURATION, KEY_FIELD(struct settings, resend_ns), .fallback = "30s",
     .min = NS_PER_S, .max = 120 * NS_PER_S},
};

const struct notifier_kind notifier_alertmanager = {
    .name = "alertmanager",
    .schemes = HTTP_SCHEMES,
    .example_url = "http://alerts.example:9093",
    .shared_keys = "heartbeat,token,username,password,ca_file",
    .keys = CONFIG_KEYS(keys),
    .settings_size = sizeof(struct settings),
    .state_size = sizeof(struct alertmanager),
    .send = send_message,
    .open = open_notifier,
    .refresh = refresh,
    .close = close_notifier,
};
