#include "core/hal/regs/device.h"

#include <byteswap.h>
#include <stdlib.h>
#include <string.h>

#include "core/base/alloc.h"
#include "core/base/text.h"
#include "core/hal/regs/idle_channels.h"

#define READ_ALL_EVERY_NS NS_PER_S

static const char all_ones_reason[] = "its registers read all ones";

struct hal_device {
    struct input input;
    const struct hal_bus_type *bus_type;
    struct hal_bus *bus;
    struct hal_plan plan;
    struct hal_port *ports;
    size_t port_count;
    struct hal_idle idle;
    bool has_sticky;          /* any channel has bits to clear */
    bool has_liveness_signal; /* any has an identity or a heartbeat */
    bool has_big_endian;
    bool current;
    bool pending;
    bool flushing;    /* the poll is over, but its clears are still on their way */
    bool reading_all; /* in the poll that is under way */
    int64_t read_all_ns;
    /* Each of these has a word for every register of the plan. */
    uint32_t *fresh;       /* as just read, and then as written */
    uint32_t *previous;    /* as read by the poll before */
    uint32_t *after_clear; /* `fresh`, once its sticky bits have been cleared */
    bool steady;           /* `fresh` is as at the poll before, which was believed */
    struct {               /* a sample in doubt, until the next poll shows that the board lives */
        bool present, usable;
        uint32_t *words;
        struct moment time;
    } held;
    bool was_believed; /* at any poll so far */
};

struct delivery {
    input_handler *handler;
    void *context;
};

static void make_plan(struct hal_device *device)
{
    uint32_t **arrays[] = {&device->fresh, &device->previous, &device->after_clear,
                           &device->held.words};
    device->plan = hal_plan_build(device->input.spec);
    device->read_all_ns = INT64_MIN;
    for (size_t i = 0; i < COUNT_OF(arrays); i++) {
        free(*arrays[i]);
        *arrays[i] = alloc_zeroed(device->plan.count + 1, sizeof(uint32_t));
    }
}

static void summarise_ports(struct hal_device *device)
{
    hal_idle_init(&device->idle, &device->plan, device->ports, device->input.spec->channel_count);
    device->has_sticky = device->has_liveness_signal = device->has_big_endian = false;
    for (size_t slot = 0; slot < device->plan.count; slot++) {
        device->has_sticky |= device->plan.registers[slot].cleared != 0;
        device->has_big_endian |= device->plan.registers[slot].big_endian;
    }
    for (size_t i = 0; i < device->input.spec->channel_count; i++)
        device->has_liveness_signal |= device->ports[i].map->mapped[HAL_SIGNAL_IDENTITY] ||
                                       device->ports[i].map->mapped[HAL_SIGNAL_HEARTBEAT];
}

struct hal_device *hal_device_of(struct input *input)
{
    return input_ops(input) == &hal_register_ops ? (struct hal_device *)input : NULL;
}

static struct input *create(const struct hal_device_spec *spec)
{
    struct hal_device *device = alloc_zeroed(1, sizeof *device);
    device->input.spec = spec;
    device->bus_type = hal_bus_type_of(spec);
    device->bus = device->bus_type->create(spec);
    make_plan(device);
    device->port_count = spec->channel_count;
    device->ports = alloc_zeroed(spec->channel_count, sizeof *device->ports);
    for (size_t i = 0; i < spec->channel_count; i++)
        hal_port_init(&device->ports[i], &spec->channels[i], &device->plan);
    summarise_ports(device);
    return &device->input;
}

static void destroy(struct input *input)
{
    struct hal_device *device = (struct hal_device *)input;
    for (size_t i = 0; i < device->port_count; i++)
        hal_port_free(&device->ports[i]);
    device->bus_type->destroy(device->bus);
    hal_plan_free(&device->plan);
    hal_idle_free(&device->idle);
    free(device->ports);
    free(device->fresh);
    free(device->previous);
    free(device->after_clear);
    free(device->held.words);
    free(device);
}

