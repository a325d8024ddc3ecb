/* The metrics of what the channels carry.
 *
 * Ownership: nothing is kept. Threading: one thread at a time. */
#pragma once

#include "api/render/exposition.h"

/* `ids` has the label of each channel. */
void content_metrics_write(struct exposition *out, const struct label *ids,
                           const struct channel_status *statuses, size_t count);
