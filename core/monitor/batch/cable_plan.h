/* Whether a cable can be tested between two channels, and the commands that set that up. Planning
 * changes nothing.
 *
 * Ownership: consent_free() frees a plan's consent. Threading: the host's. */
#pragma once

#include "core/monitor/batch/forecast.h"

enum { CABLE_MAX_SETUP = 5 };

struct cable_plan {
    size_t transmitter, receiver;    /* the caller sets these three */
    const struct sdi_format *format; /* NULL: the one that is sent now; then, if known, that */

    enum command_outcome outcome; /* SUBMIT_PLANNED, or why not */
    char refusal[NOTE_SIZE];
    char needs_force[DETAIL_SIZE]; /* why, or empty */
    struct consent consent;        /* whom it would disturb */
    enum cable_proof proof;
    struct cable_setup {
        size_t channel;
        struct hal_request request;
        struct hal_settings before, after; /* those that it changes */
    } setup[CABLE_MAX_SETUP];
    size_t setup_count;
    struct hal_settings transmitter_before, receiver_before; /* all that the test may change */
};

void cable_plan_make(struct cable_plan *plan, const struct batch_host *host);

/* A request for the same VPID, but for a mark that says nothing false of the picture. */
struct hal_request cable_marker_for(uint32_t vpid);

static inline enum counter cable_counter_for(enum sdi_standard standard)
{
    return standard == SDI_SD ? COUNTER_EDH : COUNTER_CRC;
}
