/* Writes a channel's name, commanded settings and protection to the history, and reads the notes
 * back.
 *
 * Ownership and threading: pure functions, and calls to a sink. */
#pragma once

#include "core/model/record.h"
#include "core/monitor/plant.h"

/* The history takes no other record of a channel before this one. */
void memory_save_name(const struct watched_channel *channel, struct record_sink sink);

void memory_save_settings(const struct watched_channel *channel,
                          const struct commanded_settings *commanded, struct record_sink sink);
void memory_save_attribute(const struct watched_channel *channel,
                           const struct commanded_settings *commanded, size_t attribute,
                           struct record_sink sink);

void memory_save_precision(const struct watched_channel *channel,
                           const uint8_t precision[PER_SECOND_COUNTERS], struct record_sink sink);

/* Only what differs from the configuration is kept, so that a change there is never hidden. */
void memory_save_protection(const struct watched_channel *channel, bool protected,
                            struct record_sink sink);
void memory_save_watch(const struct watched_channel *channel, enum channel_watch watch,
                       struct record_sink sink);
void memory_save_expect(const struct watched_channel *channel, const struct expectation *expect,
                        struct record_sink sink);

/* Leaves out a note that no longer fits the channel. */
void memory_read_note(const struct watched_channel *channel, const char *name, const char *value,
                      struct channel_memory *memory);

void memory_save_disarming(const struct watched_channel *channel, struct arming arming,
                           struct record_sink sink);

/* A group that the channel has left no longer disarms it. */
struct arming memory_arming(const struct watched_channel *channel,
                            const struct channel_memory *memory);
