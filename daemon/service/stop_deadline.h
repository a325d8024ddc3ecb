/* Ends a daemon that is stopping, if a disk that hangs holds that up.
 *
 * Ownership: its thread lasts as long as the process. Threading: call it from one thread. */
#pragma once

#include <stdint.h>

/* The process exits with a failure after this long, unless it is called again; with 0, never. */
void stop_deadline_set(int64_t duration_ns);
