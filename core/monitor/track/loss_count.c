#include "core/monitor/track/loss_count.h"

uint64_t loss_count_end(struct loss_count *losses)
{
    uint64_t held = losses->held;
    *losses = (struct loss_count){0};
    return held;
}

uint64_t loss_count_step(struct loss_count *losses, bool was_locked, bool is_locked,
                         uint64_t counted)
{
    bool owed = losses->owed;
    uint64_t held = loss_count_end(losses);
    if (was_locked && is_locked) {
        losses->held = counted;
        return held;
    }
    if (was_locked) {
        losses->owed = held + counted == 0;
        return held + counted + losses->owed;
    }
    losses->owed = owed && !counted && !is_locked;
    return counted - (owed && counted);
}
