#include "core/hal/regs/sim/slot.h"

#include <string.h>

static bool has_side(const struct sim_slot *slot, enum hal_side side)
{
    return hal_channel_sides(slot->spec) & side;
}

/* Some bits are set, so that a write that does not keep them shows. */
enum { FIRST_PORT_WORD = 0x41 };

void sim_slot_power_up(struct sim_slot *slot, struct sim_wires *wires, uint32_t epoch)
{
    slot->model->power_up(wires);
    sim_wire_set(wires, "epoch", epoch);
    sim_wire_set(wires, "identity", wires->map->fields[HAL_SIGNAL_IDENTITY].number);
    for (size_t i = 0; i < HAL_MAX_ATTRIBUTES; i++)
        slot->attributes[i] = FIRST_PORT_WORD;
    slot->needs_drive = true;
}

/* The best is the middle of its range. XAPP1075 found the code just below that to be the worst. */
static unsigned mistuning(const struct sim_wires *wires, unsigned signal)
{
    const struct hal_field *field = &wires->map->fields[signal];
    uint32_t codes = hal_ones(field->width) + 1;
    if (!field->piece_count || !codes)
        return 0;
    return (unsigned)((hal_field_get(field, wires->words) + codes / 2) % codes * 8 / codes);
}

static struct sim_controls sense_receiver(struct sim_slot *slot, struct sim_wires *wires)
{
    struct sim_controls controls = slot->model->sense(wires);
    bool reset = sim_wire_get(wires, "transceiver_reset", 0);
    const bool *mapped = wires->map->mapped;
    slot->clock_was_lost = slot->clock_lost || (slot->clock_was_lost && !reset &&
                                                slot->model->needs_reset_after_clock_loss &&
                                                mapped[HAL_SIGNAL_TRANSCEIVER_RESET]);
    controls.held |= reset || slot->clock_was_lost;
    controls.mistuning =
        mapped[HAL_SIGNAL_EQUALIZER] || mapped[HAL_SIGNAL_CABLE_EQUALIZER]
            ? mistuning(wires, HAL_SIGNAL_EQUALIZER) + mistuning(wires, HAL_SIGNAL_CABLE_EQUALIZER)
            : 1;
    controls.looped = sim_wire_get(wires, "loopback", 0);
    if (controls.looped && slot->transmitter.locked)
        controls.loop = sim_signal_sent(slot->transmitter.controls.output);
    return controls;
}

static struct sim_tx_controls sense_transmitter(const struct sim_slot *slot,
                                                struct sim_wires *wires)
{
    struct sim_tx_controls controls = {.held = true};
    if (wires->map->sides & HAL_TX)
        controls = slot->model->sense_tx(wires);
    controls.held |= slot->clock_lost;
    return controls;
}

/* An access that is repeated does no harm, so this looks at levels and not at edges. */
static void serve_port(struct sim_slot *slot, struct sim_wires *wires)
{
    const struct hal_map *map = wires->map;
    uint32_t own = slot->spec->transceiver, address = sim_wire_get(wires, "port.address", 0);
    if (!map->attribute_count || sim_wire_get(wires, "port.channel", own) != own)
        return;
    bool writes = sim_wire_get(wires, "port.write", 0);
    bool active = sim_wire_get(wires, "port.enable", writes || sim_wire_get(wires, "port.read", 0));
    size_t word = 0;
    while (word < map->attribute_count && map->attributes[word].bits.offset != address)
        word++;
    bool known = word < map->attribute_count;
    sim_wire_set(wires, "port.done", active);
    sim_wire_set(wires, "port.error", active && !known);
    if (active && known && writes)
        slot->attributes[word] = sim_wire_get(wires, "port.data", 0);
    else if (active && known)
        sim_wire_set(wires, map->mapped[HAL_SIGNAL_PORT_READ_DATA] ? "port.read_data" : "port.data",
                     slot->attributes[word]);
}

void sim_slot_start(struct sim_slot *slot, struct sim_wires *wires, uint32_t seed, int64_t now_ns)
{
    const struct sim_profile *profile = slot->spec->sim;
    struct sim_signal usual = {.format = sdi_format_named(SIM_USUAL_SIGNAL)};
    sim_transmitter_init(&slot->transmitter, sense_transmitter(slot, wires));
    sim_receiver_init(&slot->receiver, profile ? profile->signal : usual,
                      sense_receiver(slot, wires), seed, now_ns);
}

void sim_slot_wipe(struct sim_slot *slot, int64_t now_ns)
{
    struct sim_receiver *receiver = &slot->receiver;
    sim_receiver_advance(receiver, now_ns);
    sim_receiver_control(receiver, (struct sim_controls){.held = true}, now_ns);
    sim_receiver_advance(receiver, now_ns);
    memset(receiver->counts, 0, sizeof receiver->counts);
    sim_transmitter_init(&slot->transmitter, (struct sim_tx_controls){.held = true});
    slot->clock_was_lost = false;
}

void sim_slot_sense(struct sim_slot *slot, struct sim_wires *wires, int64_t now_ns)
{
    sim_receiver_advance(&slot->receiver, now_ns);
    sim_transmitter_control(&slot->transmitter, sense_transmitter(slot, wires), now_ns);
    sim_receiver_control(&slot->receiver, sense_receiver(slot, wires), now_ns);
    serve_port(slot, wires);
    slot->needs_drive = true;
}

