/* Reads the configuration again, away from the polls, and then moves the poller, the API, the
 * notifiers and the history over to it.
 *
 * Ownership: it owns every generation, the first included, and borrows the rest.
 * Threading: the polling loop's thread, but for reloader_api_paused(). */
#pragma once

#include "daemon/service/pending_config.h"
#include "daemon/service/poller.h"

struct reloader_parts {
    struct poller *poller;
    struct store *store;
    struct api *api;
    struct notify *notify;
    const char *outbox_path;
};

struct reloader;

struct reloader *reloader_create(uv_loop_t *loop, struct generation *first,
                                 const struct config_origin *origin);

/* A request before this waits for it. */
void reloader_start(struct reloader *reloader, const struct reloader_parts *parts);

/* Requests that come during a reload make one more. */
void reloader_request(struct reloader *reloader);

/* On the API's thread, as its `on_paused`. */
void reloader_api_paused(void *reloader);

/* Gives up a reload that is under way. Call it before the parts stop. */
void reloader_stop(struct reloader *reloader);

/* After the loop has closed its handles, and the parts are freed. */
void reloader_free(struct reloader *reloader);