/* Passes on whether a call to the bus worked, and closes the bus if it did not. */
static bool bus_worked(struct hal_device *device, bool worked, struct moment now)
{
    if (!worked)
        input_fail(&device->input, device->bus->fault, now);
    return worked;
}

static enum hal_transfer pass_on_fault(struct hal_device *device, enum hal_transfer opened)
{
    if (opened == HAL_FAILED)
        TEXT_SET(device->input.fault, "%s", device->bus->fault);
    device->input.too_small = opened == HAL_FAILED && device->bus->too_small;
    return opened;
}

static enum hal_transfer open_bus(struct input *input, struct moment now)
{
    struct hal_device *device = (struct hal_device *)input;
    enum hal_transfer begun = device->bus_type->finish_open ? HAL_PENDING : HAL_DONE;
    return pass_on_fault(device, device->bus_type->open(device->bus, now) ? begun : HAL_FAILED);
}

static enum hal_transfer finish_open(struct input *input)
{
    struct hal_device *device = (struct hal_device *)input;
    return pass_on_fault(device, device->bus_type->finish_open(device->bus));
}

static void close_bus(struct input *input)
{
    struct hal_device *device = (struct hal_device *)input;
    device->bus_type->close(device->bus);
    device->current = device->flushing = false;
}

static void replan(struct hal_device *device, struct moment now)
{
    bool was_open = device->input.state != INPUT_CLOSED;
    input_close(&device->input); /* its window may have to grow */
    device->bus->lost_reply |= device->pending;
    device->pending = device->held.present = device->was_believed = device->steady = false;
    hal_plan_free(&device->plan);
    make_plan(device);
    for (size_t i = 0; i < device->input.spec->channel_count; i++) {
        struct hal_port *port = &device->ports[i];
        /* The others do not wait for a new channel's heartbeat to show that it moves. */
        if (port->left_out && !device->input.fault[0]) {
            port->heartbeat.known = port->heartbeat.seen_moving = true;
            port->heartbeat.moved_ns = now.mono_ns;
        }
        hal_port_place(port, &device->plan);
    }
    summarise_ports(device);
    if (device->plan.count == 0) {
        device->input.fault[0] = '\0';
        device->input.channel_fault = NULL;
    } else if (was_open) {
        input_begin_open(&device->input, now);
    }
}

static void rearrange(struct input *input, const size_t *was, struct moment now)
{
    struct hal_device *device = (struct hal_device *)input;
    if (!was) {
        replan(device, now);
        return;
    }
    const struct hal_device_spec *spec = device->input.spec;
    struct hal_port *ports = alloc_zeroed(spec->channel_count, sizeof *ports);
    bool same_plan = spec->channel_count == device->port_count;
    for (size_t i = 0; i < spec->channel_count; i++) {
        if (was[i] == HAL_NEW_CHANNEL) {
            hal_port_init(&ports[i], &spec->channels[i], &device->plan);
            ports[i].left_out = true;
        } else {
            ports[i] = device->ports[was[i]];
            ports[i].spec = &spec->channels[i];
            ports[i].map = spec->channels[i].map;
            device->ports[was[i]] = (struct hal_port){0};
        }
        same_plan &= was[i] == i && ports[i].left_out == spec->channels[i].unread;
    }
    for (size_t i = 0; i < device->port_count; i++)
        hal_port_free(&device->ports[i]);
    free(device->ports);
    device->ports = ports;
    device->port_count = spec->channel_count;
    device->read_all_ns = INT64_MIN;
    if (device->bus_type->rearrange)
        device->bus_type->rearrange(device->bus, was);
    if (same_plan)
        hal_idle_wake_all(&device->idle);
    else
        replan(device, now);
}

/* Returns whether the words are there. */
static bool read_slots(struct hal_device *device, size_t first, size_t count, uint32_t *words,
                       struct moment now)
{
    const struct hal_plan *plan = &device->plan;
    enum hal_transfer transfer =
        device->bus_type->read(device->bus, plan->offsets + first, count, words + first, now);
    device->pending = transfer == HAL_PENDING;
    bool must_swap = device->has_big_endian && transfer == HAL_DONE;
    for (size_t slot = first; must_swap && slot < first + count; slot++)
        if (plan->registers[slot].big_endian)
            words[slot] = bswap_32(words[slot]);
    return bus_worked(device, transfer != HAL_FAILED, now) && !device->pending;
}

