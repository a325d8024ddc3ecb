/* The early warning, on seeded links. docs/alarms.md publishes what this prints. */
#include <math.h>
#include <stdio.h>
#include <stdlib.h>

#include "core/alarm/types/trend.h"
#include "tests/support/check.h"

enum { SLOTS_PER_HOUR = 3600 / TREND_SLOT_S, LINKS = 200 };

static const double usual_per_hour[] = {0, 2, 10, 60};

static bool slot_is_errored(uint64_t *seed, double per_hour)
{
    return random_below(seed, 1000000) < 1e6 * (1 - exp(-per_hour / SLOTS_PER_HOUR));
}

/* A week each, with a burst of 30 s about once a day, as from a knock on a connector. */
TEST(a_steady_link_is_seldom_flagged)
{
    for (size_t kind = 0; kind < COUNT_OF(usual_per_hour); kind++) {
        unsigned warnings = 0;
        for (uint64_t link = 0; link < LINKS / 4; link++) {
            uint64_t seed = link + 1000 * kind;
            struct trend trend = {0};
            for (int slot = 0, burst = 0, quiet = SLOTS_PER_HOUR; slot < 7 * 24 * SLOTS_PER_HOUR;
                 slot++) {
                burst = random_below(&seed, 24 * SLOTS_PER_HOUR) == 0 ? 3 : burst - (burst > 0);
                trend_add(&trend, burst || slot_is_errored(&seed, usual_per_hour[kind]));
                bool climbing = trend_is_climbing(&trend) == SDI_YES;
                warnings += climbing && quiet >= SLOTS_PER_HOUR / 6; /* its delay in clearing */
                quiet = climbing ? 0 : quiet + 1;
            }
        }
        printf("usually %2.0f an hour: %u false warnings in %d link-days\n", usual_per_hour[kind],
               warnings, 7 * LINKS / 4);
        assert_in_range(warnings, 0, 7);
    }
}

static int compare_ints(const void *a, const void *b)
{
    return *(const int *)a - *(const int *)b;
}

/* After six steady hours, an extra error rate grows evenly on a log scale from one an hour to one a
 * second, and the link then drops. Returns the minutes of warning, or 0. */
static int warning_minutes(uint64_t seed, double usual, int decline_slots)
{
    struct trend trend = {0};
    for (int slot = -6 * SLOTS_PER_HOUR; slot < decline_slots; slot++) {
        double extra = slot < 0 ? 0 : pow(3600, (double)slot / decline_slots);
        trend_add(&trend, slot_is_errored(&seed, usual + extra));
        if (slot >= 0 && trend_is_climbing(&trend) == SDI_YES)
            return 1 + (decline_slots - slot - 1) * TREND_SLOT_S / 60;
    }
    return 0;
}

TEST(a_failing_link_is_flagged_before_it_drops)
{
    static const int declines_min[] = {10, 60, 720};
    for (size_t i = 0; i < COUNT_OF(usual_per_hour) * COUNT_OF(declines_min); i++) {
        double usual = usual_per_hour[i / COUNT_OF(declines_min)];
        int decline_min = declines_min[i % COUNT_OF(declines_min)], leads[LINKS], flagged = 0;
        for (int link = 0; link < LINKS; link++) {
            leads[link] =
                warning_minutes((uint64_t)link + 1000 * i, usual, decline_min * 60 / TREND_SLOT_S);
            flagged += leads[link] > 0;
        }
        qsort(leads, LINKS, sizeof *leads, compare_ints);
        printf(
            "usually %2.0f an hour, failing over %3d min: %3d of %d flagged, median lead %d min\n",
            usual, decline_min, flagged, LINKS, leads[LINKS / 2]);
        assert_true(decline_min < 60 || flagged >= LINKS * 95 / 100);
    }
}

RUN_TESTS(CASE(a_steady_link_is_seldom_flagged), CASE(a_failing_link_is_flagged_before_it_drops))
