/* A configuration file read again, and checked against the daemon that runs.
 *
 * Ownership: it owns all that it points to. Threading: any one thread; loading waits for disks. */
#pragma once

#include "core/monitor/plant_change.h"
#include "core/store/store.h"
#include "daemon/service/generation.h"

/* Where the daemon's configuration came from. */
struct config_origin {
    const char *path; /* NULL for the demo */
    bool listen_is_overridden, history_is_overridden;
    int listener; /* a socket that is already open on its `listen`, for the daemon to take; or 0 */
};

struct pending_config {
    struct generation *generation; /* NULL if it is refused */
    struct plant_change change;
    struct channel_memory *memories; /* as poller_reconfigure() wants them */
    char summary[NOTE_SIZE];         /* of what changes, or of the refusal; it quotes no value */
    char **differences;              /* from the configuration in use */
};

/* Logs every mistake and warning. `first` is what the daemon started with. */
struct pending_config pending_config_load(const struct config_origin *origin,
                                          const struct config *first, const struct config *running,
                                          struct store *store);

/* The summary, and as many of the differences as fit. */
void pending_config_audit(const struct pending_config *pending, char detail[NOTE_SIZE]);

/* Logs the differences, up to a limit. */
void pending_config_log(const struct pending_config *pending);

/* Frees all but the generation. */
void pending_config_release(struct pending_config *pending);