/* Writes `word` with its sticky bits at 0, but for those in `clear`. */
static bool write_slot(struct hal_device *device, size_t slot, uint32_t word, uint32_t clear,
                       struct moment now)
{
    const struct hal_register *reg = &device->plan.registers[slot];
    word = hal_word_written(reg, word) | clear;
    word = reg->big_endian ? bswap_32(word) : word;
    return bus_worked(device, device->bus_type->write(device->bus, reg->offset, word, now), now);
}

static bool clear_sticky_bits(struct hal_device *device, struct moment now)
{
    bool clears = device->input.spec->access != HAL_READ_ONLY && device->has_sticky;
    if (clears || !device->steady)
        memcpy(device->after_clear, device->fresh, device->plan.count * sizeof(uint32_t));
    if (!clears)
        return true;
    for (size_t slot = 0; slot < device->plan.polled_count; slot++) {
        const struct hal_register *reg = &device->plan.registers[slot];
        uint32_t word = device->fresh[slot];
        uint32_t seen = word & reg->cleared;
        if (!seen || word == UINT32_MAX)
            continue;
        if (!write_slot(device, slot, word, seen, now))
            return false;
        device->flushing = device->bus_type->descriptor;
        /* Read the clear back, so that a bit that is stuck is not counted on every poll. */
        device->after_clear[slot] &= ~seen;
        bool can_read_back = !reg->clear_on_read && !device->bus_type->descriptor;
        if (can_read_back && !read_slots(device, slot, 1, device->after_clear, now))
            return false;
    }
    return true;
}

/* Whether the last poll read every register, and they could be believed. */
static bool has_read_all(const struct hal_device *device)
{
    return device->current && !device->pending;
}

static void deliver(struct hal_device *device, const struct hal_sample *sample,
                    struct delivery delivery)
{
    device->input.channel_fault = NULL;
    for (size_t i = 0; (i = hal_idle_next_awake(&device->idle, i)) < device->port_count; i++) {
        struct hal_port *port = &device->ports[i];
        if (port->spec->unread)
            continue;
        const struct reading *reading = hal_port_is_blank(port, sample->words)
                                            ? hal_port_lose(port, all_ones_reason)
                                            : hal_port_read(port, sample);
        if (reading->unreachable && port->clock_lost)
            device->input.channel_fault = reading->unreachable;
        if (reading->reloaded && !device->reading_all)
            device->read_all_ns = INT64_MIN;
        struct input_sample found = {i, reading, port->words, has_read_all(device), sample->time};
        if (delivery.handler(delivery.context, &found))
            hal_idle_allow(&device->idle, port, i);
    }
}

static void deliver_fault(struct hal_device *device, struct moment now, struct delivery delivery)
{
    hal_idle_wake_all(&device->idle);
    device->held.present = false;
    device->read_all_ns = INT64_MIN;
    for (size_t i = 0; i < device->port_count; i++) {
        struct hal_port *port = &device->ports[i];
        if (!port->spec->unread)
            delivery.handler(delivery.context,
                             &(struct input_sample){i, hal_port_lose(port, device->input.fault),
                                                    port->words, false, now});
    }
}

static void forget_heartbeats(struct hal_device *device)
{
    for (size_t i = 0; i < device->input.spec->channel_count; i++)
        device->ports[i].heartbeat.known = false;
}

static bool newly_all_ones(const struct hal_device *device, size_t slot)
{
    return device->fresh[slot] == UINT32_MAX && device->previous[slot] != UINT32_MAX;
}

/* A dying board answers all ones, perhaps from the middle of a poll on. The other registers of
 * that poll are kept, since a read may have cleared them or they may show a brief fault. */
