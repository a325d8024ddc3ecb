#include "core/hal/regs/commands/planning.h"

const struct hal_step *plan_assert(const struct planning *planning, const unsigned *signals)
{
    struct hal_step *step = hal_procedure_add(planning->procedure, HAL_BEGIN, "assert the reset");
    step->hold_ms = HAL_RESET_HOLD_MS;
    for (; *signals != HAL_NO_CONTROL; signals++)
        hal_step_put(step, planning->values, *signals,
                     !(planning->core->signals[*signals].traits & HAL_ACTIVE_LOW));
    return step;
}

void plan_release(const struct planning *planning, const struct hal_step *asserted)
{
    struct hal_step *step = hal_procedure_end(planning->procedure, asserted, "release the reset");
    for (size_t i = 0; i < asserted->count; i++)
        hal_step_put(step, planning->values, asserted->assignments[i].signal,
                     !asserted->assignments[i].value);
}
