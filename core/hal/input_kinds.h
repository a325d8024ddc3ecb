/* The table of input kinds.
 *
 * Ownership and threading: constants and pure functions. */
#pragma once

#include "core/base/findings.h"
#include "core/hal/input.h"

/* Reads "mmap:/dev/uio0". `*address` points into `text`. NULL after reporting why not. */
const struct input_kind *input_kind_parse(const char *text, const char **address,
                                          struct place place, struct findings *findings);

/* Whether this is the `core` of a kind without registers, which a `map` key may name. */
bool input_kind_has_core(const char *name);

/* What the API and messages call a channel's core. */
const char *input_core_name(const struct input_kind *kind, const struct hal_channel_spec *channel);

/* How many words a channel's samples have. */
size_t input_word_count(const struct input_kind *kind, const struct hal_channel_spec *channel);

/* Never NULL. */
const struct extras *input_extras(const struct input_kind *kind,
                                  const struct hal_channel_spec *channel);

/* Whether a channel can tell HAL_BLACK, or HAL_FROZEN. */
bool input_can_see(const struct input_kind *kind, const struct hal_channel_spec *channel,
                   enum hal_flag flag);
