#include "daemon/notify/message.h"

#include <inttypes.h>
#include <stdlib.h>
#include <string.h>
#include <sys/random.h>
#include <syslog.h>

#include "core/alarm/types/alarm_types.h"
#include "core/base/alloc.h"
#include "core/base/names.h"
#include "core/base/text.h"
#include "core/base/timestamp.h"

enum { MAX_NAMED_IN_SUMMARY = 4 };

static const struct {
    const char *name;
    const char *word; /* starts the summary; NULL: the severity does, or how the alarms ended */
    int syslog_severity;
} events[MESSAGE_EVENTS] = {
    [MESSAGE_CLEARED] = {"cleared", NULL, LOG_NOTICE},
    [MESSAGE_RAISED] = {"raised", NULL, 0},
    [MESSAGE_ACKNOWLEDGED] = {"acknowledged", "Acknowledged", LOG_NOTICE},
    [MESSAGE_REMINDER] = {"reminder", "Still active", 0},
    [MESSAGE_TEST] = {"test", "Test message from sdimon", LOG_NOTICE},
    [MESSAGE_HEARTBEAT] = {"heartbeat", "sdimon is watching", LOG_INFO},
};

static const struct {
    const char *word;
    int syslog_severity;
} severities[ALARM_SEVERITIES] = {
    {"Info", LOG_INFO}, {"Warning", LOG_WARNING}, {"Critical", LOG_CRIT}};

const char *message_text(json_t *object, const char *key)
{
    const char *text = json_string_value(json_object_get(object, key));
    return text ? text : "";
}

int64_t message_number(json_t *object, const char *key)
{
    return json_integer_value(json_object_get(object, key));
}

json_t *message_string(const char *text)
{
    char *copy = text_make_printable(alloc_string(text ? text : ""));
    json_t *string = *copy ? json_string(copy) : json_null();
    free(copy);
    return string;
}

json_t *message_time(int64_t wall_ms)
{
    return wall_ms ? json_string(timestamp_format(wall_ms).text) : json_null();
}

char *message_dump(json_t *value)
{
    return alloc_check(json_dumps(value, JSON_COMPACT));
}

json_t *message_alarm(const struct alarm *alarm, const struct channel_setup *channel)
{
    json_t *object = alloc_check(json_pack(
        "{sI sI ss ss ss}", "id", (json_int_t)alarm->id, "incident", (json_int_t)alarm->incident,
        "type", alarm_kinds[alarm->type].name, "title", alarm_kinds[alarm->type].title, "severity",
        alarm_severity_names[alarm->severity]));
    const char *const texts[][2] = {{"channel", alarm->channel},
                                    {"name", channel ? channel->name : alarm->channel},
                                    {"device", alarm->device},
                                    {"cause", alarm->cause},
                                    {"rule", alarm->rule},
                                    {"pair", alarm->pair},
                                    {"detail", alarm->detail},
                                    {"acknowledged_by", alarm->acknowledged_by},
                                    {"note", alarm->note},
                                    {"source", alarm->source},
                                    {"cleared_because", alarm_ends[alarm->cleared_because].name}};
    for (size_t i = 0; i < COUNT_OF(texts); i++)
        json_object_set_new(object, texts[i][0], message_string(texts[i][1]));
    json_object_set_new(object, "began_at", message_time(alarm->began_ms));
    json_object_set_new(object, "raised_at", message_time(alarm->raised_ms));
    json_object_set_new(object, "acknowledged_at", message_time(alarm->acknowledged_ms));
    json_object_set_new(object, "cleared_at", message_time(alarm->cleared_ms));
    json_object_set_new(object, "silenced", json_boolean(alarm->silenced));
    return object;
}

enum message_event message_event(json_t *message)
{
    int event = names_find(NAMES(events), message_text(message, "event"));
    return event < 0 ? MESSAGE_EVENTS : (enum message_event)event;
}

enum alarm_severity message_severity(json_t *object)
{
    int severity = names_find(NAMES(alarm_severity_names), message_text(object, "severity"));
    return severity < 0 ? SEVERITY_INFO : (enum alarm_severity)severity;
}

int message_syslog_severity(json_t *message)
{
    int fixed = events[message_event(message)].syslog_severity;
    return fixed ? fixed : severities[message_severity(message)].syslog_severity;
}

json_t *message_alarms(json_t *message)
{
    return json_object_get(message, "alarms");
}

json_t *message_worst(json_t *message)
{
    json_t *worst = NULL, *alarm;
    size_t i;
    json_array_foreach (message_alarms(message), i, alarm)
        if (!worst || message_severity(alarm) > message_severity(worst))
            worst = alarm;
    return worst;
}

static const char *subject_of(json_t *alarm)
{
    return message_text(alarm, *message_text(alarm, "name") ? "name" : "device");
}

char *message_headline(json_t *alarm)
{
    const char *subject = subject_of(alarm);
    const char *source = message_text(alarm, "source");
    return alloc_printf("%s%s%s%s%s%s", message_text(alarm, "title"), *subject ? " on " : "",
                        subject, *source ? " (" : "", source, *source ? ")" : "");
}

static void print_member(FILE *out, const char *before, json_t *object, const char *key)
{
    if (*message_text(object, key))
        fprintf(out, "%s%s", before, message_text(object, key));
}

static void print_alarm(FILE *out, json_t *alarm)
{
    char *headline = message_headline(alarm);
    fputs(headline, out);
    free(headline);
    print_member(out, ": ", alarm, "detail");
}

