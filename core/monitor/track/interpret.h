/* The tracker's first stage: what a reading means for a channel's status.
 *
 * Ownership and threading: plain values and a pure function. */
#pragma once

#include "core/base/moment.h"
#include "core/model/channel.h"

/* A VPID lags the signal by some frames, both in coming and in going. */
#define VPID_SETTLE_NS (300 * NS_PER_MS)

/* What the next interpretation needs of this one, beside the status. */
struct lock_state {
    enum hal_lock lock;
    int64_t since_ns;
    bool vpid_doubted;
    int64_t vpid_doubted_since_ns;
};

/* What is known of a channel that no reading shows. */
struct channel_context {
    const struct channel_setup *setup;
    unsigned maintenance; /* the sides on which a command is at work */
    bit_set faults;
};

struct interpretation {
    struct channel_status status; /* its totals are still those of before */
    struct lock_state lock;
    bool unsettled; /* time alone may change it */
};

struct interpretation interpret(const struct channel_status *before, struct lock_state lock_before,
                                const struct reading *reading, struct channel_context context,
                                struct moment now);

/* Whether the signal in a status is what its `expect` asks for. */
enum sdi_answer interpret_expectation(const struct channel_status *status);
