/* Polls every device at its own interval, and passes what the monitors find to the store, the
 * snapshot and the API.
 *
 * Ownership: it owns the monitors and its handles on the loop, and borrows the rest.
 * Threading: the loop's thread, but for the callbacks below. */
#pragma once

#include <uv.h>

#include "api/api.h"
#include "core/alarm/engine.h"

struct poller;

/* Does nothing until poller_start(). */
struct poller *poller_create(uv_loop_t *loop, const struct plant *plant, struct snapshot *snapshot);

void poller_start(struct poller *poller, struct store *store, struct api *api,
                  const struct run_memory *memory, const struct alarm_policy *policy,
                  struct alarm_sink sink);

/* Whether every channel has a state. */
bool poller_has_sampled(const struct poller *poller);

/* Whether any command is queued or running. */
bool poller_is_busy(const struct poller *poller);

/* Carries out the changes that wait, and polls every device now. */
void poller_poll_all(struct poller *poller);

/* Moves itself and the API, which must be paused, to another plant, and tells the sink of the
 * alarms that this clears. It must not be busy. `memories` holds those of the channels that are
 * new, and room for the rest. Call poller_poll_all() before and after. */
void poller_reconfigure(struct poller *poller, const struct plant_change *change,
                        const struct alarm_policy *policy, struct snapshot *snapshot,
                        struct channel_memory *memories);

/* Records an event of the daemon's own. */
void poller_announce(struct poller *poller, enum event_type type, const char *detail);

/* The callbacks for the API and the store; `poller` is their context. */
void poller_post_change(void *poller, const struct api_change *change);
size_t poller_changes_waiting(void *poller);
void poller_store_progressed(void *poller);
bool poller_picture(void *poller, struct channel_handle channel, struct sdi_thumbnail *thumbnail);

/* Rolls commands back, ends spans, stops the store and publishes what is left. */
enum store_ending poller_stop(struct poller *poller);

/* After the loop has closed its handles. */
void poller_free(struct poller *poller);
