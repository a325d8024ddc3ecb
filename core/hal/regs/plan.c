#include "core/hal/regs/plan.h"

#include <stdlib.h>

#include "core/base/alloc.h"

static int compare_offsets(const void *a, const void *b)
{
    uint32_t first = *(const uint32_t *)a, second = *(const uint32_t *)b;
    return (first > second) - (first < second);
}

_Static_assert(offsetof(struct hal_register, offset) == 0, "registers sort by their first member");

static int rank(const struct hal_register *reg)
{
    return reg->polled ? 0 : 1 + reg->never_read;
}

static int compare_polled_first(const void *a, const void *b)
{
    int order = rank(a) - rank(b);
    return order ? order : compare_offsets(a, b);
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

static size_t list_registers(const struct hal_device_spec *spec, struct hal_register **list)
{
    size_t count = 0;
    for (size_t c = 0; c < spec->channel_count; c++)
        count += spec->channels[c].unread ? 0 : spec->channels[c].map->register_count;
    struct hal_register *next = *list = alloc_zeroed(count, sizeof *next);
    for (size_t c = 0; c < spec->channel_count; c++) {
        const struct hal_channel_spec *channel = &spec->channels[c];
        for (size_t r = 0; r < channel->map->register_count && !channel->unread; r++, next++) {
            *next = channel->map->registers[r];
            next->offset = hal_register_address(next, channel->base);
        }
    }
    qsort(*list, count, sizeof *next, compare_offsets);
    return count;
}

struct hal_plan hal_plan_build(const struct hal_device_spec *spec)
{
    struct hal_plan plan = {0};
    size_t listed = list_registers(spec, &plan.registers);
    for (size_t i = 0; i < listed;) {
        struct hal_register reg = plan.registers[i++];
        while (i < listed && plan.registers[i].offset == reg.offset)
            merge(&reg, &plan.registers[i++]);
        if (reg.clear_on_read && spec->access == HAL_READ_ONLY)
            continue;
        plan.registers[plan.count++] = reg;
        plan.polled_count += reg.polled;
        plan.read_count += !reg.never_read;
    }
    qsort(plan.registers, plan.count, sizeof *plan.registers, compare_polled_first);
    plan.offsets = alloc_zeroed(plan.count, sizeof *plan.offsets);
    for (size_t i = 0; i < plan.count; i++)
        plan.offsets[i] = plan.registers[i].offset;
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
        const uint32_t *found = bsearch(&offset, plan->offsets + starts[i],
                                        starts[i + 1] - starts[i], sizeof offset, compare_offsets);
        if (found)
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
