/* Finds what channels that fail together have in common: a tag, or their device.
 *
 * Ownership: the caller frees it; it copies what it needs of the plant. Threading: one thread. */
#pragma once

#include "core/model/alarm.h"
#include "core/monitor/plant.h"

struct causes;

struct causes *causes_create(const struct plant *plant);
void causes_destroy(struct causes *causes);

/* Moves the largest set of `channels` that share a cause to the front, keeping their order, and
 * returns how many they are. `*cause` is then its name, or "" if no two share any. Of two causes
 * that explain as many, the one with fewer channels that did not fail is the likelier. */
size_t causes_gather(struct causes *causes, size_t *channels, size_t count, const char **cause);
