/* Carries out what clients ask of the poller.
 *
 * Ownership and threading: as in poller.h. */
#pragma once

#include "daemon/service/poller_state.h"

void poller_take_change(void *context, const void *item);
