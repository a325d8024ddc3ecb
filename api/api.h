/* The HTTP server, on a thread and a libuv loop of its own.
 *
 * Ownership: it takes the listening socket, and borrows all else in its options until api_stop(),
 * or until it has been given others and api_is_current(). Threading: call these from one thread;
 * the callbacks come on the server's. */
#pragma once

#include "api/options.h"
#include "api/snmp/master_address.h"

struct api;

/* Clients can connect, and records be published, but nothing is answered before api_start().
 * NULL if the HTTP library refuses. */
struct api *api_create(const struct api_options *options);
void api_start(struct api *api);

/* Returns at once. The server then calls `on_paused`, and does nothing until api_resume(). */
void api_pause(struct api *api);
void api_resume(struct api *api);

/* These five are for a server that is paused, or not yet started. */
void api_recall(struct api *api, const struct channel_memory *memories); /* the source labels */
void api_set_access(struct api *api, const struct access_rules *access);
void api_set_agentx(struct api *api, const struct master_address *master);
/* Refuses new commands until the plant is set. */
void api_hold_commands(struct api *api);
void api_set_plant(struct api *api, const struct plant *plant, struct snapshot *snapshot);

/* Whether a preset or a cable test is at work, for which the plant must stay and polls go on. A
 * test ends early after api_hold_commands(). */
bool api_is_at_work(const struct api *api);

/* Has those put back what they have changed, and give up at `by_ns`. Returns at once. */
void api_wind_down(struct api *api, int64_t by_ns);

/* Whether every query about an earlier plant has ended. */
bool api_is_current(const struct api *api);

/* Takes events for the streams, commands, alarms and silences as they change, and source labels
 * that it did not set itself, and cable tests that an earlier run left unrestored. Never blocks for
 * long. */
void api_publish(struct api *api, const struct record *record, bool durable);

/* A verdict in the snapshot has changed. Never blocks. */
void api_announce_verdicts(struct api *api);

/* Sends what has been published, ends every connection, and frees the server. */
void api_stop(struct api *api);
