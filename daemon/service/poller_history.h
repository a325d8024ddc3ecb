/* Follows the history's health, and makes up for what it has missed.
 *
 * Ownership and threading: as in poller.h. */
#pragma once

#include "daemon/service/poller_state.h"

void poller_on_store_progress(uv_async_t *progress);

/* Has the API put back what cable tests of an earlier run have left. */
void poller_resume_cable_tests(struct poller *poller, const struct run_memory *memory);
