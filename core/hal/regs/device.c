#include "core/hal/regs/device.h"

#include <byteswap.h>
#include <stdlib.h>
#include <string.h>

#include "core/base/alloc.h"
#include "core/base/text.h"
#include "core/hal/regs/idle_channels.h"

#define REOPEN_EVERY_NS (250 * NS_PER_MS)
#define READ_ALL_EVERY_NS NS_PER_S

static const char all_ones_reason[] = "its registers read all ones";

struct hal_device {
    const struct hal_device_spec *spec;
    struct hal_bus *bus;
    struct hal_plan plan;
    struct hal_port *ports;
    size_t port_count;
    struct hal_idle idle;
    bool has_sticky, has_proof; /* any channel has: bits to clear; an identity or a heartbeat */
    bool has_big_endian;
    enum { CLOSED, OPENING, OPEN } state;
    int64_t reopen_ns, open_due_ns;
    bool open_overdue;
    char fault[FAULT_SIZE];
    const char *clock_fault;
    bool current;
    bool pending;
    bool flushing;    /* the poll is over, but its clears are still on their way */
    bool reading_all; /* in the poll that is under way */
    int64_t read_all_ns;
    /* Each of these has a word for every register of the plan. */
    uint32_t *fresh;       /* as just read, and then as written */
    uint32_t *previous;    /* as read by the poll before */
    uint32_t *after_clear; /* `fresh`, once its sticky bits have been cleared */
    uint32_t *held;
    bool holding;
    bool held_is_usable;
    struct moment held_time;
    bool was_believed; /* at any poll so far */
};

struct delivery {
    hal_reading_handler *handler;
    void *context;
};

static void make_plan(struct hal_device *device)
{
    uint32_t **arrays[] = {&device->fresh, &device->previous, &device->after_clear, &device->held};
    device->plan = hal_plan_build(device->spec);
    device->reopen_ns = device->read_all_ns = INT64_MIN;
    for (size_t i = 0; i < COUNT_OF(arrays); i++) {
        free(*arrays[i]);
        *arrays[i] = alloc_zeroed(device->plan.count + 1, sizeof(uint32_t));
    }
}

static void summarise_ports(struct hal_device *device)
{
    hal_idle_init(&device->idle, &device->plan, device->ports, device->spec->channel_count);
    device->has_sticky = device->has_proof = device->has_big_endian = false;
    for (size_t slot = 0; slot < device->plan.count; slot++) {
        device->has_sticky |= device->plan.registers[slot].cleared != 0;
        device->has_big_endian |= device->plan.registers[slot].big_endian;
    }
    for (size_t i = 0; i < device->spec->channel_count; i++)
        device->has_proof |= device->ports[i].mapped[HAL_SIGNAL_IDENTITY] ||
                             device->ports[i].mapped[HAL_SIGNAL_HEARTBEAT];
}

struct hal_device *hal_device_create(const struct hal_device_spec *spec)
{
    struct hal_device *device = alloc_zeroed(1, sizeof *device);
    device->spec = spec;
    device->bus = spec->bus->create(spec);
    make_plan(device);
    device->port_count = spec->channel_count;
    device->ports = alloc_zeroed(spec->channel_count, sizeof *device->ports);
    for (size_t i = 0; i < spec->channel_count; i++)
        hal_port_init(&device->ports[i], &spec->channels[i], &device->plan);
    summarise_ports(device);
    return device;
}

void hal_device_destroy(struct hal_device *device)
{
    for (size_t i = 0; i < device->port_count; i++)
        hal_port_free(&device->ports[i]);
    device->spec->bus->destroy(device->bus);
    hal_plan_free(&device->plan);
    hal_idle_free(&device->idle);
    free(device->ports);
    free(device->fresh);
    free(device->previous);
    free(device->after_clear);
    free(device->held);
    free(device);
}

/* Passes on whether a call to the bus worked, and closes the bus if it did not. */
static bool bus_worked(struct hal_device *device, bool worked, struct moment now)
{
    if (worked)
        return true;
    device->state = CLOSED;
    TEXT_SET(device->fault, "%s", device->bus->fault);
    device->spec->bus->close(device->bus);
    device->reopen_ns = now.mono_ns + REOPEN_EVERY_NS;
    device->current = device->flushing = false;
    return false;
}

static void begin_open(struct hal_device *device, struct moment now)
{
    device->state = device->spec->bus->finish_open ? OPENING : OPEN;
    device->open_due_ns = now.mono_ns + HAL_OPEN_PATIENCE_NS;
    device->open_overdue = false;
    bus_worked(device, device->spec->bus->open(device->bus, now), now);
}

