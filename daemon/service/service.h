/* Runs the daemon from a loaded configuration until SIGTERM or SIGINT, reloads it on SIGHUP, and
 * tells systemd how it is.
 *
 * Ownership: it borrows the config. Threading: the main thread, which then polls. */
#pragma once

#include "daemon/service/pending_config.h"

/* From now on a SIGHUP waits for service_run(). Call it before there are other threads. */
void service_hold_reloads(void);

/* Returns the process's exit status. */
int service_run(struct config *config, const struct config_origin *origin);