static void hold(struct hal_device *device, struct moment now)
{
    for (size_t slot = 0; slot < device->plan.count; slot++) {
        const struct hal_register *reg = &device->plan.registers[slot];
        uint32_t as_before = device->after_clear[slot] & ~reg->clear_on_read;
        device->held.words[slot] = newly_all_ones(device, slot) ? as_before : device->fresh[slot];
    }
    device->held.present = true;
    device->held.usable = device->was_believed && !device->input.fault[0];
    device->held.time = now;
}

static void release_held(struct hal_device *device, struct delivery delivery)
{
    if (device->held.present && device->held.usable)
        deliver(device,
                &(struct hal_sample){device->held.words, device->held.words, false, false,
                                     device->held.time},
                delivery);
    if (device->held.present) /* they may have gone idle on the held words */
        hal_idle_wake_all(&device->idle);
    device->held.present = false;
}

static enum hal_credibility verify(struct hal_device *device, struct moment now)
{
    enum hal_credibility worst = HAL_CREDIBLE;
    for (size_t i = 0; i < device->input.spec->channel_count && device->has_liveness_signal; i++) {
        struct hal_port *port = &device->ports[i];
        if (port->spec->unread || hal_port_is_blank(port, device->fresh))
            continue;
        enum hal_credibility credibility = hal_port_verify(
            port, device->fresh, now, device->input.fault, sizeof device->input.fault);
        worst = credibility > worst ? credibility : worst;
    }
    return worst;
}

static enum hal_credibility judge(struct hal_device *device, size_t count, struct moment now,
                                  struct delivery delivery)
{
    bool all_ones = device->plan.polled_count > 0, doubt = false;
    for (size_t slot = 0; slot < device->plan.polled_count && all_ones; slot++)
        all_ones = device->fresh[slot] == UINT32_MAX;
    if (memcmp(device->previous, device->fresh, count * sizeof(uint32_t)) != 0) {
        device->steady = false;
        hal_idle_wake_changed(&device->idle, &device->plan, device->previous, device->fresh, count);
        for (size_t slot = 0; slot < count; slot++)
            doubt |= newly_all_ones(device, slot);
    }
    if (all_ones && (device->held.present || device->input.fault[0])) {
        TEXT_SET(device->input.fault, "%s", all_ones_reason);
        forget_heartbeats(device);
        return HAL_NOT_CREDIBLE;
    }
    if (doubt) {
        release_held(device, delivery);
        hold(device, now);
        return HAL_UNDECIDED;
    }
    return verify(device, now);
}

/* A clear that waited for the next poll would wipe out what happened meanwhile. */
static void flush(struct hal_device *device, struct moment now, struct delivery delivery)
{
    if (!read_slots(device, 0, 0, device->fresh, now) && !device->pending)
        deliver_fault(device, now, delivery);
    device->flushing = device->pending;
}

static void poll_registers(struct input *input, bool all_registers, struct moment now,
                           input_handler *handler, void *context)
{
    struct hal_device *device = (struct hal_device *)input;
    struct delivery delivery = {handler, context};
    if (device->flushing) {
        flush(device, now, delivery);
        return;
    }
    if (!device->pending)
        device->reading_all = all_registers || now.mono_ns >= device->read_all_ns;
    size_t count = device->reading_all ? device->plan.read_count : device->plan.polled_count;
    if (input->state == INPUT_CLOSED)
        forget_heartbeats(device);
    bool open = input_keep_open(input, now);
    if (input_is_opening(input) && !device->input.fault[0])
        return;
    if (!open || !read_slots(device, 0, count, device->fresh, now)) {
        if (!device->pending)
            deliver_fault(device, now, delivery);
        return;
    }

    device->current = false;
    enum hal_credibility credibility = judge(device, count, now, delivery);
    if (!device->steady)
        memcpy(device->previous, device->fresh, count * sizeof(uint32_t));
    device->steady &= credibility == HAL_CREDIBLE && !device->reading_all;
    if (credibility == HAL_NOT_CREDIBLE) /* so that a board half-way back is doubted too */
        memset(device->previous, 0, count * sizeof(uint32_t));
    if (credibility == HAL_CREDIBLE && clear_sticky_bits(device, now)) {
        device->input.fault[0] = '\0';
        device->was_believed = device->steady = true;
        device->current = device->reading_all;
        if (device->reading_all)
            device->read_all_ns = now.mono_ns + READ_ALL_EVERY_NS;
        release_held(device, delivery);
        if (device->reading_all || device->bus->lost_reply)
            hal_idle_wake_all(&device->idle);
        struct hal_sample sample = {device->fresh, device->after_clear,
                                    device->input.spec->access != HAL_READ_ONLY,
                                    device->bus->lost_reply, now};
        device->bus->lost_reply = false;
        deliver(device, &sample, delivery);
        if (device->flushing)
            flush(device, now, delivery);
    } else if (device->input.fault[0]) {
        deliver_fault(device, now, delivery);
    }
}

