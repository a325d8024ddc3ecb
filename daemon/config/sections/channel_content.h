/* The keys of a [channel] that say what it must carry. Their rows are in channels.c.
 *
 * Ownership and threading: as for the config that is being loaded. */
#pragma once

#include "daemon/config/keys/keys.h"

/* The `read` of each row, whose target is a watched_channel. */
void config_read_audio(const struct config_value *value);
void config_read_programme(const struct config_value *value);
void config_read_silence_level(const struct config_value *value);
void config_read_loudness(const struct config_value *value);
void config_read_loudness_tolerance(const struct config_value *value);
void config_read_loudness_window(const struct config_value *value);
void config_read_true_peak(const struct config_value *value);
void config_read_require(const struct config_value *value);

/* The `is_item` of the lists. */
bool config_is_audio_channel(void *reader, const char *text);
bool config_is_requirable(void *reader, const char *text);

/* Warns of what is required, and that this channel's input cannot tell. */
void config_check_content(struct config_reader *reader, const struct ini_section *section,
                          const struct watched_channel *channel);
