/* What to call a device's node, and who may open it. Nothing here opens one.
 *
 * Ownership: plain values. Threading: one thread, as it looks up users. */
#pragma once

#include "core/hal/discover/inventory.h"
#include "core/hal/discover/sysfs.h"

/* The keys of a udev rule that match one node, or "" if its names cannot be written in a rule. */
struct udev_match {
    char text[400];
};

/* `name` is a pattern for the node's own name, and `device` the name of its parent. */
struct udev_match udev_match(const char *subsystem, const char *name, const char *device);

/* Whether a name needs no quoting in a shell, a udev rule or a configuration. */
bool is_plain_name(const char *name);

/* Offers /dev/`node`, by a link that lasts over a boot if there is one; else it notes how to make
 * one. `id` is as for inventory_offer(). */
void offer_node(struct inventory *inventory, struct inventory_entry *entry, const char *kind,
                const char *node, const char *id, const struct udev_match *match);

/* Notes whether this user, or the service's, may not read `path`, and what to do. `match` may be
 * NULL. */
void note_permission(struct inventory_entry *entry, const char *path,
                     const struct udev_match *match);
