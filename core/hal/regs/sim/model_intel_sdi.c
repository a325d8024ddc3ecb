/* The UG-SDI1005 core, built for one link and three rates. */
#include "core/base/alloc.h"
#include "core/hal/regs/sim/model.h"

enum { SD_FORMAT = 8 };

static void power_up(struct sim_wires *wires)
{
    static const struct sim_setting settings[] = {{"enable_sd_search", 1}, {"enable_hd_search", 1},
                                                  {"enable_3g_search", 1}, {"refclk_rate", 1},
                                                  {"tx_std", 1},           {"enable_crc", 1},
                                                  {"enable_ln", 1},        {NULL, 0}};
    sim_wires_set(wires, settings);
    sim_wire_set(wires, "tx_refclk_sel", sim_wire_get(wires, "tx.integer_clock", 0));
}

static struct sim_controls sense(struct sim_wires *wires)
{
    return (struct sim_controls){.held = sim_wire_get(wires, "rst_rx", 0) ||
                                         sim_wire_get(wires, "gxb_powerdown", 0),
                                 .searched = sim_wire_get(wires, "enable_sd_search", 1) << SDI_SD |
                                             sim_wire_get(wires, "enable_hd_search", 1) << SDI_HD |
                                             sim_wire_get(wires, "enable_3g_search", 1) << SDI_3G};
}

static struct sim_tx_controls sense_tx(struct sim_wires *wires)
{
    uint32_t code = sim_wire_get(wires, "tx_std", 1);
    return (struct sim_tx_controls){
        .held = sim_wire_get(wires, "rst_tx", 0) || sim_wire_get(wires, "gxb_powerdown", 0),
        .needs_reset = true,
        .output = {code < 2 ? SDI_SD + code : SDI_3G, code == 2,
                   sim_wire_picks_fractional(wires, "tx_refclk_sel"), 0}};
}

static void drive_tx(const struct sim_transmitter *transmitter, struct sim_wires *wires)
{
    sim_wire_set(wires, "tx_status", transmitter->locked);
}

static uint32_t video_format(const struct sim_transport *transport)
{
    /* In hundredths of a hertz, by code. */
    static const unsigned rates[] = {2397, 2400, 2500, 2997, 3000, 5000, 5994, 6000};
    bool by_field = transport->height == 1080 && !transport->progressive && transport->rate > 24;
    unsigned rate = (transport->rate << by_field) * 100000 / (transport->fractional ? 1001 : 1000);
    uint32_t code = 0, family = transport->height == 1035 ? 3 : 1 + (transport->height == 720);
    while (code < COUNT_OF(rates) && rates[code] != rate)
        code++;
    return family << 5 | (uint32_t)transport->progressive << 4 | code;
}

static void drive(const struct sim_receiver *receiver, struct sim_wires *wires, int64_t now_ns)
{
    static const char *const crc[] = {"crc_error_y[0]", "crc_error_c[0]", "crc_error_y[1]",
                                      "crc_error_c[1]"};
    static const char *const level_b_crc[] = {"crc_error_y[1]", "crc_error_c[1]", "crc_error_y[0]",
                                              "crc_error_c[0]"};
    const struct sim_transport *tuned = &receiver->tuned;
    bool searching = receiver->lock == HAL_LOCK_NONE, sd = tuned->standard == SDI_SD;
    uint32_t rubbish = sim_search_position(now_ns, 251);
    sim_wire_set(wires, "rx_status[0]", sd && !searching ? 1 : rubbish & 1);
    sim_wire_set(wires, "rx_status[1]", receiver->controls.held || (searching && rubbish % 3 == 0));
    sim_wire_set(wires, "rx_status[2]", !searching);
    sim_wire_set(wires, "rx_status[3]", !searching);
    sim_wire_set(wires, "rx_status[4]", receiver->lock == HAL_LOCK_FULL);
    uint32_t standard = tuned->standard == SDI_3G ? 3U - tuned->level_b : !sd;
    sim_wire_set(wires, "rx_std", searching ? rubbish : standard);
    sim_wire_set(wires, "sdi_start_reconfig", searching && rubbish % 3 == 0);
    if (receiver->lock == HAL_LOCK_FULL)
        sim_wire_set(wires, "rx_video_format", sd ? SD_FORMAT : video_format(tuned));
    else
        sim_wire_set(wires, "rx_video_format", 0);
    sim_wire_spread_crc(wires, tuned->level_b && !searching ? level_b_crc : crc, receiver);
    sim_wire_pulse(wires, "xyz_error", receiver->counts[COUNTER_EDH]);
}

const struct sim_model sim_intel_sdi = {power_up, sense, sense_tx, drive, drive_tx, false};
