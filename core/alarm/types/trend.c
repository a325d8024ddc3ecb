#include "core/alarm/types/trend.h"

#include <math.h>

enum { MIN_PAST_SLOTS = 1800 / TREND_SLOT_S, MEMORY_SLOTS = 6 * 3600 / TREND_SLOT_S };

#define ODDS_RATIO 6.0
/* Without a floor, the first error on a spotless link would be proof. This is two an hour. */
#define MIN_USUAL (2.0 * TREND_SLOT_S / 3600)
#define ENOUGH 10.0
#define MAX_EVIDENCE 13.0

void trend_add(struct trend *trend, bool errored)
{
    if (trend->slots >= MIN_PAST_SLOTS) {
        /* A short past may have been lucky, so its share is taken two standard errors higher. */
        double usual = fmax(trend->usual, MIN_USUAL);
        usual = fmin(1, usual + 2 * sqrt(usual * (1 - usual) / trend->slots));
        trend->evidence += (errored ? log(ODDS_RATIO) : 0) - log(1 + (ODDS_RATIO - 1) * usual);
        trend->evidence = fmin(fmax(trend->evidence, 0), MAX_EVIDENCE);
    }
    trend->slots += trend->slots < MEMORY_SLOTS;
    trend->usual += (errored - trend->usual) / trend->slots;
}

enum sdi_answer trend_is_climbing(const struct trend *trend)
{
    return trend->slots < MIN_PAST_SLOTS ? SDI_CANNOT_TELL
                                         : sdi_answer_of(trend->evidence >= ENOUGH);
}
