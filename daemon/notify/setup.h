/* One notifier, as configured.
 *
 * Ownership: whoever loaded it owns the strings. Threading: constant once loaded. */
#pragma once

#include "core/alarm/alarm_sink.h"
#include "core/model/notifier_status.h"
#include "core/monitor/plant.h"

enum { LONGEST_COMMUNITY = 64 };

enum scheme {
    SCHEME_HTTP,
    SCHEME_HTTPS,
    SCHEME_MQTT,
    SCHEME_MQTTS,
    SCHEME_UDP,
    SCHEME_TCP,
    SCHEME_UNIX,
    SCHEMES
};

enum syslog_format { SYSLOG_RFC5424, SYSLOG_RFC3164 };

/* A place on a multiviewer. */
struct display {
    size_t channel; /* which watched_channel */
    uint16_t index;
};

/* A string that was not given is NULL. */
struct notifier_setup {
    const char *id;
    const struct notifier_kind *kind;
    enum alarm_severity min_severity; /* ALARM_SEVERITIES: it takes no alarms */
    const char *groups;               /* split on commas; NULL for all */
    int64_t remind_ns, heartbeat_ns;  /* 0 for none */
    int64_t resend_ns;

    enum scheme scheme;
    const char *host; /* or the path of a Unix socket */
    uint16_t port;
    const char *ca_file;
    const char *username;
    /* These never go into a log, a status or an error. */
    const char *url, *secret, *token, *password, *community;

    bool inform;
    int facility;
    enum syslog_format format;
    const char *topic;
    uint16_t screen;
    const struct display *displays;
    size_t display_count;
};

/* Whether the notifier's groups take in this channel. */
bool notifier_covers(const struct notifier_setup *setup, const struct channel_setup *channel);
