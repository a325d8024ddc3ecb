/* A cable and the receiver at its end, as far as all cores are alike: it searches, locks to a rate
 * and then to a format, takes errors and loses lock, each at its own time between polls.
 *
 * Ownership: a plain struct. Threading: one thread. */
#pragma once

#include "core/hal/regs/sim/scenario.h"
#include "core/model/reading.h"

#define SIM_NEVER INT64_MAX

struct sim_controls {
    bool held;
    unsigned searched;  /* bit 1 << sdi_standard for each rate that it can lock to */
    bool keeps_lock;    /* to a rate that it no longer searches */
    unsigned mistuning; /* how far its equalisers are from the best for a long cable */
    bool looped;        /* it takes `loop` in place of its cable */
    struct sim_signal loop;
};

struct sim_receiver {
    struct sim_controls controls;

    /* What the model reads. It takes the counts by zeroing them. */
    enum hal_lock lock;
    struct sim_transport tuned;
    uint32_t vpid; /* stale for some frames after a change */
    bool vpid_valid;
    bool vpid_damaged;
    uint32_t counts[COUNTERS];

    struct sim_signal usual;
    struct sim_signal signal; /* on the cable */
    struct sim_signal tuned_signal;
    bool unplugged;
    int64_t lost_ns;
    int64_t marginal_until_ns, long_until_ns;
    int64_t lock_due_ns, vpid_due_ns, plug_due_ns, error_due_ns, long_due_ns, mend_due_ns;
    uint32_t random;
};

/* It starts locked, as a board does that was running before the daemon. */
void sim_receiver_init(struct sim_receiver *receiver, struct sim_signal signal,
                       struct sim_controls controls, uint32_t seed, int64_t now_ns);

/* Returns whether anything happened. Call it up to `now_ns` before either of the two below. */
bool sim_receiver_advance(struct sim_receiver *receiver, int64_t now_ns);
void sim_receiver_control(struct sim_receiver *receiver, struct sim_controls controls,
                          int64_t now_ns);
/* Changes what is on its cable. */
void sim_receiver_feed(struct sim_receiver *receiver, struct sim_signal signal, int64_t now_ns);

void sim_receiver_inject(struct sim_receiver *receiver, const struct sim_fault *fault,
                         int64_t now_ns);

/* Whether anything reaches its input. */
bool sim_receiver_has_carrier(const struct sim_receiver *receiver);

/* Which of `count` rates a searching core is trying. */
unsigned sim_search_position(int64_t now_ns, unsigned count);
