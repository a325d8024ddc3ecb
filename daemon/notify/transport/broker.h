/* A connection to an MQTT broker, run on the notifier's own thread.
 *
 * Ownership and threading: as for a notifier, whose state starts with a `struct broker`. */
#pragma once

#include "daemon/notify/notifier.h"

/* The `settings` of a notifier that uses a broker. */
struct broker_settings {
    const char *topic;
};

struct broker {
    struct mosquitto *client; /* NULL while there is no connection */
    bool answered;
    int refusal; /* the CONNACK's code */
    size_t unacknowledged;
    uint64_t connections; /* that were accepted, so far */
};

void broker_open(struct notifier *notifier);

/* Sends no DISCONNECT, so the broker publishes the will however the daemon ends. */
void broker_close(struct notifier *notifier);

/* Each of these returns false after notifier_fail(), with the connection closed. */

/* Makes sure of a connection and keeps it alive. Each new one sets the retained status. */
bool broker_connect(struct notifier *notifier);

/* At QoS 1, under the notifier's topic. Takes over `payload`. */
bool broker_publish(struct notifier *notifier, const char *subtopic, json_t *payload, bool retain);

/* Waits until the broker has acknowledged everything. */
bool broker_flush(struct notifier *notifier);
