/* What a signal carries, as JSON: for a channel, and for a stream of `sdimon analyze`.
 *
 * Ownership: the object is the caller's. Threading: any thread. */
#pragma once

#include <jansson.h>

#include "core/model/signal/requirement.h"

/* Adds `audio`, and a member for each service. All are null if `content` is NULL. */
void render_add_content(json_t *object, const struct content *content);

/* Null if nothing is required. */
json_t *render_requirement(const struct requirement *requirement, struct programme programme);
