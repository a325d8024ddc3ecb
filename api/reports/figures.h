/* The columns that several reports have.
 *
 * Ownership: plain values; members are added to the caller's object. Threading: any thread. */
#pragma once

#include "api/reports/report.h"
#include "core/store/read/summary.h"

/* Of one channel or pair, or the sum of some channels. */
struct service {
    struct uptime uptime;
    int64_t unknown_ms; /* in which nobody could see the signal */
    bool knows_black, knows_frozen;
    uint32_t target; /* as in target.h; 0 in a sum of different ones */
    bool has_budget;
    int64_t budget_ms;
};

/* Reads a channel's summary too, and leaves the reader at it. */
struct service service_read(struct report *report, const struct selected *channel,
                            struct summary *summary);

/* Once the times are complete. */
void service_set_target(struct service *service, uint32_t target);
bool service_misses_target(const struct service *service);

/* Null for a `whole` of 0. */
json_t *figures_percent(int64_t part, int64_t whole);
void figures_add_integer(json_t *row, const char *name, bool known, int64_t value);

/* Availability and coverage. */
void figures_add_shares(json_t *row, const struct uptime *uptime);
/* Those, outages, and up and down time. */
void figures_add_uptime(json_t *row, const struct uptime *uptime);
void figures_add_planned(json_t *row, const struct uptime *uptime);
void figures_add_target(json_t *row, const struct service *service);
void figures_add_picture(json_t *row, const struct service *service);