/* An open that is overdue goes on, since a slow one would never end if it were begun again. */
static void finish_open(struct hal_device *device, struct moment now)
{
    enum hal_transfer opened = device->spec->bus->finish_open(device->bus);
    if (opened == HAL_DONE)
        device->state = OPEN;
    bus_worked(device, opened != HAL_FAILED, now);
    if (opened == HAL_PENDING && now.mono_ns >= device->open_due_ns) {
        device->open_overdue = true;
        TEXT_SET(device->fault, HAL_SLOW_OPEN_FAULT, device->spec->address);
    }
}

void hal_device_replan(struct hal_device *device, struct moment now)
{
    bool was_open = device->state != CLOSED;
    if (was_open) /* its window may have to grow */
        device->spec->bus->close(device->bus);
    device->bus->lost_reply |= device->pending;
    device->state = CLOSED;
    device->current = device->pending = device->flushing = false;
    device->holding = device->was_believed = false;
    hal_plan_free(&device->plan);
    make_plan(device);
    for (size_t i = 0; i < device->spec->channel_count; i++) {
        struct hal_port *port = &device->ports[i];
        /* The others do not wait for a newcomer's heartbeat to show that it moves. */
        if (port->left_out && !device->fault[0]) {
            port->heartbeat.known = port->heartbeat.seen_moving = true;
            port->heartbeat.moved_ns = now.mono_ns;
        }
        hal_port_place(port, &device->plan);
    }
    summarise_ports(device);
    if (device->plan.count == 0) {
        device->fault[0] = '\0';
        device->clock_fault = NULL;
    } else if (was_open) {
        begin_open(device, now);
    }
}

