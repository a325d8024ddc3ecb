/* Whether something still comes, by the signal's own time.
 *
 * Ownership and threading: plain values. */
#pragma once

#include <stdint.h>

#include "core/model/signal/link.h"

struct sdi_clock {
    int64_t now_ns;
    int64_t since_ns; /* from when the signal has been there without a break */
};

/* Zeroed to start. */
struct sdi_sighting {
    bool ever;
    int64_t at_ns;
};

static inline struct sdi_sighting sdi_sighted(struct sdi_clock clock)
{
    return (struct sdi_sighting){true, clock.now_ns};
}

/* No is certain only once the signal has been there for `life_ns`. */
static inline enum sdi_answer sdi_presence(struct sdi_sighting last, struct sdi_clock clock,
                                           int64_t life_ns)
{
    if (last.ever && last.at_ns >= clock.since_ns && clock.now_ns - last.at_ns <= life_ns)
        return SDI_YES;
    return clock.now_ns - clock.since_ns > life_ns ? SDI_NO : SDI_CANNOT_TELL;
}

/* Which stretch of a signal a report is of. Counts are always of the whole. */
enum sdi_extent { SDI_WHOLE_SIGNAL, SDI_LATEST };
