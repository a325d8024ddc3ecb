#include "core/hal/regs/device.h"

#include <stdlib.h>
#include <string.h>

#include "core/base/alloc.h"
#include "core/base/text.h"
#include "core/hal/regs/access/scan.h"
#include "core/hal/regs/idle_channels.h"

#define READ_ALL_EVERY_NS NS_PER_S

/* A first reading takes far longer than any other, so thousands at once would cost polls. */
enum { MAX_JOINING_PER_POLL = 512 };

static const char all_ones_reason[] = "its registers read all ones";

struct hal_device {
    struct input input;
    const struct hal_bus_type *bus_type;
    struct hal_bus *bus;
    struct hal_plan plan;
    struct hal_scan scan;
    struct hal_shadow shadow;
    struct hal_sensor_files *files;
    struct hal_port *ports;
    size_t port_count;
    struct hal_idle idle;
    bool has_sticky;          /* any channel has bits to clear */
    bool has_liveness_signal; /* any has an identity or a heartbeat */
    bool can_read_all_ones;   /* and work */
    uint32_t ones;            /* in a register */
    bool current;
    bool pending;
    bool flushing;    /* the poll is over, but its clears are still on their way */
    bool reading_all; /* in the poll that is under way */
    int64_t read_all_ns;
    struct moment last_poll;
    /* Each of these has a word for every register of the plan. */
    uint32_t *fresh;       /* as just read, and then as written */
    uint32_t *previous;    /* as read by the poll before */
    uint32_t *after_clear; /* `fresh`, once its sticky bits have been cleared */
    uint32_t *cleared;     /* the plan's masks of that name, side by side for a quick look */
    uint32_t *complete;    /* as at the last complete sample */
    bool saw_sticky;       /* at the last poll that was believed */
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

static bool may_write(void *device, struct moment now)
{
    return verify(device, now) == HAL_CREDIBLE;
}

static void make_plan(struct hal_device *device)
{
    const struct hal_device_spec *spec = device->input.spec;
    uint32_t **arrays[] = {&device->fresh,   &device->previous, &device->after_clear,
                           &device->cleared, &device->complete, &device->held.words};
    device->plan = hal_plan_build(spec);
    device->read_all_ns = INT64_MIN;
    for (size_t i = 0; i < COUNT_OF(arrays); i++) {
        free(*arrays[i]);
        *arrays[i] = alloc_zeroed(device->plan.count + 1, sizeof(uint32_t));
    }
    hal_shadow_place(&device->shadow, &device->plan);
    device->scan.words = device->fresh;
    hal_scan_prepare(&device->scan);
    for (size_t i = 0; i < spec->channel_count; i++)
        hal_port_place(&device->ports[i], &device->plan, spec->access);

    hal_idle_init(&device->idle, &device->plan, device->ports, spec->channel_count);
    device->ones = hal_ones(8 * hal_register_bytes(spec));
    device->can_read_all_ones = hal_plan_can_read_all_ones(&device->plan, spec);
    device->has_sticky = device->has_liveness_signal = false;
    for (size_t slot = 0; slot < device->plan.polled_count; slot++) {
        device->cleared[slot] = device->plan.registers[slot].cleared;
        device->has_sticky |= device->cleared[slot] != 0;
    }
    for (size_t i = 0; i < spec->channel_count; i++)
        device->has_liveness_signal |= spec->channels[i].map->mapped[HAL_SIGNAL_IDENTITY] ||
                                       spec->channels[i].map->mapped[HAL_SIGNAL_HEARTBEAT];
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
    device->scan = (struct hal_scan){.bus = device->bus,
                                     .plan = &device->plan,
                                     .shadow = &device->shadow,
                                     .may_write = may_write,
                                     .context = device};
    device->files = hal_sensor_files_for(spec, NULL);
    device->port_count = spec->channel_count;
    device->ports = alloc_zeroed(spec->channel_count, sizeof *device->ports);
    for (size_t i = 0; i < spec->channel_count; i++)
        hal_port_init(&device->ports[i], &spec->channels[i]);
    make_plan(device);
    return &device->input;
}

static void destroy(struct input *input)
{
    struct hal_device *device = (struct hal_device *)input;
    for (size_t i = 0; i < device->port_count; i++)
        hal_port_free(&device->ports[i]);
    hal_scan_abandon(&device->scan, device->last_poll);
    device->bus_type->destroy(device->bus);
    hal_scan_free(&device->scan);
    hal_shadow_free(&device->shadow);
    hal_sensor_files_free(device->files);
    hal_plan_free(&device->plan);
    hal_idle_free(&device->idle);
    free(device->ports);
    free(device->fresh);
    free(device->previous);
    free(device->after_clear);
    free(device->cleared);
    free(device->complete);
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
    hal_scan_abandon(&device->scan, device->last_poll);
    device->bus_type->close(device->bus);
    device->current = device->flushing = false;
}

static void replan(struct hal_device *device, struct moment now)
{
    bool was_open = device->input.state != INPUT_CLOSED;
    input_close(&device->input); /* its window may have to grow */
    device->bus->lost_reply |= device->pending;
    device->pending = device->held.present = device->was_believed = device->steady = false;
    for (size_t i = 0; i < device->input.spec->channel_count; i++) {
        struct hal_port *port = &device->ports[i];
        port->joining |= port->left_out;
        /* The others do not wait for a new channel's heartbeat to show that it moves. */
        if (port->left_out && !device->input.fault[0]) {
            port->heartbeat.known = port->heartbeat.seen_moving = true;
            port->heartbeat.moved_ns = now.mono_ns;
        }
    }
    hal_shadow_keep(&device->shadow, &device->plan);
    hal_plan_free(&device->plan);
    make_plan(device);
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
            hal_port_init(&ports[i], &spec->channels[i]);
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
    device->files = hal_sensor_files_for(spec, device->files);
    if (device->bus_type->rearrange)
        device->bus_type->rearrange(device->bus, was);
    if (same_plan)
        hal_idle_wake_all(&device->idle);
    else
        replan(device, now);
}

/* Returns whether the transfer is done. */
static bool note_transfer(struct hal_device *device, enum hal_transfer transfer, struct moment now)
{
    device->pending = transfer == HAL_PENDING;
    return bus_worked(device, transfer != HAL_FAILED, now) && !device->pending;
}

static bool clear_sticky_bits(struct hal_device *device, struct moment now)
{
    if (device->steady && !device->saw_sticky)
        return true;
    memcpy(device->after_clear, device->fresh, device->plan.count * sizeof(uint32_t));
    device->saw_sticky = false;
    if (!device->has_sticky || !hal_device_clears(device->input.spec))
        return true;
    for (size_t slot = 0; slot < device->plan.polled_count; slot++) {
        uint32_t word = device->fresh[slot], seen = word & device->cleared[slot];
        const struct hal_register *reg = &device->plan.registers[slot];
        device->saw_sticky |= seen != 0;
        /* All ones must not go back to any bit that would keep them. */
        if (!seen || (word == device->ones && (reg->control || (reg->named | reg->sticky) != word)))
            continue;
        device->flushing = device->bus_type->descriptor;
        /* Read the clear back, so that a bit that is stuck is not counted on every poll. */
        device->after_clear[slot] &= ~seen;
        bool can_read_back = !reg->clear_on_read && !device->bus_type->descriptor;
        if (!bus_worked(device,
                        hal_scan_write(&device->scan, slot, hal_scan_word(&device->scan, slot),
                                       seen, can_read_back ? &device->after_clear[slot] : NULL,
                                       now),
                        now))
            return false;
    }
    return true;
}

/* Whether the last poll read every register, and they could be believed. */
static bool has_read_all(const struct hal_device *device)
{
    return device->current && !device->pending;
}

/* A reload of the FPGA has put the channel's write-only registers back as they are at power-up. */
static void forget_writes(struct hal_device *device, const struct hal_port *port)
{
    for (size_t i = 0; i < port->map->register_count; i++) {
        uint32_t slot = port->slots[i];
        device->shadow.words[slot] =
            slot < device->plan.count ? device->plan.registers[slot].power_up : 0;
        device->shadow.written[slot] = 0;
    }
}

static void deliver(struct hal_device *device, const struct hal_sample *sample,
                    struct delivery delivery)
{
    size_t joined = 0;
    device->input.channel_fault = NULL;
    for (size_t i = 0; (i = hal_idle_next_awake(&device->idle, i)) < device->port_count; i++) {
        struct hal_port *port = &device->ports[i];
        if (port->spec->unread || (port->joining && joined == MAX_JOINING_PER_POLL))
            continue;
        joined += port->joining;
        port->joining = false;
        const struct reading *reading = hal_port_is_blank(port, sample->words)
                                            ? hal_port_lose(port, all_ones_reason)
                                            : hal_port_read(port, i, sample);
        if (reading->unreachable && port->clock_lost)
            device->input.channel_fault = reading->unreachable;
        if (reading->reloaded && !device->reading_all)
            device->read_all_ns = INT64_MIN;
        if (reading->reloaded)
            forget_writes(device, port);
        struct input_sample found = {i, reading, port->words, has_read_all(device), sample->time};
        if (delivery.handler(delivery.context, &found))
            hal_idle_allow(&device->idle, port, i, found.complete);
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
    return device->fresh[slot] == device->ones && device->previous[slot] != device->ones;
}

static uint32_t as_before(const struct hal_device *device, size_t slot)
{
    return device->after_clear[slot] & ~device->plan.registers[slot].clear_on_read;
}

/* No piece of a number goes with another's older value. */
static void hold_wide_field(struct hal_device *device, const struct hal_wide_field *field)
{
    bool doubted = false;
    for (size_t i = 0; i < field->count; i++)
        doubted |= newly_all_ones(device, field->slots[i]);
    for (size_t i = 0; i < field->count && doubted; i++) {
        uint32_t *word = &device->held.words[field->slots[i]];
        *word = (*word & ~field->masks[i]) | (as_before(device, field->slots[i]) & field->masks[i]);
    }
}

/* A dying board answers all ones, perhaps from the middle of a poll on. The other registers of
 * that poll are kept, since a read may have cleared them or they may show a brief fault. */
static void hold(struct hal_device *device, bool all_ones, struct moment now)
{
    for (size_t slot = 0; slot < device->plan.count; slot++) {
        /* A short count that the read has cleared may well have been full. */
        bool is_count = !all_ones && device->ones != UINT32_MAX &&
                        device->plan.registers[slot].clear_on_read == device->ones;
        device->held.words[slot] = newly_all_ones(device, slot) && !is_count
                                       ? as_before(device, slot)
                                       : device->fresh[slot];
    }
    for (size_t i = 0; i < device->scan.wide_count; i++)
        hold_wide_field(device, &device->scan.wide[i]);
    device->held.present = true;
    device->held.usable = device->was_believed && !device->input.fault[0];
    device->held.time = now;
}

static void release_held(struct hal_device *device, struct delivery delivery)
{
    if (device->held.present && device->held.usable)
        deliver(device,
                &(struct hal_sample){.words = device->held.words,
                                     .after_clear = device->held.words,
                                     .time = device->held.time,
                                     .shadow = &device->shadow},
                delivery);
    if (device->held.present) /* they may have gone idle on the held words */
        hal_idle_wake_all(&device->idle);
    device->held.present = false;
}

static bool reads_all_ones(const struct hal_device *device)
{
    bool all_ones = device->plan.polled_count > 0;
    for (size_t slot = 0; slot < device->plan.polled_count && all_ones; slot++)
        all_ones = device->fresh[slot] == device->ones;
    return all_ones;
}

static enum hal_credibility judge(struct hal_device *device, size_t count, struct moment now,
                                  struct delivery delivery)
{
    /* Sticky bits that are all up can be told from a dead board's, by clearing them. */
    bool all_ones = reads_all_ones(device) && (!device->can_read_all_ones || device->has_sticky);
    bool doubt = false;
    if (memcmp(device->previous, device->fresh, count * sizeof(uint32_t)) != 0) {
        device->steady = false;
        hal_idle_wake_changed(&device->idle, &device->plan, device->previous, device->fresh, count);
        for (size_t slot = 0; slot < count; slot++)
            doubt |= newly_all_ones(device, slot);
        /* Narrow registers are often all ones, and a board that has died ends the poll with them.
         */
        doubt &= device->ones == UINT32_MAX || device->scan.ended_on_ones;
    }
    if (all_ones && (device->held.present || device->input.fault[0])) {
        TEXT_SET(device->input.fault, "%s", all_ones_reason);
        forget_heartbeats(device);
        return HAL_NOT_CREDIBLE;
    }
    if (doubt) {
        release_held(device, delivery);
        hold(device, all_ones, now);
        return HAL_UNDECIDED;
    }
    return verify(device, now);
}

/* A clear that waited for the next poll would wipe out what happened meanwhile. */
static void flush(struct hal_device *device, struct moment now, struct delivery delivery)
{
    if (!note_transfer(device, hal_scan_flush(&device->scan, now), now) && !device->pending)
        deliver_fault(device, now, delivery);
    device->flushing = device->pending;
}

/* A channel whose registers are to the last bit as at the one before can sleep through it. */
static void begin_complete_sample(struct hal_device *device, struct moment now)
{
    size_t count = device->plan.read_count;
    hal_idle_wake_for_complete(&device->idle, device->complete, device->fresh, count);
    memcpy(device->complete, device->fresh, count * sizeof(uint32_t));
    device->input.complete_ms = now.wall_ms;
    device->read_all_ns = now.mono_ns + READ_ALL_EVERY_NS;
}

/* Judges the words just read, and hands each channel that has news its reading. */
static void take_sample(struct hal_device *device, bool wakes_all, struct moment now,
                        struct delivery delivery)
{
    size_t count = device->reading_all ? device->plan.read_count : device->plan.polled_count;
    device->current = false;
    enum hal_credibility credibility = judge(device, count, now, delivery);
    if (!device->steady)
        memcpy(device->previous, device->fresh, count * sizeof(uint32_t));
    device->steady &= credibility == HAL_CREDIBLE && !device->reading_all;
    if (credibility == HAL_NOT_CREDIBLE) { /* so that a board half-way back is doubted too */
        memset(device->previous, 0, count * sizeof(uint32_t));
        if (device->can_read_all_ones && reads_all_ones(device))
            clear_sticky_bits(device, now);
    }
    if (credibility != HAL_CREDIBLE || !clear_sticky_bits(device, now)) {
        if (device->input.fault[0])
            deliver_fault(device, now, delivery);
        return;
    }
    device->input.fault[0] = '\0';
    device->was_believed = device->steady = true;
    device->current = device->reading_all;
    release_held(device, delivery);
    if (wakes_all || device->bus->lost_reply)
        hal_idle_wake_all(&device->idle);
    if (device->reading_all)
        begin_complete_sample(device, now);
    struct hal_sample sample = {.words = device->fresh,
                                .after_clear = device->after_clear,
                                .clears_sticky = hal_device_clears(device->input.spec),
                                .lost_reply = device->bus->lost_reply,
                                .time = now,
                                .complete = device->reading_all,
                                .shadow = &device->shadow,
                                .files = device->files};
    device->bus->lost_reply = false;
    deliver(device, &sample, delivery);
    if (device->flushing)
        flush(device, now, delivery);
}

static void poll_registers(struct input *input, bool all_registers, struct moment now,
                           input_handler *handler, void *context)
{
    struct hal_device *device = (struct hal_device *)input;
    struct delivery delivery = {handler, context};
    device->last_poll = now;
    if (device->flushing) {
        flush(device, now, delivery);
        return;
    }
    if (!device->pending)
        device->reading_all = all_registers || now.mono_ns >= device->read_all_ns;
    if (device->files && device->reading_all)
        hal_sensor_files_keep_reading(device->files);
    if (input->state == INPUT_CLOSED)
        forget_heartbeats(device);
    bool open = input_keep_open(input, now);
    if (input_is_opening(input) && !device->input.fault[0])
        return;
    if (!open ||
        !note_transfer(device, hal_scan_read(&device->scan, device->reading_all, now), now)) {
        if (!device->pending)
            deliver_fault(device, now, delivery);
        return;
    }

    take_sample(device, all_registers, now, delivery);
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
    const struct hal_port *port = &device->ports[channel];
    return has_read_all(device) && !port->reading.unreachable && !port->joining;
}

bool hal_device_write(struct hal_device *device, size_t channel, const struct hal_step *step,
                      struct moment now)
{
    const struct hal_port *port = &device->ports[channel];
    if (device->input.spec->access != HAL_CONTROL_ACCESS || !device->current ||
        port->reading.unreachable)
        return false;
    uint32_t words[HAL_MAX_REGISTERS];
    struct hal_write writes[HAL_MAX_REGISTERS];
    for (size_t i = 0; i < port->map->register_count; i++)
        words[i] = hal_scan_word(&device->scan, port->slots[i]);
    size_t count = hal_step_apply(port->map, step, words, writes);
    for (const struct hal_write *write = writes; write < writes + count; write++) {
        uint32_t slot = port->slots[write->word], word = words[write->word];
        if (!bus_worked(device, hal_scan_write(&device->scan, slot, word, write->act, NULL, now),
                        now))
            return false;
        device->fresh[slot] = device->shadow.words[slot] = word;
        device->shadow.written[slot] |= write->assigned & device->plan.registers[slot].write_only;
    }
    return true;
}

void hal_device_assume(struct hal_device *device, size_t channel,
                       const struct hal_settings *settings)
{
    const struct hal_port *port = &device->ports[channel];
    const struct hal_map *map = port->map;
    uint32_t words[HAL_MAX_REGISTERS];
    if (!(settings->known & port->unknown_settings))
        return;
    for (size_t i = 0; i < map->register_count; i++)
        words[i] = device->shadow.words[port->slots[i]];
    for (size_t i = 0; i < map->placed_count; i++) {
        const struct hal_signal *signal = &map->core->signals[map->placed[i]];
        if (signal->role == HAL_CONTROL && signal->means >= 0 &&
            settings->known & port->unknown_settings & HAL_ONE(signal->means))
            hal_field_put(&map->fields[map->placed[i]], settings->of[signal->means], words);
    }
    for (size_t i = 0; i < map->register_count; i++) {
        uint32_t *copy = &device->shadow.words[port->slots[i]];
        *copy ^= (*copy ^ words[i]) & ~device->shadow.written[port->slots[i]];
    }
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
