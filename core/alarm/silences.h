/* The silences that have not ended, and whom they cover.
 *
 * Ownership: silences are copied into a queue of struct silence. Threading: its owner's. */
#pragma once

#include "core/base/queue.h"
#include "core/model/alarm.h"
#include "core/monitor/plant.h"

/* Adds one, or replaces the one with its id. */
void silences_put(struct queue *silences, const struct silence *silence);
void silences_drop_ended(struct queue *silences, int64_t now_ms);

/* Under both kinds, it is the downtime. */
enum silence_cover { COVER_NONE, COVER_SILENCE, COVER_DOWNTIME };

/* Sets `covered`, which has a zeroed entry for each channel. The work grows with the sum of the
 * channels and the silences, not with their product, since it is done on the polling thread. */
void silences_find_covered(const struct queue *silences, const struct plant *plant, int64_t now_ms,
                           enum silence_cover *covered);
