/* A main and a backup that carry one programme: how each leg is, and so how the pair is.
 *
 * Ownership and threading: plain values and pure functions. */
#pragma once

#include "core/model/channel.h"

enum pair_role { PAIR_MAIN, PAIR_BACKUP, PAIR_LEGS };
enum pair_state { PAIR_CANNOT_TELL, PAIR_OK, PAIR_DEGRADED, PAIR_LOST, PAIR_STATES };

enum leg_health {
    LEG_UNSEEN, /* unreachable, in loopback, or a command is at work on it */
    LEG_OFF,    /* disarmed, or switched off */
    LEG_UP,
    LEG_DOWN
};

extern const char *const pair_role_names[PAIR_LEGS];
extern const char *const pair_state_names[PAIR_STATES];

/* What a pair needs to know of one leg. Zeroed, it is unseen. */
struct pair_leg {
    enum leg_health health;
    bool required;
    const struct sdi_format *format;
    struct sdi_format_set candidates; /* all that its format could be */
};

struct pair_leg pair_leg_of(const struct channel_status *status);

enum pair_state pair_state_of(const struct pair_leg *one, const struct pair_leg *other);

/* Yes only where no format fits both. */
enum sdi_answer pair_formats_differ(const struct pair_leg *one, const struct pair_leg *other);
