/* A receiver that a map describes wholly, with that map's format codes. */
#include <byteswap.h>

#include "core/hal/regs/sim/model.h"

static void power_up(struct sim_wires *wires)
{
    static const struct sim_setting settings[] = {
        {"enabled", 1}, {"reset", 0}, {"powered_down", 0}, {"transceiver_failed", 0}, {"black", 0},
        {"frozen", 0},  {NULL, 0}};
    sim_wires_set(wires, settings);
}

static struct sim_controls sense(struct sim_wires *wires)
{
    return (struct sim_controls){.held = sim_wire_get(wires, "reset", 0),
                                 .searched = (2U << SDI_12G) - 1};
}

/* For a format that the map does not list, a code that it does not list either. */
static uint32_t code_of(const struct hal_map *map, const struct sdi_format *format, bool level_b)
{
    const struct hal_format_code *best = NULL;
    for (size_t i = 0; i < map->format_code_count; i++) {
        const struct hal_format_code *row = &map->format_codes[i];
        if (row->format == format && (!best || (row->link.level == SDI_LEVEL_B) == level_b))
            best = row;
    }
    uint32_t unlisted = 0;
    while (!best && hal_map_format(map, unlisted))
        unlisted++;
    return best ? best->code : unlisted;
}

static void pulse_errors(const struct sim_receiver *receiver, struct sim_wires *wires)
{
    uint32_t crc = receiver->counts[COUNTER_CRC];
    uint32_t on_stream_b = receiver->tuned.level_b && receiver->lock != HAL_LOCK_NONE ? crc / 2 : 0;
    sim_wire_pulse(wires, "crc_errors", crc);
    sim_wire_pulse(wires, "crc_a_errors", crc - on_stream_b);
    sim_wire_pulse(wires, "crc_b_errors", on_stream_b);
    sim_wire_spread_crc(
        wires, (const char *[]){"crc_y_errors", "crc_c_errors", "crc_b_y_errors", "crc_b_c_errors"},
        receiver);
    sim_wire_pulse(wires, "edh_errors", receiver->counts[COUNTER_EDH]);
    sim_wire_pulse(wires, "realignments", receiver->counts[COUNTER_REALIGNMENTS]);
}

static void drive(const struct sim_receiver *receiver, struct sim_wires *wires, int64_t now_ns)
{
    (void)now_ns;
    bool rate = receiver->lock != HAL_LOCK_NONE, full = receiver->lock == HAL_LOCK_FULL;
    bool level_b = rate && receiver->tuned.level_b;
    const struct sim_setting settings[] = {
        {"locked", full},
        {"rate_locked", rate},
        {"pll_locked", rate},
        {"aligned", rate},
        {"trs_locked", rate},
        {"frame_locked", full},
        {"link_b_locked", full},
        {"links_aligned", full},
        {"level_b", level_b},
        {"format_code", code_of(wires->map, full ? receiver->tuned_signal.format : NULL, level_b)},
        {"vpid_valid", receiver->vpid_valid},
        {"vpid", receiver->vpid_valid ? bswap_32(receiver->vpid) : 0},
        {"vpid_b_valid", sim_vpid_b(receiver) != 0},
        {"vpid_b", bswap_32(sim_vpid_b(receiver))},
        {"vpid_checksum_error", receiver->vpid_damaged},
        {"vpid_parity_error", 0},
        {"vpid_line_ok", 1},
        {NULL, 0}};
    sim_wires_set(wires, settings);
    pulse_errors(receiver, wires);
}

const struct sim_model sim_generic = {power_up, sense, NULL, drive, NULL, false};
