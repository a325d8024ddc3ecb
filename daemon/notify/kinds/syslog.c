/* Syslog as in RFC 5424 or RFC 3164. Over TCP, with the octet counts of RFC 6587. */
#include <inttypes.h>
#include <stdlib.h>
#include <string.h>
#include <time.h>
#include <unistd.h>

#include "core/base/alloc.h"
#include "core/base/text.h"
#include "core/base/timestamp.h"
#include "daemon/notify/kinds/facility.h"
#include "daemon/notify/message_fields.h"
#include "daemon/notify/transport/connection.h"

/* 32473 is the enterprise number that RFC 5612 keeps for examples. */
#define ELEMENT "sdimon@32473"
#define BYTE_ORDER_MARK "\xEF\xBB\xBF"

enum { CHANNELS_SIZE = 512, ALARMS_SIZE = 128 };

enum syslog_format { SYSLOG_RFC5424, SYSLOG_RFC3164 };

static const char *const formats[] = {[SYSLOG_RFC5424] = "rfc5424", [SYSLOG_RFC3164] = "rfc3164"};

struct settings {
    int facility;
    enum syslog_format format;
};

static const struct settings *settings_of(const struct notifier *notifier)
{
    return notifier->setup->settings;
}

/* What each RFC asks receivers to take. The end of a longer message is cut off. */
static const size_t longest_message[] = {[SYSLOG_RFC5424] = 2048, [SYSLOG_RFC3164] = 1024};

static void print_parameter(FILE *out, const char *name, const char *value)
{
    if (!*value)
        return;
    fprintf(out, " %s=\"", name);
    for (; *value; value++)
        fprintf(out, "%s%c", strchr("\"\\]", *value) ? "\\" : "", *value);
    fputc('"', out);
}

static void print_parameters(FILE *out, json_t *message)
{
    static const char *const members[] = {"type", "severity", "device", "cause"};
    json_t *worst = message_worst(message);
    print_parameter(out, "id", message_text(message, "id"));
    print_parameter(out, "site", message_text(message, "site"));
    if (!worst)
        return;
    char channels[CHANNELS_SIZE], alarms[ALARMS_SIZE];
    message_channels(message, channels, sizeof channels);
    message_alarm_ids(message, alarms, sizeof alarms);
    fprintf(out, " incident=\"%" PRId64 "\" count=\"%zu\"", message_number(message, "incident"),
            json_array_size(message_alarms(message)));
    for (size_t i = 0; i < COUNT_OF(members); i++)
        print_parameter(out, members[i], message_text(worst, members[i]));
    print_parameter(out, "channels", channels);
    print_parameter(out, "alarms", alarms);
    print_parameter(out, "source", message_text(worst, "source"));
    print_parameter(out, "cleared_because", message_cleared_because(message));
    if (message_still_active(message))
        fprintf(out, " still_active=\"%zu\"", message_still_active(message));
}

static bool is_header_field(const char *text)
{
    for (const char *at = text; *at; at++)
        if (*at <= ' ' || *at > '~')
            return false;
    return *text;
}

static void print_rfc5424(FILE *out, json_t *message, const char *host)
{
    fprintf(out, "1 %s %s sdimon %d %s [" ELEMENT, message_text(message, "time"), host,
            (int)getpid(), message_text(message, "event"));
    print_parameters(out, message);
    fprintf(out, "] " BYTE_ORDER_MARK "%s", message_text(message, "summary"));
}

/* The header has only a local time, which receivers replace with their own, and no event. The
 * element has both, and follows the summary. A local socket takes no host. */
static void print_rfc3164(FILE *out, json_t *message, const char *host)
{
    int64_t wall_ms = 0;
    char stamp[32];
    timestamp_parse(message_text(message, "time"), 0, &wall_ms);
    strftime(stamp, sizeof stamp, "%b %e %T",
             localtime_r(&(time_t){(time_t)(wall_ms / MS_PER_S)}, &(struct tm){0}));
    fprintf(out, "%s ", stamp);
    if (host)
        fprintf(out, "%.*s ", (int)strcspn(host, "."), host);
    fprintf(out, "sdimon[%d]: %s [" ELEMENT, (int)getpid(), message_text(message, "summary"));
    print_parameter(out, "event", message_text(message, "event"));
    print_parameter(out, "time", message_text(message, "time"));
    print_parameters(out, message);
    fputc(']', out);
}

static bool send_message(struct notifier *notifier, json_t *message)
{
    const struct notifier_setup *setup = notifier->setup;
    char name[256] = "", *text;
    size_t size;
    gethostname(name, sizeof name - 1);
    const char *host = is_header_field(name) ? name : "-";
    FILE *out = alloc_check(open_memstream(&text, &size));
    fprintf(out, "<%d>", settings_of(notifier)->facility * 8 + message_syslog_severity(message));
    if (settings_of(notifier)->format == SYSLOG_RFC5424)
        print_rfc5424(out, message, host);
    else
        print_rfc3164(out, message, setup->scheme == SCHEME_UNIX ? NULL : host);
    fclose(out);
    size_t limit = longest_message[settings_of(notifier)->format];
    size = text_utf8_prefix(text, size < limit ? size : limit);
    text[size] = '\0';
    char *frame =
        setup->scheme == SCHEME_TCP ? alloc_printf("%zu %s", size, text) : alloc_string(text);
    bool sent = connection_send(notifier, frame, strlen(frame));
    free(frame);
    free(text);
    return sent;
}

static enum outcome send_batch(struct notifier *notifier, json_t *batch)
{
    size_t i;
    json_t *message;
    json_array_foreach (batch, i, message)
        if (!send_message(notifier, message))
            return OUTCOME_FAILED;
    return connection_confirm(notifier) ? OUTCOME_DELIVERED : OUTCOME_FAILED;
}

/* Neither rsyslog nor the journal parses RFC 5424 on /dev/log. */
static void complete(struct config_reader *reader, const struct ini_section *section,
                     struct notifier_setup *setup)
{
    (void)reader;
    if (setup->scheme == SCHEME_UNIX && !ini_find(section, "format"))
        ((struct settings *)setup->settings)->format = SYSLOG_RFC3164;
}

static const struct config_key keys[] = {
    FACILITY_KEY(struct settings),
    {"format", KEY_CHOICE, KEY_FIELD(struct settings, format), KEY_CHOICES(formats)},
};

const struct notifier_kind notifier_syslog = {
    .name = "syslog",
    .schemes = 1U << SCHEME_UDP | 1U << SCHEME_TCP | 1U << SCHEME_UNIX,
    .port = 514,
    .example_url = "tcp://logs.example:514",
    .shared_keys = "remind,heartbeat",
    .keys = CONFIG_KEYS(keys),
    .settings_size = sizeof(struct settings),
    .complete = complete,
    .state_size = sizeof(struct connection),
    .send_batch = send_batch,
    .batch_has_room = connection_batch_has_room,
    .close = connection_close,
};