static void wake(struct input *input, size_t channel)
{
    struct hal_device *device = (struct hal_device *)input;
    if (channel == INPUT_ALL_CHANNELS)
        hal_idle_wake_all(&device->idle);
    else
        device->idle.is_idle[channel] = false;
}

static int awaited(const struct input *input)
{
    const struct hal_device *device = (const struct hal_device *)input;
    return device->pending ? device->bus_type->descriptor(device->bus) : -1;
}

static void inject(struct input *input, size_t channel, const struct sim_fault *fault,
                   struct moment now)
{
    struct hal_device *device = (struct hal_device *)input;
    if (device->bus_type->inject)
        device->bus_type->inject(device->bus, channel, fault, now);
}

const struct input_ops hal_register_ops = {.create = create,
                                           .destroy = destroy,
                                           .open = open_bus,
                                           .finish_open = finish_open,
                                           .close = close_bus,
                                           .poll = poll_registers,
                                           .rearrange = rearrange,
                                           .wake = wake,
                                           .awaited = awaited,
                                           .inject = inject};

bool hal_device_is_current(const struct hal_device *device, size_t channel)
{
    return has_read_all(device) && !device->ports[channel].reading.unreachable;
}

size_t hal_step_apply(const struct hal_map *map, const struct hal_step *step, uint32_t *words,
                      uint8_t order[HAL_MAX_REGISTERS])
{
    size_t count = 0;
    for (size_t i = 0; i < step->count; i++) {
        const struct hal_field *field = &map->fields[step->assignments[i].signal];
        hal_field_put(field, step->assignments[i].value, words);
        for (unsigned piece = 0; piece < field->piece_count; piece++)
            if (!memchr(order, field->pieces[piece].word, count))
                order[count++] = field->pieces[piece].word;
    }
    return count;
}

bool hal_device_write(struct hal_device *device, size_t channel, const struct hal_step *step,
                      struct moment now)
{
    const struct hal_port *port = &device->ports[channel];
    if (device->input.spec->access != HAL_CONTROL_ACCESS || !device->current ||
        port->reading.unreachable)
        return false;
    uint32_t words[HAL_MAX_REGISTERS];
    uint8_t order[HAL_MAX_REGISTERS] = {0};
    for (size_t i = 0; i < port->map->register_count; i++)
        words[i] = device->fresh[port->slots[i]];
    size_t count = hal_step_apply(port->map, step, words, order);
    for (size_t i = 0; i < count; i++) {
        if (!write_slot(device, port->slots[order[i]], words[order[i]], 0, now))
            return false;
        device->fresh[port->slots[order[i]]] = words[order[i]];
    }
    return true;
}

const struct hal_port *hal_device_port(const struct hal_device *device, size_t channel)
{
    return &device->ports[channel];
}

bool hal_device_raw_word(const struct hal_device *device, size_t channel, size_t map_register,
                         uint32_t *word)
{
    size_t slot = device->ports[channel].slots[map_register];
    *word = device->fresh[slot];
    return device->input.state == INPUT_OPEN && slot < device->plan.read_count;
}
