/* What Slack and Teams share. Both limit the rate of posts, so messages that wait share a post.
 *
 * Ownership and threading: as for a notifier. */
#pragma once

#include "daemon/notify/notifier.h"

bool chat_batch_has_room(const struct notifier_setup *setup, json_t *batch, json_t *next);
