#include "core/hal/regs/sim/model.h"

#include <assert.h>

static const struct hal_field *field_of(const struct sim_wires *wires, const char *name)
{
    int signal = hal_core_signal(wires->map->core, name);
    assert(signal >= 0);
    return &wires->map->fields[signal];
}

void sim_wire_set(struct sim_wires *wires, const char *name, uint32_t value)
{
    hal_field_put(field_of(wires, name), value, wires->words);
}

uint32_t sim_wire_get(const struct sim_wires *wires, const char *name, uint32_t otherwise)
{
    const struct hal_field *field = field_of(wires, name);
    if (field->is_constant)
        return field->number;
    return field->piece_count ? (uint32_t)hal_field_get(field, wires->words) : otherwise;
}

void sim_field_pulse(struct sim_wires *wires, const struct hal_field *field, uint32_t count)
{
    uint64_t value = hal_field_get(field, wires->words), limit = hal_field_limit(field);
    if (field->kind == HAL_WRAP)
        value += count;
    else if (field->kind == HAL_SATURATE || field->kind == HAL_CLEAR_ON_READ)
        value = count > limit - value ? limit : value + count;
    else if (field->kind == HAL_STICKY)
        value |= count != 0;
    else
        value = 0;
    hal_field_put(field, value, wires->words);
}

void sim_wire_pulse(struct sim_wires *wires, const char *name, uint32_t count)
{
    sim_field_pulse(wires, field_of(wires, name), count);
}

void sim_wire_spread_crc(struct sim_wires *wires, const char *const names[4],
                         const struct sim_receiver *receiver)
{
    uint32_t used = receiver->tuned.level_b && receiver->lock != HAL_LOCK_NONE ? 4 : 2;
    for (uint32_t i = 0; i < 4; i++)
        sim_wire_pulse(wires, names[i],
                       i < used ? (receiver->counts[COUNTER_CRC] + used - 1 - i) / used : 0);
}

bool sim_wire_picks_fractional(const struct sim_wires *wires, const char *select)
{
    return sim_wire_get(wires, select, 0) == sim_wire_get(wires, "tx.fractional_clock", UINT32_MAX);
}

void sim_wires_set(struct sim_wires *wires, const struct sim_setting *settings)
{
    for (; settings->name; settings++)
        sim_wire_set(wires, settings->name, settings->value);
}
