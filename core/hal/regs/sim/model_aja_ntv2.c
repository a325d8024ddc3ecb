/* An input of an AJA Corvid 88. */
#include "core/base/alloc.h"
#include "core/hal/regs/sim/model.h"

static void power_up(struct sim_wires *wires)
{
    sim_wire_set(wires, "board_id", 0x10538200);
}

static struct sim_controls sense(struct sim_wires *wires)
{
    (void)wires;
    return (struct sim_controls){.searched = (2U << SDI_12G) - 1};
}

static uint32_t rate_code(const struct sim_transport *transport)
{
    /* In hundredths of a hertz, by code. */
    static const unsigned rates[] = {0,    6000, 5994, 3000, 2997,  2500, 2400,
                                     2397, 5000, 4800, 4795, 12000, 11988};
    unsigned rate = transport->rate * 100000 / (transport->fractional ? 1001 : 1000);
    for (uint32_t code = 0; code < COUNT_OF(rates); code++)
        if (rates[code] == rate)
            return code;
    return 0;
}

static uint32_t geometry_code(const struct sim_transport *transport)
{
    static const unsigned heights[] = {0, 486, 576, 720, 1080};
    for (uint32_t code = 0; code < COUNT_OF(heights); code++)
        if (heights[code] == transport->height)
            return transport->width == 2048 ? 8 : code;
    return 0;
}

static void drive(const struct sim_receiver *receiver, struct sim_wires *wires, int64_t now_ns)
{
    (void)now_ns;
    static const struct sim_transport nothing;
    const struct sim_transport *tuned =
        receiver->lock == HAL_LOCK_FULL ? &receiver->tuned : &nothing;
    sim_wire_set(wires, "locked", receiver->lock == HAL_LOCK_FULL);
    sim_wire_set(wires, "frame_rate", rate_code(tuned));
    sim_wire_set(wires, "geometry", geometry_code(tuned));
    sim_wire_set(wires, "progressive", tuned->progressive);
    sim_wire_set(wires, "mode_3g", tuned->standard == SDI_3G);
    sim_wire_set(wires, "level_b", tuned->level_b);
    sim_wire_set(wires, "mode_6g", tuned->standard == SDI_6G);
    sim_wire_set(wires, "mode_12g", tuned->standard == SDI_12G);
    sim_wire_set(wires, "vpid_a_valid", receiver->vpid_valid);
    sim_wire_set(wires, "vpid_a", receiver->vpid);
    sim_wire_set(wires, "vpid_b_valid", sim_vpid_b(receiver) != 0);
    sim_wire_set(wires, "vpid_b", sim_vpid_b(receiver));
    uint32_t on_stream_b = tuned->level_b ? receiver->counts[COUNTER_CRC] / 2 : 0;
    sim_wire_pulse(wires, "crc_a", receiver->counts[COUNTER_CRC] - on_stream_b);
    sim_wire_pulse(wires, "crc_b", on_stream_b);
}

const struct sim_model sim_aja_ntv2 = {power_up, sense, NULL, drive, NULL, false};
