/* A pair's own time: up while either leg is, and down only while both are seen to be.
 *
 * Ownership: a plain value. Threading: the readers'. */
#pragma once

#include "core/model/plant/pair.h"
#include "core/store/report/uptime.h"

struct pair_uptime {
    struct uptime uptime; /* planned time is that in which both legs had planned downtime */
    int64_t longest_outage_ms;
    int64_t degraded_ms;    /* a part of up_ms, in which the other leg was down */
    int64_t idle_ms;        /* neither leg had a signal, and neither needed one */
    int64_t cannot_tell_ms; /* no leg was up, and one was not seen */
};

/* Each reader has one leg selected. */
struct pair_uptime pair_uptime_read(struct channel_reader *const readers[PAIR_LEGS],
                                    const struct planned planned[PAIR_LEGS], struct period period);
