/* The channels and the period that a question to the history is about, with what a worker must
 * know of their live state.
 *
 * Ownership: the request's. Threading: made on the server's thread, then read by a worker. */
#pragma once

#include "api/http/client_limits.h"
#include "api/http/defer.h"
#include "core/base/zone.h"

struct selected {
    const struct watched_channel *channel; /* of a removed one, only the id and the name */
    bool removed;
    int64_t watched_until_ms;
    bit_set counted, lower_bounds;
};

struct selection {
    int64_t from_ms, to_ms;
    int64_t step_ms;
    int64_t asked_ms;
    bool as_csv;
    bool finds_removed; /* it is to have every channel that was watched in the period */
    struct zone zone;
    void (*run)(struct request *request, sqlite3 *db);
    const char *never_watched; /* the id that the history does not have either */
    size_t count, removed_count;
    struct watched_channel *removed; /* in the same allocation */
    struct selected channels[];
};

/* Sets the request's selection from "channel" (ids, split on commas) and "group". Without either
 * it has every configured channel, and with "include" those too that have been removed. Returns
 * false after replying why not. */
bool select_channels(struct request *request, struct moment now);

/* The same for the one channel that the route names. */
bool select_route_channel(struct request *request, struct moment now);

/* As request_defer(). The worker first looks in the history for the ids that are not configured,
 * and the reply is 404 if one was never watched. */
void select_defer(struct request *request, enum task_kind kind,
                  void (*run)(struct request *request, sqlite3 *db));

/* Reads "tz". A request that has no selection gets an empty one. */
bool select_zone(struct request *request);

/* Reads "from" and "to", in the zone that "tz" names if there is one. The period ends now at the
 * latest, and is `default_ms` long unless it says where it starts. */
bool select_period(struct request *request, struct moment now, int64_t default_ms);
