/* Runs a device's commands, each as a job. Those for one channel, or for channels that share a
 * control, run one at a time, in order.
 *
 * Ownership: it borrows the monitored channels; sequencer_abandon() frees what it holds.
 * Threading: the thread that polls the device. */
#pragma once

#include "core/monitor/monitored_channel.h"

struct sequencer {
    struct device_channels *channels;
    struct queued_command *first;
};

/* `queued` is a RECORD_COMMAND. It goes to the sink, and then waits for its release. */
void sequencer_submit(struct sequencer *sequencer, struct monitored_channel *monitored,
                      const struct record *queued);

/* Lets a command start, once the history has it and a crash would be known to have cut it short. */
void sequencer_release(struct sequencer *sequencer, const char *id);

/* Fails a queued command, and rolls a running one back; all of them where `id` is NULL. */
void sequencer_cancel(struct sequencer *sequencer, const char *id, const char *why);

static inline bool sequencer_is_busy(const struct sequencer *sequencer)
{
    return sequencer->first;
}

/* Call after every poll while busy. Those polls must read all registers. */
void sequencer_tick(struct sequencer *sequencer, struct moment now);

/* Ends every command at once, so that no reset stays asserted. */
void sequencer_abandon(struct sequencer *sequencer, struct moment now);
