/* Follows the history's health, and makes up for what it has missed.
 *
 * Ownership and threading: as in poller.h. */
#pragma once

#include "daemon/service/poller_state.h"

void poller_on_store_progress(uv_async_t *progress);
