/* Renames a history that cannot be used to NAME.WHY-TIME, with its -wal and -shm. Nothing is
 * deleted or overwritten. Where the path is a link, its target is meant.
 *
 * Ownership: the caller frees the name. Threading: any thread; each call may block on the disk. */
#pragma once

#include <stdbool.h>
#include <stdint.h>

#define QUARANTINE_DAMAGED "corrupt"
#define QUARANTINE_FOUND "found" /* in the place of the one that is in use */

/* No connection may be open. Returns the new path, or NULL with errno set and nothing moved. */
char *quarantine_move(const char *path, const char *why, int64_t now_ms);

/* Whether a damaged history lies beside this one. */
bool quarantine_exists(const char *path);
