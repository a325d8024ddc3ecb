/* The XAPP1075 receiver, with an EDH counter beside it, and its transmitter. */
#include "core/base/alloc.h"
#include "core/hal/regs/sim/model.h"

enum { RESERVED_FORMAT = 0xF };

static uint32_t t_format(const struct sim_transport *transport)
{
    static const struct {
        unsigned height, rate;
        bool progressive;
        uint32_t code;
    } table3[] = {{720, 24, true, 12},  {720, 25, true, 11},  {720, 30, true, 10},
                  {720, 50, true, 9},   {720, 60, true, 7},   {1035, 30, false, 0},
                  {1080, 24, false, 8}, {1080, 25, false, 3}, {1080, 30, false, 2},
                  {1080, 24, true, 6},  {1080, 25, true, 5},  {1080, 30, true, 4},
                  {1080, 50, true, 14}, {1080, 60, true, 13}};
    for (size_t i = 0; i < COUNT_OF(table3); i++)
        if (table3[i].height == transport->height && table3[i].rate == transport->rate &&
            table3[i].progressive == transport->progressive)
            return table3[i].code;
    return RESERVED_FORMAT;
}

static void power_up(struct sim_wires *wires)
{
    static const struct sim_setting settings[] = {
        {"frame_en", 1},   {"RXEQMIX", 2},    {"insert_crc", 1},  {"insert_ln", 1},
        {"insert_edh", 1}, {"enable", 1},     {"byte1", 0x85},    {"byte2", 0x05},
        {"byte3", 0x20},   {"byte4a", 0x01},  {"byte4b", 0x01},   {"line_f1", 10},
        {"line_f2", 572},  {"line_f2_en", 1}, {"TXDIFFCTRL", 10}, {NULL, 0}};
    sim_wires_set(wires, settings);
    sim_wire_set(wires, "TXPLLREFSELDY", sim_wire_get(wires, "tx.integer_clock", 0));
}

static struct sim_controls sense(struct sim_wires *wires)
{
    return (struct sim_controls){.held = sim_wire_get(wires, "rst", 0),
                                 .searched = 1U << SDI_SD | 1U << SDI_HD | 1U << SDI_3G};
}

static struct sim_tx_controls sense_tx(struct sim_wires *wires)
{
    static const enum sdi_standard modes[4] = {SDI_HD, SDI_SD, SDI_3G};
    uint32_t vpid = sim_wire_get(wires, "byte1", 0) | sim_wire_get(wires, "byte2", 0) << 8 |
                    sim_wire_get(wires, "byte3", 0) << 16;
    return (struct sim_tx_controls){
        .held = sim_wire_get(wires, "GTXTXRESET", 0) || sim_wire_get(wires, "txreset_in", 0),
        .needs_reset = true,
        .output = {modes[sim_wire_get(wires, "tx_mode", 0)], sim_wire_get(wires, "level", 0),
                   sim_wire_picks_fractional(wires, "TXPLLREFSELDY"),
                   sim_wire_get(wires, "enable", 1) ? vpid : 0}};
}

static void drive_tx(const struct sim_transmitter *transmitter, struct sim_wires *wires)
{
    sim_wire_set(wires, "txplllkdet", transmitter->locked);
    sim_wire_set(wires, "tx_rate_change_done", !transmitter->controls.held);
    sim_wire_set(wires, "tx_slew", transmitter->controls.output.standard == SDI_SD);
}

static void drive(const struct sim_receiver *receiver, struct sim_wires *wires, int64_t now_ns)
{
    static const uint32_t modes[SDI_STANDARDS] = {[SDI_HD] = 0, [SDI_SD] = 1, [SDI_3G] = 2};
    const struct sim_transport *tuned = &receiver->tuned;
    bool searching = receiver->lock == HAL_LOCK_NONE;
    bool format_valid = receiver->lock == HAL_LOCK_FULL && tuned->standard != SDI_SD;
    /* What is not valid holds rubbish, as on the real core. */
    uint32_t rubbish = sim_search_position(now_ns, 13);
    sim_wire_set(wires, "mode",
                 searching ? sim_search_position(now_ns, 3) : modes[tuned->standard]);
    sim_wire_set(wires, "mode_locked", !searching);
    sim_wire_set(wires, "rx_locked", receiver->lock == HAL_LOCK_FULL);
    sim_wire_set(wires, "t_format", format_valid ? t_format(tuned) : rubbish);
    sim_wire_set(wires, "rx_m",
                 searching || tuned->standard == SDI_SD ? rubbish : tuned->fractional);
    sim_wire_set(wires, "level_b_3G", searching ? rubbish >> 1 : tuned->level_b);
    sim_wire_set(wires, "a_vpid_valid", receiver->vpid_valid);
    sim_wire_set(wires, "a_vpid", receiver->vpid);
    sim_wire_set(wires, "b_vpid_valid", sim_vpid_b(receiver) != 0);
    sim_wire_set(wires, "b_vpid", sim_vpid_b(receiver));
    sim_wire_set(wires, "rxplllkdet", !receiver->controls.held);
    sim_wire_set(wires, "edh_locked", !searching && tuned->standard == SDI_SD);
    sim_wire_set(wires, "edh_pal", tuned->height == 576);
    sim_wire_pulse(wires, "nsp", receiver->counts[COUNTER_REALIGNMENTS]);

    uint32_t on_stream_b = tuned->level_b && !searching ? receiver->counts[COUNTER_CRC] / 2 : 0;
    sim_wire_pulse(wires, "crc_err_a", receiver->counts[COUNTER_CRC] - on_stream_b);
    sim_wire_pulse(wires, "crc_err_b", on_stream_b);
    sim_wire_pulse(wires, "edh_errcnt", receiver->counts[COUNTER_EDH]);
}

const struct sim_model sim_xilinx_triple_rate = {power_up, sense, sense_tx, drive, drive_tx, true};
