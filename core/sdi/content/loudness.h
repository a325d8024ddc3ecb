/* The loudness and true peak of one programme, to EBU R128, through libebur128.
 *
 * Ownership: the caller destroys it. Threading: one thread. */
#pragma once

#include "core/model/signal/content.h"
#include "core/sdi/content/presence.h"

struct sdi_loudness;

/* `window_s` is 0 to integrate all that comes. */
struct sdi_loudness *sdi_loudness_create(struct programme programme, unsigned window_s);
void sdi_loudness_destroy(struct sdi_loudness *loudness);

/* Takes frames of any pair, of 24 bits. Nothing is measured while a channel of the programme does
 * not come. */
void sdi_loudness_add(struct sdi_loudness *loudness, unsigned pair, const int32_t *frames,
                      size_t count);

/* The true peak since the call before becomes a part of the latest. */
void sdi_loudness_end_window(struct sdi_loudness *loudness);

void sdi_loudness_read(const struct sdi_loudness *loudness, enum sdi_extent extent,
                       struct loudness *result);
