/* The Lattice Tri-Rate PHY, with the SERDES flags and the pattern generator of its sample design.
 */
#include "core/base/alloc.h"
#include "core/hal/regs/sim/model.h"

static void power_up(struct sim_wires *wires)
{
    static const struct sim_setting settings[] = {{"rstn", 1},       {"rx_rate", 7},
                                                  {"hd_sdn_in", 1},  {"vpid1_in", SIM_USUAL_VPID},
                                                  {"pg_std_num", 5}, {NULL, 0}};
    sim_wires_set(wires, settings);
    sim_wire_set(wires, "tx_refclk_sel", sim_wire_get(wires, "tx.integer_clock", 0));
}

static struct sim_controls sense(struct sim_wires *wires)
{
    return (struct sim_controls){.held = !sim_wire_get(wires, "rstn", 1),
                                 .searched = sim_wire_get(wires, "rx_rate", 7) << SDI_SD,
                                 .keeps_lock = true};
}

static struct sim_tx_controls sense_tx(struct sim_wires *wires)
{
    bool hd = sim_wire_get(wires, "hd_sdn_in", 1);
    bool three_g = sim_wire_get(wires, "tg_hdn_in", 0) || sim_wire_get(wires, "lb_lan_in", 0);
    bool past_pll = !hd && sim_wire_get(wires, "txd_ldr_en", 0);
    return (struct sim_tx_controls){
        .held = !sim_wire_get(wires, "rstn", 1),
        .output = {hd ? SDI_HD + three_g : SDI_SD, sim_wire_get(wires, "lb_lan_in", 0),
                   !past_pll && sim_wire_picks_fractional(wires, "tx_refclk_sel"),
                   sim_wire_get(wires, "vpid1_in", 0)}};
}

static void drive_tx(const struct sim_transmitter *transmitter, struct sim_wires *wires)
{
    sim_wire_set(wires, "pll_lol", !transmitter->locked);
}

/* It takes a segmented frame for a progressive one. */
static uint32_t frame_format(const struct sim_receiver *receiver)
{
    /* Frames a second, by code; 4 and 5 are the interlaced ones. */
    static const unsigned rates[] = {0, 24, 25, 30, 25, 30, 50, 60};
    const struct sim_transport *tuned = &receiver->tuned;
    bool progressive = tuned->progressive || receiver->tuned_signal.format->scan == SDI_PSF;
    for (uint32_t code = 1; code < COUNT_OF(rates); code++)
        if (rates[code] == tuned->rate && (code / 2 != 2) == progressive)
            return code;
    return 0;
}

static void drive(const struct sim_receiver *receiver, struct sim_wires *wires, int64_t now_ns)
{
    static const char *const crc[] = {"y1_crc_error", "c1_crc_error", "y2_crc_error",
                                      "c2_crc_error"};
    static const enum sdi_standard scan[] = {SDI_HD, SDI_3G, SDI_SD};
    const struct sim_transport *tuned = &receiver->tuned;
    bool active = receiver->lock == HAL_LOCK_FULL;
    enum sdi_standard standard =
        receiver->lock == HAL_LOCK_NONE ? scan[sim_search_position(now_ns, 3)] : tuned->standard;
    sim_wire_set(wires, "vid_active", active);
    sim_wire_set(wires, "rx_los", !sim_receiver_has_carrier(receiver));
    sim_wire_set(wires, "rx_lol", receiver->lock == HAL_LOCK_NONE);
    sim_wire_set(wires, "rx_hd_sdn", standard != SDI_SD);
    sim_wire_set(wires, "rx_tg_hdn", standard == SDI_3G);
    sim_wire_set(wires, "rx_lb_lan", tuned->level_b);
    sim_wire_set(wires, "rx_fractional", tuned->fractional);
    sim_wire_set(wires, "vid_format",
                 (tuned->height >= 720U) + (tuned->height >= 1035U) + (tuned->height >= 1080U));
    sim_wire_set(wires, "frame_format", active ? frame_format(receiver) : 0);
    sim_wire_set(wires, "vp1_valid", receiver->vpid_valid && standard != SDI_SD);
    sim_wire_set(wires, "vpid1_out", receiver->vpid);
    sim_wire_set(wires, "vp1_cserr", receiver->vpid_damaged);
    sim_wire_set(wires, "vp1_lineok", receiver->vpid_valid);
    sim_wire_set(wires, "vp2_valid", sim_vpid_b(receiver) != 0);
    sim_wire_set(wires, "vpid2_out", sim_vpid_b(receiver));
    sim_wire_set(wires, "vp2_lineok", sim_vpid_b(receiver) != 0);
    sim_wire_spread_crc(wires, crc, receiver);
    sim_wire_pulse(wires, "eav_error", receiver->counts[COUNTER_EDH]);
}

const struct sim_model sim_lattice_tri_rate = {power_up, sense, sense_tx, drive, drive_tx, false};
