/* The sim bus: a simulated board below the bus interface, so that the real drivers run on it. */
#include <stdlib.h>

#include "core/base/alloc.h"
#include "core/base/text.h"
#include "core/hal/regs/bus/bus.h"
#include "core/hal/regs/plan.h"
#include "core/hal/regs/sim/scenario.h"
#include "core/hal/regs/sim/slot.h"

#define RELOAD_NS (400 * NS_PER_MS)

struct sim_channel {
    struct sim_slot slot;
    uint32_t *places; /* of its registers in the memory */
    int64_t *cue_due_ns;
    bool started;
};

struct sim_bus {
    struct hal_bus bus;
    struct hal_plan plan;
    uint32_t *memory;  /* in the order of the plan */
    uint32_t *latched; /* likewise: what its latch last copied of each latched field */
    struct sim_channel *channels;
    size_t channel_count;
    int64_t dead_until_ns, clock_due_ns;
    bool reloading;
    uint32_t epoch;
    uint32_t heartbeat;
    int64_t last_read_ns;
};

static void load_wires(const struct sim_bus *self, const struct sim_channel *channel,
                       struct sim_wires *wires)
{
    wires->map = channel->slot.spec->map;
    for (size_t i = 0; i < wires->map->register_count; i++)
        wires->words[i] = self->memory[channel->places[i]];
}

static void store_wires(struct sim_bus *self, const struct sim_channel *channel,
                        const struct sim_wires *wires)
{
    for (size_t i = 0; i < wires->map->register_count; i++)
        self->memory[channel->places[i]] = wires->words[i];
}

static void power_up(struct sim_bus *self, struct sim_channel *channel)
{
    struct sim_wires wires;
    load_wires(self, channel, &wires);
    sim_slot_power_up(&channel->slot, &wires, self->epoch);
    store_wires(self, channel, &wires);
}

static void sense_all(struct sim_bus *self, int64_t now_ns)
{
    for (size_t i = 0; i < self->bus.spec->channel_count; i++) {
        struct sim_wires wires;
        load_wires(self, &self->channels[i], &wires);
        sim_slot_sense(&self->channels[i].slot, &wires, now_ns);
        store_wires(self, &self->channels[i], &wires);
    }
}

static void apply_fault(struct sim_bus *self, struct sim_channel *channel,
                        const struct sim_fault *fault, int64_t now_ns)
{
    int64_t until_ns = fault->duration_ns ? now_ns + fault->duration_ns : SIM_NEVER;
    sim_slot_inject(&channel->slot, fault, now_ns);
    if (fault->type == SIM_BOARD_HANG)
        self->dead_until_ns = until_ns;
    if (fault->type == SIM_REFCLK_LOSS || fault->type == SIM_RESTORE)
        self->clock_due_ns = fault->type == SIM_RESTORE ? now_ns : until_ns;
    if (fault->type == SIM_RESTORE && self->dead_until_ns > now_ns)
        self->dead_until_ns = now_ns;
    if (fault->type == SIM_FPGA_RELOAD) {
        self->dead_until_ns = now_ns + RELOAD_NS;
        self->reloading = true;
    }
}

static void play_cues(struct sim_bus *self, struct sim_channel *channel, int64_t now_ns)
{
    const struct sim_profile *profile = channel->slot.spec->sim;
    while (profile && profile->cue_count) {
        size_t first = 0;
        for (size_t i = 1; i < profile->cue_count; i++)
            first = channel->cue_due_ns[i] < channel->cue_due_ns[first] ? i : first;
        int64_t due_ns = channel->cue_due_ns[first];
        if (due_ns > now_ns)
            return;
        const struct sim_cue *cue = &profile->cues[first];
        channel->cue_due_ns[first] = cue->repeats ? due_ns + cue->after_ns : SIM_NEVER;
        apply_fault(self, channel, &cue->fault, due_ns);
    }
}

static void wipe_memory(struct sim_bus *self)
{
    for (size_t slot = 0; slot < self->plan.count; slot++) {
        self->memory[slot] = self->plan.registers[slot].power_up;
        self->latched[slot] = 0;
    }
}

