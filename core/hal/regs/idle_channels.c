#include "core/hal/regs/idle_channels.h"

#include <stdlib.h>
#include <string.h>

#include "core/base/alloc.h"

#define NOBODY UINT32_MAX
#define SEVERAL (UINT32_MAX - 1)

void hal_idle_init(struct hal_idle *idle, const struct hal_plan *plan, const struct hal_port *ports,
                   size_t channel_count)
{
    hal_idle_free(idle);
    uint32_t *owners = alloc_zeroed(plan->count + 1, sizeof *owners);
    memset(owners, 0xFF, (plan->count + 1) * sizeof *owners);
    for (size_t channel = 0; channel < channel_count; channel++) {
        for (size_t i = 0; i < ports[channel].map->register_count; i++) {
            uint32_t *owner = &owners[ports[channel].slots[i]];
            *owner = *owner == NOBODY ? (uint32_t)channel : SEVERAL;
        }
    }
    *idle = (struct hal_idle){channel_count, alloc_zeroed(channel_count + 1, sizeof(bool)), owners};
}

void hal_idle_free(struct hal_idle *idle)
{
    free(idle->is_idle);
    free(idle->owners);
}

void hal_idle_allow(struct hal_idle *idle, const struct hal_port *port, size_t channel)
{
    uint32_t counted = 0;
    for (size_t i = 0; i < port->map->register_count; i++)
        counted |= port->words[i] &
                   (port->map->registers[i].clear_on_read | port->map->registers[i].cleared);
    idle->is_idle[channel] = port->quiet && !counted;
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

void hal_idle_wake_changed(struct hal_idle *idle, const struct hal_plan *plan,
                           const uint32_t *before, const uint32_t *now, size_t count)
{
    bool all = false;
    for (size_t slot = 0; slot < count; slot++) {
        uint32_t change = before[slot] ^ now[slot];
        if (!change || !(change & plan->registers[slot].decoded || now[slot] == UINT32_MAX))
            continue;
        if (idle->owners[slot] < idle->channel_count)
            idle->is_idle[idle->owners[slot]] = false;
        else
            all = true;
    }
    if (all)
        hal_idle_wake_all(idle);
}
