#include "core/hal/regs/idle_channels.h"

#include <stdlib.h>
#include <string.h>

#include "core/base/alloc.h"

void hal_idle_init(struct hal_idle *idle, const struct hal_plan *plan, const struct hal_port *ports,
                   size_t channel_count)
{
    hal_idle_free(idle);
    struct hal_readers *readers = alloc_zeroed(plan->count + 1, sizeof *readers);
    for (uint32_t channel = 0; channel < channel_count; channel++) {
        for (size_t i = 0; i < ports[channel].map->register_count; i++) {
            struct hal_readers *these = &readers[ports[channel].slots[i]];
            *these = (struct hal_readers){these->end ? these->first : channel, channel + 1};
        }
    }
    *idle = (struct hal_idle){channel_count, alloc_zeroed(channel_count + 1, sizeof(bool)),
                              alloc_zeroed(channel_count + 1, sizeof(bool)), readers};
}

void hal_idle_free(struct hal_idle *idle)
{
    free(idle->is_idle);
    free(idle->is_behind);
    free(idle->readers);
}

void hal_idle_allow(struct hal_idle *idle, const struct hal_port *port, size_t channel,
                    bool complete)
{
    uint32_t counted = 0;
    for (size_t i = 0; i < port->map->register_count; i++)
        counted |= port->words[i] &
                   (port->map->registers[i].clear_on_read | port->map->registers[i].cleared);
    idle->is_idle[channel] = port->quiet && !counted;
    idle->is_behind[channel] = !complete || port->map->extras.measurement_count || port->content;
}

size_t hal_idle_next_awake(const struct hal_idle *idle, size_t from)
{
    const bool *awake = memchr(idle->is_idle + from, false, idle->channel_count - from);
    return awake ? (size_t)(awake - idle->is_idle) : idle->channel_count;
}

void hal_idle_wake_all(struct hal_idle *idle)
{
    memset(idle->is_idle, 0, idle->channel_count * sizeof *idle->is_idle);
}

static void wake_readers(struct hal_idle *idle, size_t slot)
{
    struct hal_readers readers = idle->readers[slot];
    memset(idle->is_idle + readers.first, 0, (readers.end - readers.first) * sizeof(bool));
}

void hal_idle_wake_for_complete(struct hal_idle *idle, const uint32_t *before, const uint32_t *now,
                                size_t count)
{
    for (size_t channel = 0; channel < idle->channel_count; channel++)
        idle->is_idle[channel] &= !idle->is_behind[channel];
    for (size_t slot = 0; slot < count; slot++)
        if (before[slot] != now[slot])
            wake_readers(idle, slot);
}

void hal_idle_wake_changed(struct hal_idle *idle, const struct hal_plan *plan,
                           const uint32_t *before, const uint32_t *now, size_t count)
{
    for (size_t slot = 0; slot < count; slot++) {
        if (before[slot] == now[slot])
            continue;
        const struct hal_register *reg = &plan->registers[slot];
        if ((before[slot] ^ now[slot]) & reg->decoded || now[slot] == hal_ones(reg->bits))
            wake_readers(idle, slot);
    }
}
