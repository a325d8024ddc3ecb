/* The PG290 receiver and the PG289 transmitter, on a board where no kernel driver touches them. */
#include "core/base/alloc.h"
#include "core/hal/regs/sim/model.h"

enum { UNKNOWN_FAMILY = 0xF };

/* In the order of the search, with each mode's code and its bit of rx_mode_en. */
static const struct {
    enum sdi_standard standard;
    uint32_t code;
    unsigned enable_bit;
} modes[] = {{SDI_HD, 0, 0},  {SDI_3G, 2, 2},  {SDI_6G, 4, 3},
             {SDI_12G, 5, 4}, {SDI_12G, 6, 5}, {SDI_SD, 1, 1}};

/* Each setting as a board's software leaves it. A soft reset zeroes them all. */
static const struct sim_setting rx_settings[] = {
    {"sdirx_ss_en", 1},    {"bridge_ctrl", 3},          {"module_options", 1},
    {"rx_mode_det_en", 1}, {"rx_mode_en", 0x3F},        {"rx_forced_mode", 0},
    {"interrupt_en", 0},   {"rx_edh_errcnt_en", 0x420}, {"video_lock_window", 0x3000},
    {"rx_crc_errcnt", 0},  {"rx_edh_errcnt", 0},        {NULL, 0}};
static const struct sim_setting tx_settings[] = {{"sditx_ss_en", 1},
                                                 {"tx.bridge_ctrl", 3},
                                                 {"tx_mode", 0},
                                                 {"tx_m", 0},
                                                 {"tx_hfr", 0},
                                                 {"tx_st352_c_en", 1},
                                                 {"tx_mux_pattern", 0},
                                                 {"tx_insert_crc", 1},
                                                 {"tx_insert_ln", 1},
                                                 {"tx_insert_edh", 1},
                                                 {"tx_insert_st352", 1},
                                                 {"tx_overwrite_st352", 0},
                                                 {"tx_st352_line_f1", 10},
                                                 {"tx_st352_line_f2", 572},
                                                 {"tx_st352_f2_en", 1},
                                                 {"tx_st352_data_ds1", SIM_USUAL_VPID},
                                                 {"tx_st352_data_ds2", SIM_USUAL_VPID},
                                                 {NULL, 0}};

static void power_up(struct sim_wires *wires)
{
    sim_wires_set(wires, rx_settings);
    sim_wires_set(wires, tx_settings);
    sim_wire_set(wires, "edh_included", 1);
}

static void clear_during_reset(struct sim_wires *wires, const char *reset,
                               const struct sim_setting *settings)
{
    for (; settings->name && sim_wire_get(wires, reset, 0); settings++)
        sim_wire_set(wires, settings->name, 0);
}

static struct sim_tx_controls sense_tx(struct sim_wires *wires)
{
    static const enum sdi_standard tx_modes[8] = {SDI_HD, SDI_SD, SDI_3G, SDI_3G, SDI_6G, SDI_12G};
    clear_during_reset(wires, "tx.srst", tx_settings);
    return (struct sim_tx_controls){.held = !sim_wire_get(wires, "sditx_ss_en", 1),
                                    .output = {tx_modes[sim_wire_get(wires, "tx_mode", 0)],
                                               sim_wire_get(wires, "tx_mode", 0) == 3 &&
                                                   sim_wire_get(wires, "tx_mux_pattern", 0) == 1,
                                               sim_wire_get(wires, "tx_m", 0),
                                               sim_wire_get(wires, "tx_st352_data_ds1", 0)}};
}

static void drive_tx(const struct sim_transmitter *transmitter, struct sim_wires *wires)
{
    sim_wire_set(wires, "tx_change_done", transmitter->locked);
    sim_wire_set(wires, "gt_tx_resetdone", transmitter->locked);
    sim_wire_set(wires, "tx_pll_locks", transmitter->locked);
    sim_wire_set(wires, "tx_slew", transmitter->controls.output.standard == SDI_SD);
}

