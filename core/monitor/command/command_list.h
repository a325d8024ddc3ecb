/* The commands that can be answered for without the history: all unfinished, and the latest.
 *
 * Ownership: records are copied; queue_free() frees the list. Threading: one thread at a time. */
#pragma once

#include "core/base/queue.h"
#include "core/model/record.h"

#define COMMAND_LIST_EMPTY QUEUE_OF(struct record)

/* Adds a RECORD_COMMAND, or replaces the one with its id. */
void command_list_put(struct queue *commands, const struct record *record);

/* NULL if it is not among them. It lasts until the next put. */
struct record *command_list_find(const struct queue *commands, const char *id);

/* How many of a channel's are queued or running, or of all for NULL. */
size_t command_list_unfinished(const struct queue *commands, const char *channel);
