#include "core/hal/regs/core.h"

#include <byteswap.h>
#include <strings.h>

#include "core/base/alloc.h"
#include "core/base/text.h"

extern const struct hal_core hal_intel_sdi, hal_intel_sdi2, hal_lattice_tri_rate,
    hal_xilinx_triple_rate, hal_amd_uhd_sdi, hal_aja_ntv2, hal_generic;

const struct hal_core *const hal_cores[] = {
    &hal_intel_sdi,   &hal_intel_sdi2, &hal_lattice_tri_rate, &hal_xilinx_triple_rate,
    &hal_amd_uhd_sdi, &hal_aja_ntv2,   &hal_generic};
const size_t hal_core_count = COUNT_OF(hal_cores);

static struct names list_names(const char *names[COUNT_OF(hal_cores)])
{
    for (size_t i = 0; i < COUNT_OF(hal_cores); i++)
        names[i] = hal_cores[i]->name;
    return NAMES_N(names, COUNT_OF(hal_cores));
}

const struct hal_core *hal_core_find(const char *name)
{
    const char *names[COUNT_OF(hal_cores)];
    int index = names_find(list_names(names), name);
    return index < 0 ? NULL : hal_cores[index];
}

struct names_hint hal_core_suggest(const char *name)
{
    const char *names[COUNT_OF(hal_cores)];
    return names_suggest(list_names(names), name);
}

static int exact_signal(const struct hal_core *core, const char *name)
{
    int alias = names_find(NAMES_N(core->aliases, core->alias_count), name);
    return alias >= 0 ? (int)core->aliases[alias].signal
                      : names_find(hal_core_signal_names(core), name);
}

int hal_core_signal(const struct hal_core *core, const char *name)
{
    int found = exact_signal(core, name);
    if (found >= 0)
        return found;
    bool tx = strncasecmp(name, "tx.", 3) == 0;
    if (tx || strncasecmp(name, "rx.", 3) == 0) {
        found = exact_signal(core, name + 3);
        return found >= 0 && core->signals[found].side & (tx ? HAL_TX : HAL_RX) ? found : -1;
    }
    char prefixed[64];
    TEXT_SET(prefixed, "tx.%s", name);
    return exact_signal(core, prefixed);
}

uint32_t hal_settings_held_by(const struct hal_core *core, unsigned signal)
{
    const struct hal_signal *row = &core->signals[signal];
    uint32_t settings = row->role == HAL_CONTROL && row->means >= 0 ? HAL_ONE(row->means) : 0;
    for (size_t at = 0; at < core->coded_count && row->role == HAL_CONTROL; at++)
        for (size_t i = 0; i < COUNT_OF(core->coded[at].needs); i++)
            settings |= core->coded[at].needs[i] == signal ? HAL_ONE(core->coded[at].setting) : 0;
    return settings | (signal == core->transmitter.clock_select ? HAL_ONE(HAL_FRACTIONAL) : 0);
}

enum sdi_level hal_level(const struct hal_values *values, unsigned level_b_signal)
{
    static const enum sdi_level levels[SDI_ANSWERS] = {
        [SDI_NO] = SDI_LEVEL_A, [SDI_YES] = SDI_LEVEL_B};
    return levels[hal_flag(values, level_b_signal)];
}

bool hal_get_vpid(const struct hal_values *values, unsigned first, unsigned width, uint32_t *vpid)
{
    uint32_t word = 0;
    for (unsigned low = 0; low < 32; low += width) {
        if (!hal_has(values, first))
            return false;
        word |= values->of[first++] << low;
    }
    *vpid = bswap_32(word);
    return true;
}

void hal_take_vpid(const struct hal_values *values, unsigned valid, unsigned first, unsigned width,
                   unsigned stream, struct reading *reading)
{
    uint32_t vpid;
    bool mapped = hal_has(values, valid) && hal_get_vpid(values, first, width, &vpid);
    reading->details.reads_vpid |= mapped;
    reading->details.has_vpid[stream] = mapped && values->of[valid];
    reading->details.vpid[stream] = reading->details.has_vpid[stream] ? vpid : 0;
}

void hal_set_link(struct hal_settings *settings, enum sdi_standard standard, enum sdi_level level)
{
    if (standard != SDI_STANDARD_UNKNOWN)
        hal_set(settings, HAL_STANDARD, standard);
    if (standard == SDI_3G && level != SDI_LEVEL_NONE)
        hal_set(settings, HAL_LEVEL_3G, level);
}

void hal_show_setting(const struct hal_values *values, unsigned signal, enum hal_setting setting,
                      struct hal_settings *settings)
{
    if (hal_has(values, signal))
        hal_set(settings, setting, values->of[signal]);
}