static void finish_reload(struct sim_bus *self, int64_t now_ns)
{
    wipe_memory(self);
    self->reloading = false;
    self->epoch++;
    for (size_t i = 0; i < self->bus.spec->channel_count; i++) {
        sim_slot_wipe(&self->channels[i].slot, now_ns);
        power_up(self, &self->channels[i]);
    }
}

static void follow_cable(struct sim_bus *self, struct sim_slot *slot, int64_t now_ns)
{
    struct sim_signal sent = {0};
    for (size_t i = 0; i < self->channel_count; i++) {
        const struct sim_slot *far = &self->channels[i].slot;
        const struct sim_transmitter *transmitter = &far->transmitter;
        if (far->spec->base == slot->spec->sim->cabled_to &&
            hal_channel_sides(far->spec) & HAL_TX && transmitter->locked &&
            !transmitter->unplugged) {
            sent = sim_signal_sent(transmitter->controls.output);
            sent.vpid = transmitter->controls.output.vpid;
        }
    }
    const struct sim_signal *usual = &slot->receiver.usual;
    if (sent.format == usual->format && sent.level_b == usual->level_b && sent.vpid == usual->vpid)
        return;
    sim_receiver_advance(&slot->receiver, now_ns);
    slot->needs_drive = true;
    slot->receiver.usual = sent;
    sim_receiver_feed(&slot->receiver, sent, now_ns);
}

static void drive(struct sim_bus *self, struct sim_channel *channel, int64_t now_ns)
{
    struct sim_slot *slot = &channel->slot;
    if (slot->spec->sim && slot->spec->sim->cabled)
        follow_cable(self, slot, now_ns);
    struct sim_wires wires;
    load_wires(self, channel, &wires);
    hal_field_put(&wires.map->fields[HAL_SIGNAL_HEARTBEAT], self->heartbeat, wires.words);
    slot->needs_drive |= slot->clock_lost != (now_ns < self->clock_due_ns);
    slot->clock_lost = now_ns < self->clock_due_ns;
    sim_slot_drive(slot, &wires, now_ns);
    store_wires(self, channel, &wires);
}

/* Returns whether the board answers. */
static bool advance(struct sim_bus *self, int64_t now_ns)
{
    size_t count = self->bus.spec->channel_count;
    for (size_t i = 0; i < count; i++)
        play_cues(self, &self->channels[i], now_ns);
    if (now_ns < self->dead_until_ns)
        return false;
    if (self->reloading)
        finish_reload(self, now_ns);
    for (size_t i = 0; i < count; i++)
        drive(self, &self->channels[i], now_ns);
    return true;
}

static void start_channel(struct sim_bus *self, size_t index, int64_t now_ns)
{
    struct sim_channel *channel = &self->channels[index];
    const struct sim_profile *profile = channel->slot.spec->sim;
    struct sim_wires wires;
    load_wires(self, channel, &wires);
    sim_slot_start(&channel->slot, &wires, (uint32_t)index + 1, now_ns);
    if (profile && profile->cabled) /* so that it too starts locked */
        follow_cable(self, &channel->slot, now_ns - NS_PER_S);
    for (size_t i = 0; profile && i < profile->cue_count; i++)
        channel->cue_due_ns[i] = now_ns + profile->cues[i].after_ns;
    channel->started = true;
}

static bool sim_open(struct hal_bus *bus, struct moment now)
{
    struct sim_bus *self = (struct sim_bus *)bus;
    for (size_t i = 0; i < bus->spec->channel_count; i++) {
        if (!self->channels[i].slot.model) {
            TEXT_SET(bus->fault, "the simulator has no model of %s",
                     bus->spec->channels[i].map->core->name);
            return false;
        }
    }
    for (size_t i = 0; i < bus->spec->channel_count; i++)
        if (!self->channels[i].started)
            power_up(self, &self->channels[i]);
    for (size_t i = 0; i < bus->spec->channel_count; i++)
        if (!self->channels[i].started)
            start_channel(self, i, now.mono_ns);
    return true;
}

