#include "core/hal/regs/bus/bus.h"

void hal_channel_signals(const struct hal_channel_spec *spec, bool mapped[HAL_MAX_SIGNALS])
{
    const struct hal_map *map = spec->map;
    for (size_t i = 0; i < HAL_MAX_SIGNALS; i++)
        mapped[i] = map->mapped[i] && map->core->signals[i].side & hal_channel_sides(spec);
}

uint64_t hal_device_extent(const struct hal_device_spec *spec)
{
    uint64_t extent = 0;
    for (size_t i = 0; i < spec->channel_count; i++) {
        uint64_t end = hal_map_extent(spec->channels[i].map, spec->channels[i].base);
        extent = end > extent && !spec->channels[i].unread ? end : extent;
    }
    return extent;
}

unsigned hal_register_bytes(const struct hal_device_spec *spec)
{
    for (size_t i = 0; i < spec->channel_count; i++)
        if (spec->channels[i].map != &hal_no_map)
            return spec->channels[i].map->register_bits / 8;
    return sizeof(uint32_t);
}
