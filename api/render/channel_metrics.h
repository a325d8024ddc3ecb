/* The metrics of every channel. They follow from the plant and the statuses alone, so one text
 * serves all scrapes until a channel changes.
 *
 * Ownership: the text comes with one reference. Threading: one thread at a time. */
#pragma once

#include <glib.h>

#include "core/monitor/plant.h"

GBytes *channel_metrics_render(const struct plant *plant, const struct channel_status *statuses);
