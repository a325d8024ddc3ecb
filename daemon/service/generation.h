/* A configuration together with what is laid out after its plant. A reload makes a new one, and the
 * old one lasts until no thread uses it.
 *
 * Ownership: it owns the snapshot and the handles, and a configuration that was reloaded.
 * Threading: made and freed on one thread; constant or locked in between. */
#pragma once

#include <uv.h>

#include "api/state/snapshot.h"
#include "core/monitor/plant_change.h"
#include "daemon/config/config.h"
#include "daemon/notify/notify.h"

struct generation {
    struct config *config;
    bool owns_config;
    struct snapshot *snapshot;
    uv_mutex_t seen_lock;
    struct snapshot_copy seen; /* by the notifiers */
};

/* Gives the configuration's channels their handles. `before` is the plant in use, and `change`
 * leads from it to this one; both are NULL at the start. */
struct generation *generation_create(struct config *config, const struct plant *before,
                                     const struct plant_change *change);
void generation_free(struct generation *generation);

struct notify_options generation_notify_options(struct generation *generation,
                                                const char *outbox_path);
