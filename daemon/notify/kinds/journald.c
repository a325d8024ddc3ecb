/* The journal's native protocol. sd_journal_send() is of no use here: it may block for ever, and
 * it reports success where there is no journal. */
#include <inttypes.h>
#include <stdlib.h>

#include "core/base/alloc.h"
#include "daemon/notify/kinds/facility.h"
#include "daemon/notify/message_fields.h"
#include "daemon/notify/transport/connection.h"

/* This many keep an entry well inside one datagram, and under the 1,024 fields that the journal
 * takes. */
enum { MAX_CHANNELS = 512, MAX_ALARM_IDS = 256 };

struct settings {
    int facility;
};

static const struct settings *settings_of(const struct notifier *notifier)
{
    return notifier->setup->settings;
}

/* No value holds a line feed, so the plain form serves for all. */
static void print_field(FILE *out, const char *name, json_t *object, const char *key)
{
    if (*message_text(object, key))
        fprintf(out, "%s=%s\n", name, message_text(object, key));
}

static enum outcome send_message(struct notifier *notifier, json_t *message)
{
    static const char *const of_message[][2] = {{"MESSAGE", "summary"},
                                                {"SDIMON_ID", "id"},
                                                {"SDIMON_EVENT", "event"},
                                                {"SDIMON_SITE", "site"},
                                                {"SDIMON_TIME", "time"}};
    static const char *const of_alarm[][2] = {{"SDIMON_TYPE", "type"},
                                              {"SDIMON_SEVERITY", "severity"},
                                              {"SDIMON_DEVICE", "device"},
                                              {"SDIMON_CAUSE", "cause"},
                                              {"SDIMON_SOURCE", "source"}};
    json_t *alarms = message_alarms(message), *worst = message_worst(message);
    char *entry;
    size_t size;
    FILE *out = alloc_check(open_memstream(&entry, &size));
    fprintf(out, "SYSLOG_IDENTIFIER=sdimon\nSYSLOG_FACILITY=%d\nPRIORITY=%d\n",
            settings_of(notifier)->facility, message_syslog_severity(message));
    for (size_t i = 0; i < COUNT_OF(of_message); i++)
        print_field(out, of_message[i][0], message, of_message[i][1]);
    for (size_t i = 0; i < COUNT_OF(of_alarm); i++)
        print_field(out, of_alarm[i][0], worst, of_alarm[i][1]);
    if (worst)
        fprintf(out, "SDIMON_INCIDENT=%" PRId64 "\nSDIMON_COUNT=%zu\n",
                message_number(message, "incident"), json_array_size(alarms));
    if (*message_cleared_because(message))
        fprintf(out, "SDIMON_CLEARED_BECAUSE=%s\n", message_cleared_because(message));
    if (message_still_active(message))
        fprintf(out, "SDIMON_STILL_ACTIVE=%zu\n", message_still_active(message));
    for (size_t i = 0; i < json_array_size(alarms) && i < MAX_ALARM_IDS; i++)
        fprintf(out, "SDIMON_ALARM=%" PRId64 "\n", message_number(json_array_get(alarms, i), "id"));
    for (size_t i = 0; i < json_array_size(alarms) && i < MAX_CHANNELS; i++)
        print_field(out, "SDIMON_CHANNEL", json_array_get(alarms, i), "channel");
    fclose(out);
    bool sent = connection_send(notifier, entry, size);
    free(entry);
    return sent ? OUTCOME_DELIVERED : OUTCOME_FAILED;
}

static const struct config_key keys[] = {
    FACILITY_KEY(struct settings),
};

const struct notifier_kind notifier_journald = {
    .name = "journald",
    .schemes = 1U << SCHEME_UNIX,
    .example_url = "unix:/run/systemd/journal/socket",
    .url_is_optional = true,
    .shared_keys = "remind,heartbeat",
    .keys = CONFIG_KEYS(keys),
    .settings_size = sizeof(struct settings),
    .state_size = sizeof(struct connection),
    .send = send_message,
    .close = connection_close,
};
