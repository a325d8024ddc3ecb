/* The notifiers as configured, and what they are given to work with.
 *
 * Ownership: whoever loaded it owns the strings. Threading: constant once loaded. */
#pragma once

#include "core/alarm/alarm_sink.h"
#include "core/base/moment.h"
#include "core/base/text.h"
#include "core/model/notifier_status.h"
#include "core/monitor/plant.h"

enum scheme {
    SCHEME_HTTP,
    SCHEME_HTTPS,
    SCHEME_MQTT,
    SCHEME_MQTTS,
    SCHEME_SMTP,
    SCHEME_SMTPS,
    SCHEME_UDP,
    SCHEME_TCP,
    SCHEME_UNIX,
    SCHEMES
};

/* A string that was not given is NULL. */
struct notifier_setup {
    const char *id;
    const struct notifier_kind *kind;
    enum alarm_severity min_severity; /* ALARM_SEVERITIES: it takes no alarms */
    const char *groups;               /* split on commas; NULL for all */
    int64_t remind_ns, heartbeat_ns;  /* 0 for none */

    enum scheme scheme;
    const char *host; /* or the path of a Unix socket */
    uint16_t port;
    const char *ca_file;
    const char *username;
    /* These never go into a log, a status or an error. */
    const char *url, *token, *password;
    bool is_answered; /* the receiver answers each datagram */

    void *settings; /* what the keys of its kind fill */
};

/* How a channel is now. */
struct live_channel {
    struct channel_view view; /* STATE_UNOBSERVED while its polls are stalled */
    int64_t since_ms;
    bit_set faults;
};

struct notify_options {
    const struct plant *plant;
    const struct notifier_setup *notifiers;
    size_t count;
    const char *outbox_path; /* not touched without a notifier, and always the same */
    /* These are called on several threads. */
    struct moment (*now)(void);
    void (*log)(const char *format, ...) __attribute__((format(printf, 1, 2)));
    void (*read_channels)(void *context, struct live_channel *channels); /* all, in order */
    void *context;
};

/* Whether the notifier's groups take in this channel. */
static inline bool notifier_covers(const struct notifier_setup *setup,
                                   const struct channel_setup *channel)
{
    return !setup->groups || text_lists_meet(setup->groups, channel->groups);
}
