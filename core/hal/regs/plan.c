#include "core/hal/regs/plan.h"

#include <stdlib.h>

#include "core/base/alloc.h"

/* A channel's register, at its place in the device. */
struct placed_register {
    uint32_t offset;
    const struct hal_register *reg;
};

static int rank(const struct hal_register *reg)
{
    return reg->polled ? 0 : 1 + reg->never_read;
}

static void merge(struct hal_register *into, const struct hal_register *other)
{
    into->polled |= other->polled;
    into->never_read &= other->never_read;
    into->named |= other->named;
    into->decoded |= other->decoded;
    into->control |= other->control;
    into->sticky |= other->sticky;
    into->cleared |= other->cleared;
    into->clear_on_read |= other->clear_on_read;
}

static int compare_offsets(const void *a, const void *b)
{
    uint32_t first = ((const struct placed_register *)a)->offset;
    uint32_t second = ((const struct placed_register *)b)->offset;
    return (first > second) - (first < second);
}

/* By offset. Channels mostly come in order, so an insertion sort is linear until they do not. */
static size_t list_registers(const struct hal_device_spec *spec, struct placed_register **listed)
{
    size_t count = 0;
    for (size_t c = 0; c < spec->channel_count; c++)
        count += spec->channels[c].unread ? 0 : spec->channels[c].map->register_count;
    struct placed_register *list = *listed = alloc_zeroed(count, sizeof *list);
    size_t moves_left = count * HAL_MAX_REGISTERS, filled = 0;
    for (size_t c = 0; c < spec->channel_count; c++) {
        const struct hal_channel_spec *channel = &spec->channels[c];
        for (size_t r = 0; r < channel->map->register_count && !channel->unread; r++) {
            const struct hal_register *reg = &channel->map->registers[r];
            uint32_t offset = hal_register_address(reg, channel->base);
            size_t at = filled++;
            for (; at && moves_left && list[at - 1].offset > offset; at--, moves_left--)
                list[at] = list[at - 1];
            list[at] = (struct placed_register){offset, reg};
        }
    }
    if (!moves_left)
        qsort(list, count, sizeof *list, compare_offsets);
    return count;
}

struct hal_plan hal_plan_build(const struct hal_device_spec *spec)
{
    struct placed_register *list;
    size_t listed = list_registers(spec, &list);
    struct hal_plan plan = {.offsets = alloc_zeroed(listed, sizeof *plan.offsets),
                            .registers = alloc_zeroed(listed, sizeof *plan.registers)};
    size_t *ends[] = {&plan.polled_count, &plan.read_count, &plan.count}, count = 0;
    for (int wanted = 0; wanted < (int)COUNT_OF(ends); wanted++) {
        for (size_t i = 0; i < listed;) {
            struct hal_register reg = *list[i].reg;
            reg.offset = list[i++].offset;
            while (i < listed && list[i].offset == reg.offset)
                merge(&reg, list[i++].reg);
            if (rank(&reg) != wanted || (reg.clear_on_read && spec->access == HAL_READ_ONLY))
                continue;
            plan.offsets[count] = reg.offset;
            plan.registers[count++] = reg;
        }
        *ends[wanted] = count;
    }
    free(list);
    return plan;
}

void hal_plan_free(struct hal_plan *plan)
{
    free(plan->offsets);
    free(plan->registers);
}

size_t hal_plan_slot(const struct hal_plan *plan, uint32_t offset)
{
    const size_t starts[] = {0, plan->polled_count, plan->read_count, plan->count};
    for (size_t i = 0; i + 1 < COUNT_OF(starts); i++) {
        const uint32_t *found = plan->offsets + starts[i];
        for (size_t left = starts[i + 1] - starts[i]; left > 1; left -= left / 2)
            found += found[left / 2] <= offset ? left / 2 : 0;
        if (starts[i] < starts[i + 1] && *found == offset)
            return (size_t)(found - plan->offsets);
    }
    return plan->count;
}

uint32_t *hal_plan_slots(const struct hal_plan *plan, const struct hal_channel_spec *channel)
{
    const struct hal_map *map = channel->map;
    uint32_t *slots = alloc_zeroed(map->register_count, sizeof *slots);
    for (size_t i = 0; i < map->register_count; i++)
        slots[i] =
            (uint32_t)hal_plan_slot(plan, hal_register_address(&map->registers[i], channel->base));
    return slots;
}
