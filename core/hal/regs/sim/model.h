/* The part of the simulator that is one vendor's: which wires a core drives, with which codes.
 * A model knows the wires by name; the channel's map puts them into registers.
 *
 * Ownership: models are static, and the wires are the sim bus's. Threading: the bus's thread. */
#pragma once

#include "core/hal/regs/map/map.h"
#include "core/hal/regs/sim/receiver.h"
#include "core/hal/regs/sim/transmitter.h"

struct sim_wires {
    const struct hal_map *map;
    uint32_t words[HAL_MAX_REGISTERS];
};

/* A wire that the map leaves out takes no value, and reads as `otherwise`. */
void sim_wire_set(struct sim_wires *wires, const char *name, uint32_t value);
uint32_t sim_wire_get(const struct sim_wires *wires, const char *name, uint32_t otherwise);

/* One-clock pulses, which show only through the counter or sticky bit that the map gives them. */
void sim_wire_pulse(struct sim_wires *wires, const char *name, uint32_t count);
void sim_field_pulse(struct sim_wires *wires, const struct hal_field *field, uint32_t count);

/* Pulses the receiver's CRC errors onto the wires of Y and C of stream A, then of stream B. */
void sim_wire_spread_crc(struct sim_wires *wires, const char *const names[4],
                         const struct sim_receiver *receiver);

/* Whether a clock select picks the board's 1/1.001 clock. */
bool sim_wire_picks_fractional(const struct sim_wires *wires, const char *select);

struct sim_setting {
    const char *name;
    uint32_t value;
};

/* The list ends with a NULL name. */
void sim_wires_set(struct sim_wires *wires, const struct sim_setting *settings);

/* What a transmitter is set to send at first: 1080i50, byte 1 lowest. */
#define SIM_USUAL_VPID 0x01200585U

/* The VPID of stream B, or 0 where there is no such stream. */
static inline uint32_t sim_vpid_b(const struct sim_receiver *receiver)
{
    return receiver->tuned.level_b && receiver->vpid_valid ? receiver->vpid | 0x40000000U : 0;
}

struct sim_model {
    /* Sets the control registers as the board's own software leaves them. */
    void (*power_up)(struct sim_wires *wires);
    /* Each acts on its side's control wires. The transmitter's two are NULL where there is none. */
    struct sim_controls (*sense)(struct sim_wires *wires);
    struct sim_tx_controls (*sense_tx)(struct sim_wires *wires);
    /* Each sets its side's status wires, and pulses the error wires. */
    void (*drive)(const struct sim_receiver *receiver, struct sim_wires *wires, int64_t now_ns);
    void (*drive_tx)(const struct sim_transmitter *transmitter, struct sim_wires *wires);
    bool needs_reset_after_clock_loss;
};
