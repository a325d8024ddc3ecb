#include "daemon/notify/notifier.h"

#include <stdarg.h>
#include <stdlib.h>
#include <string.h>

#include "core/base/alloc.h"
#include "core/base/text.h"

extern const struct notifier_kind notifier_webhook, notifier_slack, notifier_teams,
    notifier_alertmanager, notifier_snmp, notifier_syslog, notifier_journald, notifier_mqtt,
    notifier_tsl, notifier_email;

const struct notifier_kind *const notifier_kinds[] = {
    &notifier_webhook, &notifier_slack,  &notifier_teams,    &notifier_alertmanager,
    &notifier_snmp,    &notifier_syslog, &notifier_journald, &notifier_mqtt,
    &notifier_tsl,     &notifier_email};
const size_t notifier_kind_count = COUNT_OF(notifier_kinds);

void notifier_open(struct notifier *notifier)
{
    const struct notifier_kind *kind = notifier->setup->kind;
    notifier->state = alloc_zeroed(kind->state_size, 1);
    notifier->not_before_ns = 0;
    if (kind->open)
        kind->open(notifier);
}

void notifier_close(struct notifier *notifier)
{
    if (notifier->setup->kind->close)
        notifier->setup->kind->close(notifier);
    free(notifier->state);
    notifier->state = NULL;
}

bool notifier_same_receiver(const struct notifier_setup *a, const struct notifier_setup *b)
{
    const char *const pairs[][2] = {{a->url, b->url},           {a->host, b->host},
                                    {a->ca_file, b->ca_file},   {a->username, b->username},
                                    {a->password, b->password}, {a->token, b->token}};
    bool same = a->kind == b->kind && a->scheme == b->scheme && a->port == b->port;
    for (size_t i = 0; same && i < COUNT_OF(pairs); i++)
        same = text_equal(pairs[i][0], pairs[i][1]);
    for (size_t i = 0; same && i < a->kind->keys.count; i++) {
        const struct config_key *key = &a->kind->keys.rows[i];
        same = !key->reconnects || !config_key_differs(key, a->settings, b->settings);
    }
    return same;
}

enum outcome notifier_fail(struct notifier *notifier, const char *format, ...)
{
    const struct notifier_setup *setup = notifier->setup;
    char cause[DETAIL_SIZE];
    va_list arguments;
    va_start(arguments, format);
    vsnprintf(cause, sizeof cause, format, arguments);
    va_end(arguments);
    if (setup->scheme == SCHEME_UNIX)
        TEXT_SET(notifier->error, "%s: %s", setup->host, cause);
    else
        TEXT_SET(notifier->error, "%.80s port %u: %s", setup->host, setup->port, cause);
    return OUTCOME_FAILED;
}

enum outcome notifier_fail_errno(struct notifier *notifier, int number)
{
    char buffer[DETAIL_SIZE];
    return notifier_fail(notifier, "%s", strerror_r(number, buffer, sizeof buffer));
}

bool notifier_in_test_mode(const struct live_channel *channel)
{
    return faults_raising(channel->faults, ALARM_TEST_MODE);
}

int64_t notifier_now_ns(const struct notifier *notifier)
{
    return notifier->options->now().mono_ns;
}

bool notifier_is_late(struct notifier *notifier)
{
    return notifier_now_ns(notifier) > notifier->deadline_ns;
}
