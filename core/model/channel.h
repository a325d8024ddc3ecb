/* What is known about one channel: how it was set up, and how it is now.
 *
 * Ownership: plain values that point only to static tables, but for a setup's `extras`. Threading:
 * copy them between threads.
 */
#pragma once

#include "core/model/arming.h"
#include "core/model/request.h"
#include "core/model/signal/expectation.h"
#include "core/model/signal/requirement.h"

enum { ID_SIZE = 64, NAME_SIZE = 256, DETAIL_SIZE = 200, SOURCE_SIZE = 128 };

/* A name that another release stored, and that this one has no meaning for. Otherwise empty. */
struct unknown_name {
    char text[32];
};

enum channel_state {
    STATE_UNOBSERVED, /* only in the history: the daemon was not watching */
    STATE_LOCKED,
    STATE_ACQUIRING,
    STATE_UNKNOWN_FORMAT,
    STATE_NO_SIGNAL,
    STATE_UNREACHABLE,
    STATE_DISABLED,
    CHANNEL_STATES
};

/* What stands in for the real signal. With both, it is the loopback. */
enum test_mode { TEST_MODE_NONE, TEST_MODE_PATTERN, TEST_MODE_LOOPBACK, TEST_MODES };

/* What is wrong beside the state. With several, it is the last of these. */
enum concern {
    CONCERN_NONE,
    CONCERN_VPID_MISMATCH,
    CONCERN_FAULT,
    CONCERN_UNEXPECTED_FORMAT,
    CONCERNS
};

extern const char *const concern_names[CONCERNS];     /* the first is NULL */
extern const char *const test_mode_names[TEST_MODES]; /* those of the faults; the first is NULL */
extern const char *const channel_state_names[CHANNEL_STATES];

struct channel_setup {
    char id[ID_SIZE];
    char name[NAME_SIZE];
    enum channel_watch watch;
    struct expectation expect;
    struct requirement requirement;
    bool protected;              /* on air, so that a command must be forced */
    bool routed;                 /* a router feeds it, so its source is cut at will */
    bool reapply;                /* commanded settings are put back when they drift */
    const char *groups;          /* ids, split on commas without spaces; under NAME_SIZE bytes */
    const char *tags;            /* NAME=VALUE, likewise */
    char quad[ID_SIZE];          /* transmitters of a device with the same share a PLL */
    const struct extras *extras; /* its map's or its input's, or NULL */
};

/* Among the initialisers of a channel that has neither. */
#define NO_GROUPS_OR_TAGS .setup.groups = "", .setup.tags = ""

/* The part of a channel's status that events and the history repeat. */
struct channel_view {
    enum channel_state state;
    struct sdi_link link;
    const struct sdi_format *format;
    uint32_t vpid;
    bool has_vpid;
    bool optional;     /* having no signal is no fault */
    bool maintenance;  /* a command is at work on this signal */
    uint8_t test_mode; /* an enum test_mode */
    uint8_t concern;   /* an enum concern */
};

/* Since the channel was first watched. */
struct channel_totals {
    uint64_t counts[COUNTERS];
    uint64_t errored_seconds;
    uint64_t last_error_ms;   /* Unix time; 0 if there was none */
    uint64_t acquisition_crc; /* seen while locking, and so not in `counts` */
    uint64_t maintenance_errors, maintenance_lock_losses; /* nor are these */
    bit_set lower_bounds;                      /* of counters: some may have been missed */
    uint64_t board_counts[MAX_BOARD_COUNTERS]; /* in the order of its extras */
    bit_set board_lower_bounds;
};

/* What commands last set, and so should still be there. */
struct commanded_settings {
    struct hal_settings settings;
    uint32_t attributes; /* a bit for each of the map's */
    uint32_t attribute_values[HAL_MAX_ATTRIBUTES];
};

/* What outlasts a restart. */
struct channel_memory {
    struct channel_totals totals;
    struct commanded_settings commanded;
    enum sdi_answer protected; /* as set over the API, where that differs from the setup */
    bool has_watch;            /* likewise */
    enum channel_watch watch;
    bool has_expect; /* likewise */
    struct expectation expect;
    char disarmed_by[NAME_SIZE]; /* groups */
    char source[SOURCE_SIZE];
    uint8_t
        precision[PER_SECOND_COUNTERS]; /* the worst with which each has been counted, if at all */
};

struct channel_status {
    struct channel_view view;
    int64_t since_ms;
    char reason[DETAIL_SIZE]; /* why it is unreachable or disabled */
    bool full_lock;
    struct sdi_picture picture;  /* zeroed without full lock */
    enum sdi_answer vpid_agrees; /* as the picture has it, once a stale VPID is ruled out */
    enum sdi_answer meets_expect;
    struct expectation expect; /* its setup's, or as set over the API */
    struct channel_totals totals;
    enum event_type last_error;    /* as verdict.h has it */
    uint8_t precision[COUNTERS];   /* each an enum hal_precision */
    struct signal_details details; /* zeroed while unreachable */
    bit_set faults;
    struct shortfall shortfall;
    struct content *content; /* only in a snapshot's copy, which owns it; else NULL */
    bool has_content;
    bool count_is_stuck;   /* a counter of errors is at its end */
    uint16_t count_breaks; /* wraps; grows whenever errors may have gone uncounted */
    bool has_extra_values;
    struct extra_values extra_values;
    struct hal_settings drifted; /* the commanded values of those that have */
    uint32_t lost_attributes;    /* commanded before the FPGA was last reloaded */
    bool protected;
    struct arming arming;
    enum schedule_phase schedule_phase;
    enum channel_watch watch; /* as those two make it */
    unsigned working_on;      /* the sides on which a command is at work */
};

void channel_totals_add(struct channel_totals *sum, const struct channel_totals *more);

/* Moves the board's own counts to the places that their names have in `now`. */
void channel_totals_rearrange(struct channel_totals *totals, const struct extras *before,
                              const struct extras *now);

/* Never NULL. */
const struct extras *channel_extras(const struct channel_setup *setup);

/* By their places in the extras. A measurement is not finite while it is not known. */
double channel_measurement(const struct channel_status *status, size_t place);
enum sdi_answer channel_flag(const struct channel_status *status, size_t place);

/* In any letter case. */
bool channel_in_group(const struct channel_setup *setup, const char *group);

bool channel_view_equal(const struct channel_view *a, const struct channel_view *b);

/* Whether there is a figure for this at all: the map counts it, or once did. */
bool channel_is_counted(const struct channel_status *status, enum counter counted);
bool channel_is_lower_bound(const struct channel_status *status, enum counter counted);

static inline bool state_has_signal(enum channel_state state)
{
    return state == STATE_LOCKED || state == STATE_UNKNOWN_FORMAT;
}

static inline enum channel_watch channel_watch_of(const struct channel_status *status)
{
    enum channel_watch watch = arming_watch(status->arming);
    return watch == WATCH_REQUIRED && status->schedule_phase != SCHEDULE_OPEN ? WATCH_OPTIONAL
                                                                              : watch;
}

/* A device that has not yet given a believable sample is not credible, and so unreachable. */
static inline enum channel_state channel_live_state(const struct channel_status *status)
{
    return status->view.state == STATE_UNOBSERVED ? STATE_UNREACHABLE : status->view.state;
}