static struct sim_controls sense(struct sim_wires *wires)
{
    clear_during_reset(wires, "srst", rx_settings);
    struct sim_controls inputs = {.held = !sim_wire_get(wires, "sdirx_ss_en", 1)};
    for (size_t i = 0; i < COUNT_OF(modes); i++)
        if (sim_wire_get(wires, "rx_mode_det_en", 1)
                ? sim_wire_get(wires, "rx_mode_en", 0x3F) >> modes[i].enable_bit & 1
                : sim_wire_get(wires, "rx_forced_mode", 0) == modes[i].code)
            inputs.searched |= 1U << modes[i].standard;
    return inputs;
}

static uint32_t mode_code(const struct sim_transport *transport)
{
    size_t i = 0;
    while (i < COUNT_OF(modes) - 1 && modes[i].standard != transport->standard)
        i++;
    return modes[i].code + (transport->standard == SDI_12G && transport->fractional);
}

static uint32_t family_code(const struct sim_transport *transport)
{
    static const unsigned families[][3] = {
        {1920, 1080, 0}, {1280, 720, 1}, {2048, 1080, 2}, {720, 486, 8}, {720, 576, 9}};
    for (size_t i = 0; i < COUNT_OF(families); i++)
        if (families[i][0] == transport->width && families[i][1] == transport->height)
            return families[i][2];
    return UNKNOWN_FAMILY;
}

static uint32_t rate_code(const struct sim_transport *transport)
{
    /* In hundredths of a hertz, by code. */
    static const unsigned rates[16] = {0,    9600, 2397, 2400, 4795, 2500,  2997,  3000,
                                       4800, 5000, 5994, 6000, 9590, 10000, 12000, 11988};
    unsigned rate = transport->rate * 100000 / (transport->fractional ? 1001 : 1000);
    for (uint32_t code = 0; code < COUNT_OF(rates); code++)
        if (rates[code] == rate)
            return code;
    return 0;
}

static void drive(const struct sim_receiver *receiver, struct sim_wires *wires, int64_t now_ns)
{
    const struct sim_transport *tuned = &receiver->tuned;
    bool searching = receiver->lock == HAL_LOCK_NONE;
    bool locked = receiver->lock == HAL_LOCK_FULL;
    sim_wire_set(wires, "rx_mode",
                 searching ? modes[sim_search_position(now_ns, COUNT_OF(modes))].code
                           : mode_code(tuned));
    sim_wire_set(wires, "rx_mode_locked", !searching || !sim_wire_get(wires, "rx_mode_det_en", 1));
    sim_wire_set(wires, "rx_3g_level_b", tuned->level_b);
    sim_wire_set(wires, "rx_bit_rate", tuned->fractional && tuned->standard != SDI_SD);
    sim_wire_set(wires, "rx_t_locked", locked);
    sim_wire_set(wires, "rx_t_scan", tuned->progressive);
    sim_wire_set(wires, "rx_t_family", locked ? family_code(tuned) : UNKNOWN_FAMILY);
    sim_wire_set(wires, "rx_t_rate", locked ? rate_code(tuned) : 0);
    sim_wire_set(wires, "rx_st352_vld_ds1", receiver->vpid_valid);
    sim_wire_set(wires, "rx_st352_data_ds1", receiver->vpid);
    sim_wire_set(wires, "rx_st352_vld_ds3", sim_vpid_b(receiver) != 0);
    sim_wire_set(wires, "rx_st352_data_ds3", sim_vpid_b(receiver));
    sim_wire_set(wires, "rx_change_done", !searching);
    sim_wire_set(wires, "gt_rx_resetdone", 1);
    sim_wire_set(wires, "rx_pll_locks", 1);
    sim_wire_pulse(wires, "rx_crc_errcnt", receiver->counts[COUNTER_CRC]);
    sim_wire_pulse(wires, "rx_crc_err_ds", receiver->counts[COUNTER_CRC]);
    sim_wire_pulse(wires, "rx_edh_errcnt", receiver->counts[COUNTER_EDH]);
}

const struct sim_model sim_amd_uhd_sdi = {power_up, sense, sense_tx, drive, drive_tx, false};
