#include "core/model/plant/pair.h"

const char *const pair_role_names[PAIR_LEGS] = {"main", "backup"};
const char *const pair_state_names[PAIR_STATES] = {"cannot_tell", "ok", "degraded", "lost"};

static const enum leg_health health_of_state[CHANNEL_STATES] = {[STATE_LOCKED] = LEG_UP,
                                                                [STATE_ACQUIRING] = LEG_DOWN,
                                                                [STATE_UNKNOWN_FORMAT] = LEG_DOWN,
                                                                [STATE_NO_SIGNAL] = LEG_DOWN,
                                                                [STATE_DISABLED] = LEG_OFF};

struct pair_leg pair_leg_of(const struct channel_status *status)
{
    const struct channel_view *view = &status->view;
    struct pair_leg leg = {health_of_state[view->state], status->watch == WATCH_REQUIRED,
                           view->format, status->picture.candidates};
    if (view->maintenance || view->test_mode == TEST_MODE_LOOPBACK)
        leg.health = LEG_UNSEEN;
    if (status->watch == WATCH_OFF)
        leg.health = LEG_OFF;
    if (leg.format)
        sdi_set_add(&leg.candidates, leg.format);
    return leg;
}

enum pair_state pair_state_of(const struct pair_leg *one, const struct pair_leg *other)
{
    if (one->health < LEG_UP || other->health < LEG_UP)
        return PAIR_CANNOT_TELL;
    if (one->health != other->health)
        return PAIR_DEGRADED;
    return one->health == LEG_UP ? PAIR_OK : PAIR_LOST;
}

enum sdi_answer pair_formats_differ(const struct pair_leg *one, const struct pair_leg *other)
{
    if (pair_state_of(one, other) != PAIR_OK || !one->format || !other->format)
        return SDI_CANNOT_TELL;
    if (one->format == other->format)
        return SDI_NO;
    return sdi_sets_meet(one->candidates, other->candidates) ? SDI_CANNOT_TELL : SDI_YES;
}
