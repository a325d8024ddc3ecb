/* Survives the SIGBUS of an access to a device that has gone.
 *
 * Ownership: the first call installs a SIGBUS handler for the life of the process; a SIGBUS from
 * anywhere else still ends it. Threading: any thread. */
#pragma once

#include <stdbool.h>

/* Returns false if `access` was cut short. So it must hold no lock and own no memory. */
bool hal_guard_bus_errors(void (*access)(void *context), void *context);
