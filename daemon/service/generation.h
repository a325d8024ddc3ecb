/* A configuration together with what is laid out after its plant. A reload makes a new one, and the
 * old one lasts until no thread uses it.
 *
 * Ownership: it owns the snapshot, and the configuration if it is told to.
 * Threading: made and freed on one thread; constant or locked in between. */
#pragma once

#include <uv.h>

#include "api/state/snapshot.h"
#include "daemon/config/config.h"
#include "daemon/notify/notify.h"

struct generation {
    const struct config *config;
    struct config *owned; /* the same, or NULL */
    struct snapshot *snapshot;
    uv_mutex_t seen_lock;
    struct snapshot_copy seen; /* by the notifiers */
};

struct generation *generation_create(const struct config *config);
void generation_free(struct generation *generation);

struct notify_options generation_notify_options(struct generation *generation,
                                                const char *outbox_path);
