/* A cable test while it runs: set up, show that the transmitter feeds the receiver, count, show it
 * again, and put both back. Its record is stored before anything is written, so that a daemon that
 * was killed can put them back at its next start.
 *
 * Ownership: cable_run_free() frees a run. Threading: the host's. */
#pragma once

#include "core/monitor/batch/cable_plan.h"
#include "core/monitor/batch/restore.h"

enum cable_phase {
    CABLE_SETTING_UP,
    CABLE_LOCKING,
    CABLE_AWAITING_PROOF, /* for its turn: two tests at once could take each other's marks */
    CABLE_PROVING,
    CABLE_SETTLING,
    CABLE_COUNTING,
    CABLE_DRAINING, /* the errors of the last poll may still be on their way */
    CABLE_RESTORING,
    CABLE_AWAITING_DEVICE, /* it keeps no places in the plant, which may change meanwhile */
    CABLE_ENDED,
    CABLE_PHASES
};

struct cable_run {
    struct cable_test test;
    struct cable_plan plan;
    struct batch_sender sender;
    enum cable_phase phase;
    int64_t since_ns; /* in this phase, or since the last command ended */
    size_t step;      /* of the setup or the proof */
    struct sent_command sent;
    bool has_counted;
    bool holds_receiver;
    bool awaits_only_receiver;         /* the transmitter has had its turn to be restored */
    struct hal_settings sent_settings; /* the transmitter's, once it is set up */
    uint64_t losses_before_reset;
    struct poll_mark first_poll, last_poll;
    struct channel_status counted_from;
    struct restore restores[2];
};

/* `asked` has the id, `by`, `label`, `forced` and `duration_ms`. Takes over the plan's consent. */
struct cable_run *cable_run_start(const struct cable_test *asked, const struct cable_plan *plan,
                                  const struct batch_host *host);

/* For a test that an earlier daemon left with its restoration pending. */
struct cable_run *cable_run_resume(const struct cable_test *stored, const struct batch_host *host);

/* `may_prove`: no other test is proving. `may_restore`: the plant is not about to change. */
void cable_run_tick(struct cable_run *run, const struct batch_host *host, bool may_prove,
                    bool may_restore);

/* Ends the test as inconclusive, and goes on to restore. `why` is a clause. */
void cable_run_cancel(struct cable_run *run, const struct batch_host *host, const char *by,
                      const char *why);

/* Stops waiting for a device on which something is still to be put back. */
void cable_run_give_up(struct cable_run *run, const struct batch_host *host, const char *why);

static inline bool cable_run_is_at_work(const struct cable_run *run)
{
    return run->phase < CABLE_AWAITING_DEVICE;
}

void cable_run_free(struct cable_run *run);