/* The register that answers at this offset, on the page that is selected now. */
static size_t slot_at(const struct sim_bus *self, uint32_t offset)
{
    const struct hal_plan *plan = &self->plan;
    size_t slot = hal_plan_slot(plan, offset);
    if (slot < plan->count)
        return slot;
    for (slot = 0; slot < plan->count; slot++) {
        const struct hal_register *reg = &plan->registers[slot];
        if (reg->offset != offset)
            continue;
        size_t select = hal_plan_slot(plan, reg->selected_at);
        uint32_t mask = plan->registers[select].page_select;
        if ((self->memory[select] & mask) >> __builtin_ctz(mask) == reg->bank - 1U)
            break;
    }
    return slot;
}

static enum hal_transfer sim_read(struct hal_bus *bus, const uint32_t *offsets, size_t count,
                                  uint32_t *words, struct moment now)
{
    struct sim_bus *self = (struct sim_bus *)bus;
    self->heartbeat += now.mono_ns != self->last_read_ns; /* once a poll */
    self->last_read_ns = now.mono_ns;
    bool answers = advance(self, now.mono_ns);
    for (size_t i = 0; i < count; i++) {
        size_t slot = slot_at(self, offsets[i]);
        if (!answers || slot == self->plan.count) {
            words[i] = hal_ones(8 * hal_register_bytes(bus->spec));
            continue;
        }
        const struct hal_register *reg = &self->plan.registers[slot];
        uint32_t word = (self->memory[slot] & ~reg->latched) | self->latched[slot];
        words[i] = hal_register_swap(reg, word & ~reg->write_only);
        self->memory[slot] &= ~reg->clear_on_read | reg->latched;
        self->latched[slot] &= ~reg->clear_on_read;
    }
    return HAL_DONE;
}

static void latch_field(struct sim_bus *self, const struct sim_channel *channel,
                        const struct hal_field *field)
{
    for (const struct hal_piece *piece = field->pieces; piece < field->pieces + field->piece_count;
         piece++) {
        uint32_t slot = channel->places[piece->word], mask = hal_piece_mask(piece);
        self->latched[slot] = (self->latched[slot] & ~mask) | (self->memory[slot] & mask);
        self->memory[slot] &= field->kind == HAL_CLEAR_ON_READ ? ~mask : UINT32_MAX;
    }
}

static void latch_fields(struct sim_bus *self, size_t slot, uint32_t raised)
{
    for (const struct sim_channel *channel = self->channels;
         channel < self->channels + self->channel_count; channel++) {
        const struct hal_map *map = channel->slot.spec->map;
        for (const struct hal_field *field = map->fields; field < map->fields + map->field_count;
             field++) {
            const struct hal_piece *latch = &map->fields[field->latch].pieces[0];
            if (field->latch && channel->places[latch->word] == slot &&
                hal_piece_mask(latch) & raised)
                latch_field(self, channel, field);
        }
    }
}

static bool sim_write(struct hal_bus *bus, uint32_t offset, uint32_t word, struct moment now)
{
    struct sim_bus *self = (struct sim_bus *)bus;
    size_t slot = slot_at(self, offset);
    if (!advance(self, now.mono_ns) || slot == self->plan.count)
        return true;
    const struct hal_register *reg = &self->plan.registers[slot];
    word = hal_register_swap(reg, word);
    uint32_t act = word ^ reg->idle, pulsed = act & reg->strobe & ~reg->latch;
    uint32_t kept = self->memory[slot] & ~reg->control & ~(act & reg->sticky);
    self->memory[slot] = kept | (word & reg->control);
    if (act & reg->latch)
        latch_fields(self, slot, act);
    if (pulsed) {
        self->memory[slot] ^= pulsed;
        sense_all(self, now.mono_ns);
        self->memory[slot] ^= pulsed;
    }
    if (reg->control & ~reg->page_select || pulsed)
        sense_all(self, now.mono_ns);
    return true;
}

