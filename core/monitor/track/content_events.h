/* The events for what has happened in a signal's audio and ancillary data between two polls.
 *
 * Ownership: a record lasts until its sink returns. Threading: the tracker's. */
#pragma once

#include "core/model/record.h"

/* Each event is a copy of `blank`, with its type, count and detail. `sound` has a bit for each
 * channel whose clipping is news. */
void content_events_send(const struct content *before, const struct content *after, uint16_t sound,
                         const struct record *blank, struct record_sink sink);
