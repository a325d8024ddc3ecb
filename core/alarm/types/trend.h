/* Early warning: whether a link takes errors more often than it used to.
 *
 * Time is cut into slots that are errored or not, so that one burst counts once however large it
 * is. A CUSUM adds up the evidence that the odds of an errored slot have become several times
 * those of the link's own past.
 *
 * Ownership and threading: a plain value, zeroed to start. */
#pragma once

#include <stdbool.h>

#include "core/model/signal/link.h"

enum { TREND_SLOT_S = 10 };

struct trend {
    unsigned slots; /* seen so far, up to the length of its memory */
    double usual;   /* the share of them that were errored */
    double evidence;
};

void trend_add(struct trend *trend, bool errored);

/* Cannot tell until it has a past to compare with. */
enum sdi_answer trend_is_climbing(const struct trend *trend);
