/* Remembers what commands set on a channel, and notices when the board no longer has it.
 *
 * Ownership and threading: as for the monitored channel. */
#pragma once

#include "core/monitor/monitored_channel.h"

/* After a command has succeeded on this monitored channel. */
void drift_learn(struct monitored_channel *monitored, const struct command_summary *command,
                 struct record_sink sink);

/* After a command on a neighbour has succeeded: what it changed here is no drift. */
void drift_accept(struct monitored_channel *monitored, struct record_sink sink);

/* Call before the tracker gets the reading. */
void drift_check(struct monitored_channel *monitored, const struct reading *reading);

/* Gives the next request that would put a setting back, if the configuration asks for that. */
bool drift_remedy(struct monitored_channel *monitored, int64_t now_ns, struct hal_request *request);

/* The commanded values of write-only settings that have not been written since the daemon started.
 * Nothing shows that they have drifted, so they are taken to be there still. */
struct hal_settings drift_unseen_settings(const struct monitored_channel *monitored,
                                          const struct signal_details *details);
