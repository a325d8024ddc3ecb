/* What one board or card tells beyond what all do, each by a name of its own: measurements, flags
 * and counters.
 *
 * Ownership: a description belongs to its map, or is an input kind's constant. Threading: it is
 * constant once made. */
#pragma once

#include <stdbool.h>
#include <stddef.h>
#include <string.h>
#include <strings.h>

#include "core/model/measurement.h"

enum { MAX_BOARD_FLAGS = 16, MAX_BOARD_COUNTERS = 8, MEANING_SIZE = 100 };

struct extra_kind {
    char name[MEASUREMENT_NAME_SIZE];
    char meaning[MEANING_SIZE]; /* such as "the fan has stopped" */
    bool is_fault; /* a flag that is up raises an alarm; what a counter counts are errors */
};

struct extras {
    struct measurement_kind measurements[MAX_MEASUREMENTS];
    struct extra_kind flags[MAX_BOARD_FLAGS];
    struct extra_kind counters[MAX_BOARD_COUNTERS];
    size_t measurement_count, flag_count, counter_count;
};

/* In the order of the description. */
struct extra_values {
    double measurements[MAX_MEASUREMENTS]; /* not finite while one is not known */
    uint16_t flags_known, flags_up;        /* a bit for each */
};

/* Both return the place of the one with this name, or -1. */
static inline int extras_find_measurement(const struct extras *extras, const char *name)
{
    for (size_t i = 0; i < extras->measurement_count; i++)
        if (strcasecmp(extras->measurements[i].name, name) == 0)
            return (int)i;
    return -1;
}

static inline int extras_find_counter(const struct extras *extras, const char *name)
{
    for (size_t i = 0; i < extras->counter_count; i++)
        if (strcmp(extras->counters[i].name, name) == 0)
            return (int)i;
    return -1;
}
