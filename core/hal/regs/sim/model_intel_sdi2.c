/* The SDI II core, with the transmit clock switch of its section 5.4.5. */
#include <stdio.h>

#include "core/base/alloc.h"
#include "core/hal/regs/sim/model.h"

enum { UNKNOWN_FORMAT = 0xF };

static void power_up(struct sim_wires *wires)
{
    static const struct sim_setting settings[] = {{"tx_std", 1},           {"tx_enable_crc", 1},
                                                  {"tx_enable_ln", 1},     {"tx_line_f0", 10},
                                                  {"tx_line_f1", 572},     {"tx_vpid_byte1", 0x85},
                                                  {"tx_vpid_byte2", 0x05}, {"tx_vpid_byte3", 0x20},
                                                  {"tx_vpid_byte4", 0x01}, {NULL, 0}};
    sim_wires_set(wires, settings);
    sim_wire_set(wires, "rx_coreclk_is_ntsc_paln", !sim_wire_get(wires, "refclk_is_integer", 1));
    sim_wire_set(wires, "tx_pll_sel", sim_wire_get(wires, "tx.integer_clock", 0));
}

static struct sim_controls sense(struct sim_wires *wires)
{
    bool multi_rate = wires->map->fields[hal_core_signal(wires->map->core, "rx_std")].width > 2;
    return (struct sim_controls){.held = sim_wire_get(wires, "rx_rst", 0),
                                 .searched = (2U << (multi_rate ? SDI_12G : SDI_3G)) - 1};
}

/* The select counts only while a switch is requested. */
static struct sim_tx_controls sense_tx(struct sim_wires *wires)
{
    uint32_t code = sim_wire_get(wires, "tx_std", 1) % 8;
    bool requested = sim_wire_get(wires, "tx_start_reconfig", 0);
    sim_wire_set(wires, "tx_reconfig_done", requested);
    uint32_t vpid = sim_wire_get(wires, "tx_vpid_byte1", 0) |
                    sim_wire_get(wires, "tx_vpid_byte2", 0) << 8 |
                    sim_wire_get(wires, "tx_vpid_byte3", 0) << 16;
    return (struct sim_tx_controls){
        .held = sim_wire_get(wires, "tx_rst", 0),
        .needs_reset = true,
        .clock_fixed = !requested,
        .output = {code < 2 ? SDI_SD + code : SDI_HD + code / 2, code == 2,
                   sim_wire_picks_fractional(wires, "tx_pll_sel"), vpid}};
}

static void drive_tx(const struct sim_transmitter *transmitter, struct sim_wires *wires)
{
    sim_wire_set(wires, "tx_pll_locked", transmitter->locked);
}

static uint32_t format_code(const struct sim_transport *transport)
{
    /* Lines, frames a second, whether progressive, and the code. */
    static const unsigned codes[][4] = {{486, 30, 0, 0x0},  {576, 25, 0, 0x1},  {1080, 30, 0, 0x4},
                                        {1080, 25, 0, 0x5}, {1080, 24, 1, 0x6}, {720, 60, 1, 0x7},
                                        {720, 50, 1, 0x8},  {720, 30, 1, 0x9},  {720, 25, 1, 0xA},
                                        {720, 24, 1, 0xB},  {1080, 30, 1, 0xC}, {1080, 60, 1, 0xC},
                                        {1080, 25, 1, 0xD}, {1080, 50, 1, 0xD}, {1080, 24, 0, 0xE}};
    for (size_t i = 0; i < COUNT_OF(codes); i++)
        if (codes[i][0] == transport->height && codes[i][1] == transport->rate &&
            codes[i][2] == transport->progressive)
            return codes[i][3];
    return UNKNOWN_FORMAT;
}

static void drive_vpid(struct sim_wires *wires, const char *suffix, uint32_t vpid, bool valid)
{
    char name[32];
    for (unsigned byte = 0; byte < 4; byte++) {
        snprintf(name, sizeof name, "rx_vpid_byte%u%s", byte + 1, suffix);
        sim_wire_set(wires, name, vpid >> 8 * byte & 0xFF);
    }
    snprintf(name, sizeof name, "rx_vpid_valid%s", suffix);
    sim_wire_set(wires, name, valid);
}

static void drive(const struct sim_receiver *receiver, struct sim_wires *wires, int64_t now_ns)
{
    static const char *const crc[] = {"rx_crc_error_y", "rx_crc_error_c", "rx_crc_error_y_b",
                                      "rx_crc_error_c_b"};
    static const uint32_t codes[SDI_STANDARDS] = {
        [SDI_HD] = 1, [SDI_3G] = 3, [SDI_6G] = 5, [SDI_12G] = 7};
    const struct sim_transport *tuned = &receiver->tuned;
    bool searching = receiver->lock == HAL_LOCK_NONE, locked = receiver->lock == HAL_LOCK_FULL;
    sim_wire_set(wires, "rx_align_locked", !searching);
    sim_wire_set(wires, "rx_trs_locked", !searching);
    sim_wire_set(wires, "rx_frame_locked", locked);
    sim_wire_set(wires, "rx_std",
                 searching ? sim_search_position(now_ns, 4)
                           : codes[tuned->standard] - tuned->level_b);
    sim_wire_set(wires, "rx_sdi_start_reconfig", searching && sim_search_position(now_ns, 3) == 0);
    sim_wire_set(wires, "rx_format", locked ? format_code(tuned) : UNKNOWN_FORMAT);
    /* The guide says only that the answer is wrong if the core is misinformed of its clock. */
    bool misinformed = sim_wire_get(wires, "rx_coreclk_is_ntsc_paln", 0) &&
                       sim_wire_get(wires, "refclk_is_integer", 1);
    sim_wire_set(wires, "rx_clkout_is_ntsc_paln",
                 (tuned->fractional && tuned->standard != SDI_SD) != misinformed);
    drive_vpid(wires, "", receiver->vpid, receiver->vpid_valid);
    drive_vpid(wires, "_b", sim_vpid_b(receiver), sim_vpid_b(receiver));
    sim_wire_set(wires, "rx_vpid_checksum_error", receiver->vpid_damaged);
    sim_wire_spread_crc(wires, crc, receiver);
}

const struct sim_model sim_intel_sdi2 = {power_up, sense, sense_tx, drive, drive_tx, false};
