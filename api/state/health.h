/* Whether the daemon itself does its job. A lost signal or a dead board does not make it unhealthy.
 *
 * Ownership: the caller releases the JSON. Threading: the server's thread. */
#pragma once

#include <jansson.h>

#include "api/state/state.h"

struct health {
    bool stalled;                      /* some device is no longer polled */
    char history_failure[DETAIL_SIZE]; /* or empty */
};

/* As of the last channel_cache_latest(). */
struct health health_of(const struct api_state *api);

static inline bool health_is_good(const struct health *health)
{
    return !health->stalled && !*health->history_failure;
}

/* An array of strings. */
json_t *health_problems(const struct health *health);
