#include "core/hal/regs/procedure.h"

#include <assert.h>
#include <byteswap.h>
#include <stdarg.h>
#include <stdio.h>

#include "core/hal/regs/board_signals.h"
#include "core/hal/regs/map/field.h"

struct hal_step *hal_procedure_add(struct hal_procedure *procedure, enum hal_step_kind kind,
                                   const char *name)
{
    assert(procedure->count < HAL_MAX_STEPS);
    struct hal_step *step = &procedure->steps[procedure->count++];
    *step = (struct hal_step){.name = name, .kind = kind};
    return step;
}

struct hal_step *hal_procedure_end(struct hal_procedure *procedure,
                                   const struct hal_step *beginning, const char *name)
{
    struct hal_step *step = hal_procedure_add(procedure, HAL_END, name);
    step->begun_by = (size_t)(beginning - procedure->steps);
    return step;
}

void hal_procedure_refuse(struct hal_procedure *procedure, const char *format, ...)
{
    va_list arguments;
    va_start(arguments, format);
    if (!procedure->refusal[0])
        vsnprintf(procedure->refusal, sizeof procedure->refusal, format, arguments);
    va_end(arguments);
}

static void assign(struct hal_step *step, const struct hal_values *values,
                   struct hal_assignment assignment)
{
    assert(step->count < HAL_MAX_ASSIGNMENTS);
    if (assignment.signal != HAL_NO_CONTROL && hal_has(values, assignment.signal))
        step->assignments[step->count++] = assignment;
}

void hal_step_put(struct hal_step *step, const struct hal_values *values, unsigned signal,
                  uint32_t value)
{
    assign(step, values, (struct hal_assignment){signal, value, value});
}

void hal_step_change(struct hal_step *step, const struct hal_values *values, unsigned signal,
                     uint32_t value)
{
    assign(step, values, (struct hal_assignment){signal, value, values->of[signal]});
}

void hal_step_replace(struct hal_step *step, const struct hal_values *values, unsigned signal,
                      uint32_t value, uint32_t old_value)
{
    assign(step, values, (struct hal_assignment){signal, value, old_value});
}

void hal_step_wait(struct hal_step *step, const struct hal_values *values, unsigned signal,
                   uint32_t value)
{
    if (signal != HAL_NO_CONTROL && hal_has(values, signal))
        step->waits[step->waits[0].signal != HAL_NO_CONTROL] = (struct hal_wait){signal, value};
}

void hal_step_change_vpid(struct hal_step *step, const struct hal_values *values, unsigned first,
                          unsigned width, uint32_t vpid)
{
    for (unsigned low = 0; low < 32; low += width)
        hal_step_change(step, values, first++, bswap_32(vpid) >> low & hal_ones(width));
}

bool hal_step_changes_nothing(const struct hal_step *step)
{
    for (size_t i = 0; i < step->count; i++)
        if (step->assignments[i].value != step->assignments[i].old_value)
            return false;
    return !step->irreversible;
}
