/* An analogue value of a channel, such as a temperature or a cable length.
 *
 * Ownership and threading: plain values. */
#pragma once

#include <stdint.h>

enum { MAX_MEASUREMENTS = 16, MEASUREMENT_NAME_SIZE = 32, MEASUREMENT_UNIT_SIZE = 16 };

struct measurement_kind {
    char name[MEASUREMENT_NAME_SIZE];
    char unit[MEASUREMENT_UNIT_SIZE];
};

/* Over some stretch of time. Each value counts for as long as it stood. */
struct measurement_summary {
    int64_t measured_ms; /* 0: the rest mean nothing */
    double minimum, mean, maximum;
};

static inline void measurement_summary_add(struct measurement_summary *sum,
                                           struct measurement_summary more)
{
    if (!sum->measured_ms) {
        *sum = more;
    } else if (more.measured_ms) {
        sum->measured_ms += more.measured_ms;
        sum->minimum = more.minimum < sum->minimum ? more.minimum : sum->minimum;
        sum->maximum = more.maximum > sum->maximum ? more.maximum : sum->maximum;
        sum->mean += (more.mean - sum->mean) * (double)more.measured_ms / (double)sum->measured_ms;
    }
}
