#include "core/hal/regs/plan.h"

#include <glib.h>
#include <stdlib.h>

#include "core/base/alloc.h"

enum { POLLED, READ_SELDOM, NEVER_READ, LEFT_OUT };

/* A channel's register, at its place in the device. */
struct placed_register {
    uint64_t key;
    const struct hal_register *reg;
    const struct hal_channel_spec *channel;
};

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
    into->strobe |= other->strobe;
    into->idle |= other->idle;
    into->latch |= other->latch;
    into->held_latch |= other->held_latch;
    into->latched |= other->latched;
    into->write_only |= other->write_only;
    into->power_up |= other->power_up;
    into->per_channel |= other->per_channel;
    into->page_select |= other->page_select;
}

static int compare_keys(const void *first, const void *second, void *context)
{
    const struct placed_register *a = first, *b = second;
    (void)context;
    return (a->key > b->key) - (a->key < b->key);
}

/* By key. GLib's sort is stable, so those that share a key stay in the order of their channels. */
static size_t list_registers(const struct hal_device_spec *spec, struct placed_register **listed)
{
    size_t count = 0;
    for (size_t i = 0; i < spec->channel_count; i++)
        count += spec->channels[i].unread ? 0 : spec->channels[i].map->register_count;
    struct placed_register *next = *listed = alloc_zeroed(count, sizeof *next);
    for (size_t i = 0; i < spec->channel_count; i++) {
        const struct hal_channel_spec *channel = &spec->channels[i];
        for (size_t r = 0; r < channel->map->register_count && !channel->unread; r++) {
            const struct hal_register *reg = &channel->map->registers[r];
            *next++ = (struct placed_register){hal_register_key(reg, channel->base), reg, channel};
        }
    }
    g_qsort_with_data(*listed, (int)count, sizeof *next, compare_keys, NULL);
    return count;
}

/* Which part of the plan the register goes to that `list` starts with, and how often it is there.
 */
static int part_of(const struct hal_device_spec *spec, const struct placed_register *list,
                   size_t count, size_t *repeats)
{
    bool polled = false, never_read = true, clears = false;
    for (*repeats = 0; *repeats < count && list[*repeats].key == list->key; ++*repeats) {
        polled |= list[*repeats].reg->polled;
        never_read &= list[*repeats].reg->never_read;
        clears |= list[*repeats].reg->clear_on_read != 0;
    }
    if ((clears && !hal_device_clears(spec)) || (list->reg->bank && spec->access == HAL_READ_ONLY))
        return LEFT_OUT;
    return never_read ? NEVER_READ : polled ? POLLED : READ_SELDOM;
}

static void fill_slot(struct hal_plan *plan, size_t slot, const struct placed_register *list,
                      size_t repeats)
{
    struct hal_register *reg = &plan->registers[slot];
    const struct hal_map *map = list->channel->map;
    *reg = *list->reg;
    for (size_t i = 1; i < repeats; i++)
        merge(reg, list[i].reg);
    if (reg->bank)
        reg->selected_at = hal_register_address(
            &map->registers[map->fields[map->page_select].pieces[0].word], list->channel->base);
    plan->keys[slot] = list->key;
    plan->offsets[slot] = reg->offset = (uint32_t)list->key;
}

struct hal_plan hal_plan_build(const struct hal_device_spec *spec)
{
    struct placed_register *list;
    size_t listed = list_registers(spec, &list), sizes[LEFT_OUT + 1] = {0}, repeats;
    for (size_t i = 0; i < listed; i += repeats)
        sizes[part_of(spec, list + i, listed - i, &repeats)]++;
    struct hal_plan plan = {.polled_count = sizes[POLLED],
                            .read_count = sizes[POLLED] + sizes[READ_SELDOM]};
    plan.count = plan.read_count + sizes[NEVER_READ];
    plan.offsets = alloc_zeroed(plan.count, sizeof *plan.offsets);
    plan.keys = alloc_zeroed(plan.count, sizeof *plan.keys);
    plan.registers = alloc_zeroed(plan.count, sizeof *plan.registers);
    size_t next[] = {0, plan.polled_count, plan.read_count};
    for (size_t i = 0; i < listed; i += repeats) {
        int part = part_of(spec, list + i, listed - i, &repeats);
        if (part != LEFT_OUT)
            fill_slot(&plan, next[part]++, list + i, repeats);
    }
    free(list);
    return plan;
}

void hal_plan_free(struct hal_plan *plan)
{
    free(plan->offsets);
    free(plan->keys);
    free(plan->registers);
}

size_t hal_plan_slot(const struct hal_plan *plan, uint64_t key)
{
    const size_t starts[] = {0, plan->polled_count, plan->read_count, plan->count};
    for (size_t i = 0; i + 1 < COUNT_OF(starts); i++) {
        const uint64_t *found = plan->keys + starts[i];
        for (size_t left = starts[i + 1] - starts[i]; left > 1; left -= left / 2)
            found += found[left / 2] <= key ? left / 2 : 0;
        if (starts[i] < starts[i + 1] && *found == key)
            return (size_t)(found - plan->keys);
    }
    return plan->count;
}

uint32_t *hal_plan_slots(const struct hal_plan *plan, const struct hal_channel_spec *channel)
{
    const struct hal_map *map = channel->map;
    uint32_t *slots = alloc_zeroed(map->register_count, sizeof *slots);
    for (size_t i = 0; i < map->register_count; i++)
        slots[i] =
            (uint32_t)hal_plan_slot(plan, hal_register_key(&map->registers[i], channel->base));
    return slots;
}

bool hal_plan_can_read_all_ones(const struct hal_plan *plan, const struct hal_device_spec *spec)
{
    bool can = plan->polled_count > 0;
    for (size_t slot = 0; slot < plan->polled_count && can; slot++)
        can = plan->registers[slot].per_channel;
    if (!can)
        return false;
    uint32_t *filled = alloc_zeroed(plan->count + 1, sizeof *filled);
    for (size_t c = 0; c < spec->channel_count; c++) { /* also those that are not read */
        const struct hal_channel_spec *channel = &spec->channels[c];
        for (size_t r = 0; r < channel->map->register_count; r++) {
            const struct hal_register *reg = &channel->map->registers[r];
            filled[hal_plan_slot(plan, hal_register_key(reg, channel->base))] |= reg->per_channel;
        }
    }
    for (size_t slot = 0; slot < plan->polled_count && can; slot++)
        can = filled[slot] == hal_ones(plan->registers[slot].bits);
    free(filled);
    return can;
}
