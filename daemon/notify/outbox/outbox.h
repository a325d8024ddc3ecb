/* Texts by key, held in memory and written behind to a SQLite file. While the disk fails or hangs
 * it works from memory, and the file catches up afterwards.
 *
 * Ownership: everything is copied in and out. Threading: any thread; it has one of its own. */
#pragma once

#include <jansson.h>

#include "daemon/notify/setup.h"

struct outbox;

/* Keys start with a notifier's id and '/'. Those of no notifier in `options` are removed. If the
 * disk hangs, it starts empty after some seconds. */
struct outbox *outbox_open(const struct notify_options *options);
void outbox_remove_orphans(struct outbox *outbox, const struct notify_options *options);
void outbox_close(struct outbox *outbox);

/* Each member is a string to keep or a null to remove. They reach the disk together. */
void outbox_apply(struct outbox *outbox, json_t *changes);

/* The caller frees it. NULL if there is none. */
char *outbox_get(struct outbox *outbox, const char *key);

/* A new object of the texts whose keys start with `prefix`. Those from the file are in order. */
json_t *outbox_list(struct outbox *outbox, const char *prefix);

/* Waits until all is on the disk, but not for a disk that fails or has taken 100 ms. */
void outbox_flush(struct outbox *outbox);

/* Why the file is behind, or for a minute that it was moved, or "". Never waits for the disk or for
 * a copy. */
void outbox_trouble(struct outbox *outbox, char why[DETAIL_SIZE]);

/* Whether its file has ever been deleted or moved. Never waits. */
bool outbox_was_moved(const struct outbox *outbox);
