/* A channel's up and down time in steps of any lengths, such as the days of a zone. It passes over
 * the roll-ups in which the channel was up throughout, which are most.
 *
 * Ownership: plain values; the caller frees a queue. Threading: the reader's. */
#pragma once

#include "core/store/read/channel_reader.h"
#include "core/store/report/planned.h"

struct uptime {
    int64_t length_ms, up_ms, down_ms;
    int64_t outages;                              /* that began in it, or before the first step */
    int64_t wrong_format_ms, black_ms, frozen_ms; /* parts of up_ms */
    int64_t planned_ms;                           /* a part of down_ms */
    int64_t after_the_fact_ms;                    /* a part of planned_ms */
};

/* Step N runs from edge N up to edge N + 1. */
struct uptime_steps {
    const int64_t *edges_ms;
    struct uptime *sums;
    size_t count;
};

/* Adds the channel's length, up, down and wrong-format time, and its outages, to each step. */
void uptime_add_states(struct channel_reader *reader, const struct uptime_steps *steps);

/* Adds the rest: its planned time, and that of its alarms on the picture. */
void uptime_add_parts(struct channel_reader *reader, const struct planned *planned,
                      const struct uptime_steps *steps);

void uptime_add(struct uptime *sum, const struct uptime *more);

/* Periods outside of which the channel was up. They are up to an hour wider than need be. */
struct queue uptime_find_trouble(struct channel_reader *reader, struct period within);
