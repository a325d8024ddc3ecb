/* The commands that the server can answer for without the history: all unfinished, and the latest.
 *
 * Ownership: records are copied. Threading: the server's thread. */
#pragma once

#include "api/http/server.h"

/* Adds a RECORD_COMMAND, or replaces the one with its id. */
void commands_remember(struct api *api, const struct record *record);

/* NULL if it is not among them. It lasts until the next is remembered. */
struct record *commands_find(const struct api *api, const char *id);

/* How many of a channel's are queued or running, or of all for NULL. */
size_t commands_unfinished(const struct api *api, const char *channel);