/* `count` may be more than the array holds. */
static void print_subjects(FILE *out, json_t *alarms, size_t count)
{
    for (size_t i = 0; i < count && i < MAX_NAMED_IN_SUMMARY; i++)
        fprintf(out, "%s%s", i ? ", " : ": ", subject_of(json_array_get(alarms, i)));
    if (count > MAX_NAMED_IN_SUMMARY)
        fprintf(out, " and %zu more", count - MAX_NAMED_IN_SUMMARY);
}

static void print_incident(FILE *out, json_t *message)
{
    json_t *alarms = message_alarms(message), *worst = message_worst(message);
    fprintf(out, "%s, %zu alarms", message_text(worst, "title"), json_array_size(alarms));
    print_member(out, " sharing ", worst, "cause");
    print_subjects(out, alarms, json_array_size(alarms));
}

static enum alarm_end end_of(json_t *alarm)
{
    int end = names_find(NAMES(alarm_ends), message_text(alarm, "cleared_because"));
    return end < 0 ? ALARM_END_UNKNOWN : (enum alarm_end)end;
}

/* How all of a message's alarms ended; ALARM_END_NONE if not in one way. */
static enum alarm_end common_end(json_t *message)
{
    json_t *alarms = message_alarms(message);
    enum alarm_end end = end_of(json_array_get(alarms, 0));
    for (size_t i = 1; i < json_array_size(alarms); i++)
        if (end_of(json_array_get(alarms, i)) != end)
            return ALARM_END_NONE;
    return end;
}

static const char *first_words(json_t *message, enum message_event event)
{
    if (event != MESSAGE_CLEARED)
        return events[event].word ? events[event].word : severities[message_severity(message)].word;
    enum alarm_end end = common_end(message);
    if (end == ALARM_END_RECOVERED && message_number(message, "still_active_count"))
        return "Partly recovered";
    return end == ALARM_END_NONE ? "Ended, not all recovered" : alarm_ends[end].title;
}

static json_t *summarise(json_t *message, enum message_event event)
{
    char *text;
    size_t size, still_active = (size_t)message_number(message, "still_active_count");
    FILE *out = alloc_check(open_memstream(&text, &size));
    json_t *worst = message_worst(message);
    fprintf(out, "[%s] %s%s", message_text(message, "site"), first_words(message, event),
            worst ? ": " : "");
    if (json_array_size(message_alarms(message)) > 1)
        print_incident(out, message);
    else if (worst)
        print_alarm(out, worst);
    if (still_active) {
        fputs("; still active", out);
        print_subjects(out, json_object_get(message, "still_active"), still_active);
    }
    if (event == MESSAGE_ACKNOWLEDGED) {
        print_member(out, "; by ", worst, "acknowledged_by");
        print_member(out, ": ", worst, "note");
    }
    fclose(out);
    json_t *summary = message_string(text);
    free(text);
    return summary;
}

json_t *message_create(enum message_event event, const char *site, json_t *alarms, int64_t now_ms)
{
    /* Early in a boot there may be no randomness yet, so the time is part of the id. */
    uint64_t random = 0;
    if (getrandom(&random, sizeof random, GRND_NONBLOCK) < 0)
        random = (uint64_t)message_number(json_array_get(alarms, 0), "id") << 8 | event;
    char id[ID_SIZE];
    TEXT_SET(id, "%012" PRIx64 "%016" PRIx64, (uint64_t)now_ms, random);
    json_t *message = alloc_check(
        json_pack("{ss ss so ss sn sn sn so}", "id", id, "event", events[event].name, "site",
                  message_string(site), "time", timestamp_format(now_ms).text, "summary",
                  "severity", "incident", "alarms", alarms ? alarms : json_array()));
    json_t *worst = message_worst(message);
    if (worst) {
        json_object_set(message, "severity", json_object_get(worst, "severity"));
        json_object_set(message, "incident", json_object_get(worst, "incident"));
    }
    json_object_set_new(message, "summary", summarise(message, event));
    return message;
}

void message_set_still_active(json_t *message, json_t *alarms)
{
    json_t *listed = alloc_check(json_array());
    for (size_t i = 0; i < json_array_size(alarms) && i < MESSAGE_MAX_LISTED; i++)
        json_array_append(listed, json_array_get(alarms, i));
    json_object_set_new(message, "still_active", listed);
    json_object_set_new(message, "still_active_count",
                        json_integer((json_int_t)json_array_size(alarms)));
    json_object_set_new(message, "summary", summarise(message, MESSAGE_CLEARED));
}

void message_channels(json_t *message, char *list, size_t size)
{
    size_t i, used = 0;
    json_t *alarm;
    *list = '\0';
    json_array_foreach (message_alarms(message), i, alarm) {
        const char *channel = message_text(alarm, "channel");
        if (*channel && used + strlen(channel) + 1 < size)
            used += (size_t)snprintf(list + used, size - used, "%s%s", used ? "," : "", channel);
    }
}

char *message_lines(json_t *message)
{
    char *text;
    size_t size, count = json_array_size(message_alarms(message));
    FILE *out = alloc_check(open_memstream(&text, &size));
    bool ends_differ = message_event(message) == MESSAGE_CLEARED && !common_end(message);
    fputs(message_text(message, "summary"), out);
    for (size_t i = 0; count > 1 && i < count && i < MESSAGE_MAX_LISTED; i++) {
        fputc('\n', out);
        json_t *alarm = json_array_get(message_alarms(message), i);
        if (ends_differ)
            fprintf(out, "%s: ", alarm_ends[end_of(alarm)].title);
        print_alarm(out, alarm);
    }
    if (count > MESSAGE_MAX_LISTED)
        fprintf(out, "\nand %zu more", count - MESSAGE_MAX_LISTED);
    /* After an outage it arrives late, and a chat shows only when that was. */
    fprintf(out, "\nAt %s", message_text(message, "time"));
    fclose(out);
    return text;
}