static void drive_receiver(struct sim_slot *slot, struct sim_wires *wires, int64_t now_ns)
{
    struct sim_receiver *receiver = &slot->receiver;
    uint32_t *counts = receiver->counts;
    /* Only a board that watches the line number can count these apart. */
    if (!wires->map->mapped[HAL_SIGNAL_SWITCHING_ERRORS])
        counts[receiver->tuned.standard == SDI_SD ? COUNTER_EDH : COUNTER_CRC] +=
            counts[COUNTER_SWITCHING_LINE];
    slot->model->drive(receiver, wires, now_ns);
    sim_wire_set(wires, "carrier_detect", sim_receiver_has_carrier(receiver));
    sim_wire_pulse(wires, "switching_errors", counts[COUNTER_SWITCHING_LINE]);
    sim_wire_pulse(wires, "lock_losses", counts[COUNTER_LOCK_LOSSES]);
}

/* Each is high while its fault lasts; or, if it is counted, is pulsed at each poll. */
static const struct {
    enum sim_fault_type fault;
    const char *name;
} fault_wires[SIM_FAULT_WIRES] = {{SIM_OVERFLOW, "rx_overflow"},
                                  {SIM_OVERFLOW, "tx_overflow"},
                                  {SIM_UNDERFLOW, "rx_underflow"},
                                  {SIM_UNDERFLOW, "tx_underflow"},
                                  {SIM_BUFFER_ERROR, "rxbufstatus2"},
                                  {SIM_BUFFER_ERROR, "txbufstatus1"},
                                  {SIM_POWER_DOWN, "gxb_powerdown"},
                                  {SIM_OVERFLOW, "overflows"},
                                  {SIM_UNDERFLOW, "underflows"},
                                  {SIM_BUFFER_ERROR, "buffer_errors"},
                                  {SIM_POWER_DOWN, "powered_down"},
                                  {SIM_SD_8_BIT, "sd8b_mode"},
                                  {SIM_FRACTIONAL_REFERENCE, "rx_coreclk_is_ntsc_paln"}};

static void drive_fault_wires(struct sim_slot *slot, struct sim_wires *wires, int64_t now_ns)
{
    const struct hal_core *core = wires->map->core;
    unsigned were_high = slot->wires_high;
    slot->wires_high = 0;
    for (size_t i = 0; i < SIM_FAULT_WIRES; i++) {
        bool high = now_ns < slot->wire_until_ns[i];
        if (!high && !(were_high >> i & 1))
            continue;
        const char *name = fault_wires[i].name;
        if (core->signals[hal_core_signal(core, name)].role == HAL_COUNTER)
            sim_wire_pulse(wires, name, high);
        else
            sim_wire_set(wires, name, high);
        slot->wires_high |= (unsigned)high << i;
    }
    slot->needs_drive |= slot->wires_high != were_high;
}

void sim_slot_drive(struct sim_slot *slot, struct sim_wires *wires, int64_t now_ns)
{
    struct sim_receiver *receiver = &slot->receiver;
    struct sim_transmitter *transmitter = &slot->transmitter;
    drive_fault_wires(slot, wires, now_ns);
    sim_own_wires_drive(&slot->own_wires, wires, now_ns);
    if (sim_transmitter_advance(transmitter, now_ns) || slot->needs_drive)
        sim_slot_sense(slot, wires, now_ns); /* for a receiver that is looped to it */
    bool happened = sim_receiver_advance(receiver, now_ns);
    if (has_side(slot, HAL_RX) &&
        (happened || slot->needs_drive || receiver->lock == HAL_LOCK_NONE))
        drive_receiver(slot, wires, now_ns);
    if (has_side(slot, HAL_TX) && slot->needs_drive) {
        slot->model->drive_tx(transmitter, wires);
        sim_wire_set(wires, "tx.cable_fault", transmitter->unplugged);
        sim_wire_pulse(wires, "tx.lock_losses", transmitter->lock_losses);
    }
    if (slot->needs_drive)
        sim_wire_set(wires, "refclk_ok", !slot->clock_lost);
    memset(receiver->counts, 0, sizeof receiver->counts);
    transmitter->lock_losses = 0;
    slot->needs_drive = false;
}

void sim_slot_inject(struct sim_slot *slot, const struct sim_fault *fault, int64_t now_ns)
{
    sim_receiver_advance(&slot->receiver, now_ns);
    sim_receiver_inject(&slot->receiver, fault, now_ns);
    sim_transmitter_inject(&slot->transmitter, fault, now_ns);
    sim_own_wires_inject(&slot->own_wires, fault, now_ns);
    for (size_t i = 0; i < SIM_FAULT_WIRES; i++) {
        if (fault->type == fault_wires[i].fault &&
            hal_core_signal(slot->spec->map->core, fault_wires[i].name) >= 0)
            slot->wire_until_ns[i] = fault->duration_ns ? now_ns + fault->duration_ns : SIM_NEVER;
        if (fault->type == SIM_RESTORE)
            slot->wire_until_ns[i] = 0;
    }
    slot->needs_drive = true;
}