void hal_device_rearrange(struct hal_device *device, const size_t *was, struct moment now)
{
    const struct hal_device_spec *spec = device->spec;
    struct hal_port *ports = alloc_zeroed(spec->channel_count, sizeof *ports);
    bool same_plan = spec->channel_count == device->port_count;
    for (size_t i = 0; i < spec->channel_count; i++) {
        if (was[i] == HAL_NEWCOMER) {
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
    if (spec->bus->rearrange)
        spec->bus->rearrange(device->bus, was);
    if (same_plan) /* so a stream is not interrupted */
        hal_device_wake(device);
    else
        hal_device_replan(device, now);
}

/* Returns whether the words are there. */
static bool read_slots(struct hal_device *device, size_t first, size_t count, uint32_t *words,
                       struct moment now)
{
    const struct hal_plan *plan = &device->plan;
    enum hal_transfer transfer =
        device->spec->bus->read(device->bus, plan->offsets + first, count, words + first, now);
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
    return bus_worked(device, device->spec->bus->write(device->bus, reg->offset, word, now), now);
}

static bool clear_sticky_bits(struct hal_device *device, struct moment now)
{
    memcpy(device->after_clear, device->fresh, device->plan.count * sizeof(uint32_t));
    if (device->spec->access == HAL_READ_ONLY || !device->has_sticky)
        return true;
    for (size_t slot = 0; slot < device->plan.polled_count; slot++) {
        const struct hal_register *reg = &device->plan.registers[slot];
        uint32_t word = device->fresh[slot];
        uint32_t seen = word & reg->cleared;
        if (!seen || word == UINT32_MAX)
            continue;
        if (!write_slot(device, slot, word, seen, now))
            return false;
        device->flushing = device->spec->bus->descriptor;
        /* Read the clear back, so that a bit that is stuck is not counted on every poll. */
        device->after_clear[slot] &= ~seen;
        bool can_read_back = !reg->clear_on_read && !device->spec->bus->descriptor;
        if (can_read_back && !read_slots(device, slot, 1, device->after_clear, now))
            return false;
    }
    return true;
}

static void deliver(struct hal_device *device, const struct hal_sample *sample,
                    struct delivery delivery)
{
    device->clock_fault = NULL;
    for (size_t i = 0; (i = hal_idle_next_awake(&device->idle, i)) < device->port_count; i++) {
        struct hal_port *port = &device->ports[i];
        if (port->spec->unread)
            continue;
        const struct reading *reading = hal_port_is_blank(port, sample->words)
                                            ? hal_port_lose(port, all_ones_reason)
                                            : hal_port_read(port, sample);
        if (reading->unreachable && port->clock_lost)
            device->clock_fault = reading->unreachable;
        if (reading->reloaded && !device->reading_all)
            device->read_all_ns = INT64_MIN;
        delivery.handler(delivery.context, i, reading, sample->time);
    }
}

static void deliver_fault(struct hal_device *device, struct moment now, struct delivery delivery)
{
    hal_idle_wake_all(&device->idle);
    device->holding = false;
    device->read_all_ns = INT64_MIN;
    for (size_t i = 0; i < device->spec->channel_count; i++)
        if (!device->spec->channels[i].unread)
            delivery.handler(delivery.context, i, hal_port_lose(&device->ports[i], device->fault),
                             now);
}

static void forget_heartbeats(struct hal_device *device)
{
    for (size_t i = 0; i < device->spec->channel_count; i++)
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
        device->held[slot] = newly_all_ones(device, slot) ? as_before : device->fresh[slot];
    }
    device->holding = true;
    device->held_is_usable = device->was_believed && !device->fault[0];
    device->held_time = now;
}

static void release_held(struct hal_device *device, struct delivery delivery)
{
    if (device->holding && device->held_is_usable)
        deliver(device,
                &(struct hal_sample){device->held, device->held, false, false, device->held_time},
                delivery);
    if (device->holding) /* they may have come to rest on the held words */
        hal_idle_wake_all(&device->idle);
    device->holding = false;
}

static enum hal_credibility verify(struct hal_device *device, struct moment now)
{
    enum hal_credibility worst = HAL_CREDIBLE;
    for (size_t i = 0; i < device->spec->channel_count && device->has_proof; i++) {
        struct hal_port *port = &device->ports[i];
        if (port->spec->unread || hal_port_is_blank(port, device->fresh))
            continue;
        enum hal_credibility credibility =
            hal_port_verify(port, device->fresh, now, device->fault, sizeof device->fault);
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
        hal_idle_wake_changed(&device->idle, &device->plan, device->previous, device->fresh, count);
        for (size_t slot = 0; slot < count; slot++)
            doubt |= newly_all_ones(device, slot);
    }
    if (all_ones && (device->holding || device->fault[0])) {
        TEXT_SET(device->fault, "%s", all_ones_reason);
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

void hal_device_poll(struct hal_device *device, bool all_registers, struct moment now,
                     hal_reading_handler *handler, void *context)
{
    struct delivery delivery = {handler, context};
    if (device->flushing) {
        flush(device, now, delivery);
        return;
    }
    if (!device->pending)
        device->reading_all = all_registers || now.mono_ns >= device->read_all_ns;
    size_t count = device->reading_all ? device->plan.read_count : device->plan.polled_count;
    if (device->state == CLOSED && now.mono_ns >= device->reopen_ns) {
        forget_heartbeats(device);
        begin_open(device, now);
    }
    if (device->state == OPENING)
        finish_open(device, now);
    if (hal_device_is_opening(device) && !device->fault[0])
        return;
    if (device->state != OPEN || !read_slots(device, 0, count, device->fresh, now)) {
        if (!device->pending)
            deliver_fault(device, now, delivery);
        return;
    }

    device->current = false;
    enum hal_credibility credibility = judge(device, count, now, delivery);
    memcpy(device->previous, device->fresh, count * sizeof(uint32_t));
    if (credibility == HAL_NOT_CREDIBLE) /* so that a board half-way back is doubted too */
        memset(device->previous, 0, count * sizeof(uint32_t));
    if (credibility == HAL_CREDIBLE && clear_sticky_bits(device, now)) {
        device->fault[0] = '\0';
        device->was_believed = true;
        device->current = device->reading_all;
        if (device->reading_all)
            device->read_all_ns = now.mono_ns + READ_ALL_EVERY_NS;
        release_held(device, delivery);
        if (device->reading_all || device->bus->lost_reply)
            hal_idle_wake_all(&device->idle);
        struct hal_sample sample = {device->fresh, device->after_clear,
                                    device->spec->access != HAL_READ_ONLY, device->bus->lost_reply,
                                    now};
        device->bus->lost_reply = false;
        deliver(device, &sample, delivery);
        if (device->flushing)
            flush(device, now, delivery);
    } else if (device->fault[0]) {
        deliver_fault(device, now, delivery);
    }
}

void hal_device_allow_idle(struct hal_device *device, size_t channel)
{
    hal_idle_allow(&device->idle, &device->ports[channel], channel);
}

void hal_device_wake(struct hal_device *device)
{
    hal_idle_wake_all(&device->idle);
}

int hal_device_awaited(const struct hal_device *device)
{
    return device->pending ? device->spec->bus->descriptor(device->bus) : -1;
}

bool hal_device_is_opening(const struct hal_device *device)
{
    return device->state == OPENING && !device->open_overdue;
}

bool hal_device_read_all(const struct hal_device *device)
{
    return device->current && !device->pending;
}

const char *hal_device_fault(const struct hal_device *device)
{
    return device->fault[0] ? device->fault : device->clock_fault;
}

bool hal_device_is_current(const struct hal_device *device, size_t channel)
{
    return hal_device_read_all(device) && !device->ports[channel].reading.unreachable;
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
    if (device->spec->access != HAL_CONTROL_ACCESS || !device->current || port->reading.unreachable)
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
    return device->state == OPEN && slot < device->plan.read_count;
}

struct hal_bus *hal_device_bus(struct hal_device *device)
{
    return device->bus;
}
