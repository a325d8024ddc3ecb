/* A UDP, TCP or Unix datagram socket to a notifier's receiver. It connects when it is needed, and
 * a failure closes it, so that the next attempt looks the name up again.
 *
 * Ownership and threading: as for a notifier, whose state starts with a `struct connection`. */
#pragma once

#include "daemon/notify/notifier.h"

struct connection {
    bool connected;
    int socket;
    size_t connections; /* so far */
};

/* Each of these returns false after notifier_fail(). */
bool connection_send(struct notifier *notifier, const void *data, size_t size);

/* Waits a moment for the receiver's host to refuse what was just sent, which is the only sign
 * that UDP ever gives. */
bool connection_confirm(struct notifier *notifier);

/* For a kind's `batch_has_room`: datagrams that nobody answers share one connection_confirm(). */
bool connection_batch_has_room(const struct notifier_setup *setup, json_t *batch, json_t *next);

/* Waits for a datagram. `size` is the room, and then the length. */
bool connection_receive(struct notifier *notifier, void *data, size_t *size);

void connection_close(struct notifier *notifier);
