/* Who a procedure would disturb, and whether that takes force.
 *
 * Ownership: the caller frees an impact's queue. Threading: pure functions, so a dry run on any
 * thread gets the same answer as the command. */
#pragma once

#include "core/base/queue.h"
#include "core/monitor/plant.h"

struct affected {
    size_t channel; /* in the plant */
    enum hal_side sides;
    const char *effect;
    bool protected;
};

struct impact {
    struct queue affected;     /* its own channel first; empty if it disturbs none */
    bool on_air;               /* one of them is protected */
    char refusal[DETAIL_SIZE]; /* why it must be forced; empty if it need not */
    uint32_t digest; /* of who is disturbed, on which sides, and whether on air; never 0 */
};

#define IMPACT_CHANGED_TEXT "whom it disturbs has changed since the review"

struct status_source {
    const struct channel_status *(*of)(const void *context, size_t channel);
    const void *context;
};

struct impact impact_assess(const struct plant *plant, size_t channel,
                            const struct hal_procedure *procedure, struct status_source statuses);

static inline bool impact_is_as_reviewed(const struct impact *impact,
                                         const struct hal_request *request)
{
    return !request->reviewed || request->reviewed == impact->digest;
}

/* Whether two channels of a device have a control or a PLL in common, and so must run one at a
 * time. */
bool impact_is_shared(const struct watched_channel *a, const struct watched_channel *b);
