/* Takes the poller's records to the store, and from there to the API.
 *
 * Ownership and threading: as in poller.h. */
#pragma once

#include "daemon/service/poller_state.h"

/* A record_sink, whose context is the poller. */
void poller_take_record(void *context, const struct record *record);

/* Publishes the events that are committed or overdue, and sets a timer for the rest. */
void poller_publish(struct poller *poller);

/* A timer's timeout, which is never 0. */
uint64_t poller_ms_until(struct poller *poller, int64_t due_ns);