static void sim_inject(struct hal_bus *bus, size_t channel, const struct sim_fault *fault,
                       struct moment now)
{
    struct sim_bus *self = (struct sim_bus *)bus;
    if (!self->channels[channel].started)
        return;
    play_cues(self, &self->channels[channel], now.mono_ns);
    apply_fault(self, &self->channels[channel], fault, now.mono_ns);
}

static void lay_out(struct sim_bus *self)
{
    const struct hal_device_spec *spec = self->bus.spec;
    struct hal_device_spec whole_board = *spec;
    whole_board.access = HAL_CONTROL_ACCESS;
    whole_board.clears_nothing = false;
    struct hal_channel_spec *all = alloc_zeroed(spec->channel_count, sizeof *all);
    for (size_t c = 0; c < spec->channel_count; c++) {
        all[c] = spec->channels[c];
        all[c].unread = false;
    }
    whole_board.channels = all;
    self->plan = hal_plan_build(&whole_board);
    free(all);
    self->memory = alloc_zeroed(self->plan.count, sizeof *self->memory);
    self->latched = alloc_zeroed(self->plan.count, sizeof *self->latched);
    wipe_memory(self);
    self->channels = alloc_zeroed(spec->channel_count, sizeof *self->channels);
    self->channel_count = spec->channel_count;
    for (size_t c = 0; c < spec->channel_count; c++) {
        struct sim_channel *channel = &self->channels[c];
        const struct hal_map *map = spec->channels[c].map;
        channel->slot.spec = &spec->channels[c];
        channel->slot.model = map->core->model;
        channel->places = hal_plan_slots(&self->plan, channel->slot.spec);
        channel->cue_due_ns = alloc_zeroed(
            channel->slot.spec->sim ? channel->slot.spec->sim->cue_count : 0, sizeof(int64_t));
    }
}

static void free_layout(struct sim_bus *self)
{
    for (size_t i = 0; i < self->channel_count; i++) {
        free(self->channels[i].places);
        free(self->channels[i].cue_due_ns);
    }
    hal_plan_free(&self->plan);
    free(self->channels);
    free(self->memory);
    free(self->latched);
}

static struct hal_bus *sim_create(const struct hal_device_spec *spec)
{
    struct sim_bus *self = alloc_zeroed(1, sizeof *self);
    self->bus.spec = spec;
    self->dead_until_ns = self->clock_due_ns = INT64_MIN;
    lay_out(self);
    return &self->bus;
}

/* The board runs on. Newcomers start when it is next opened. */
static void sim_rearrange(struct hal_bus *bus, const size_t *was)
{
    struct sim_bus *self = (struct sim_bus *)bus, before = *self;
    lay_out(self);
    for (size_t i = 0; i < self->channel_count; i++) {
        if (was[i] == HAL_NEW_CHANNEL)
            continue;
        const struct hal_channel_spec *spec = &bus->spec->channels[i];
        struct sim_channel *channel = &self->channels[i], *old = &before.channels[was[i]];
        channel->slot = old->slot;
        channel->slot.spec = spec;
        channel->started = old->started;
        for (size_t r = 0; r < spec->map->register_count; r++)
            self->memory[channel->places[r]] = before.memory[old->places[r]];
        for (size_t cue = 0; spec->sim && cue < spec->sim->cue_count; cue++)
            channel->cue_due_ns[cue] = old->cue_due_ns[cue];
    }
    free_layout(&before);
}

static void sim_close(struct hal_bus *bus)
{
    (void)bus; /* the board runs on */
}

static void sim_destroy(struct hal_bus *bus)
{
    free_layout((struct sim_bus *)bus);
    free(bus);
}

const struct hal_bus_type hal_sim_bus = {
    .kind = {.name = "sim", .ops = &hal_register_ops, .simulated = true, .unshared = true},
    .create = sim_create,
    .open = sim_open,
    .read = sim_read,
    .write = sim_write,
    .close = sim_close,
    .destroy = sim_destroy,
    .rearrange = sim_rearrange,
    .inject = sim_inject,
};
