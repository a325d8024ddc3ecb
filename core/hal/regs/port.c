#include "core/hal/regs/port.h"

#include <inttypes.h>
#include <stdlib.h>
#include <string.h>

#include "core/base/alloc.h"
#include "core/base/text.h"
#include "core/hal/regs/decode.h"

/* How long after a loss of lock another driver may still zero the core's counters. */
#define ZEROING_WINDOW_NS NS_PER_S

void hal_port_init(struct hal_port *port, const struct hal_channel_spec *spec)
{
    const struct hal_map *map = spec->map;
    *port = (struct hal_port){
        .spec = spec,
        .map = map,
        .mapped = alloc_zeroed(HAL_MAX_SIGNALS + map->field_count, sizeof *port->mapped),
        .slots = alloc_zeroed(map->register_count, sizeof *port->slots),
        .words = alloc_zeroed(map->register_count, sizeof *port->words),
        .counters = alloc_zeroed(map->placed_count, sizeof *port->counters),
        .extras = hal_map_has_extras(map) ? alloc_zeroed(1, sizeof *port->extras) : NULL,
        .content = map->has_content ? alloc_zeroed(1, sizeof *port->content) : NULL,
    };
}

static bool can_read(const struct hal_port *port, const struct hal_field *field,
                     const struct hal_plan *plan, enum hal_access access)
{
    bool planned = !field->latch || access != HAL_READ_ONLY;
    for (unsigned i = 0; i < field->piece_count; i++)
        planned &= port->slots[field->pieces[i].word] < plan->count;
    return planned;
}

void hal_port_place(struct hal_port *port, const struct hal_plan *plan, enum hal_access access)
{
    const struct hal_channel_spec *spec = port->spec;
    const struct hal_map *map = port->map;
    if (spec->unread && !port->reading.unreachable)
        hal_port_lose(port, "it is not read");
    port->left_out = spec->unread;
    for (size_t i = 0; i < map->register_count; i++) {
        uint64_t key = hal_register_key(&map->registers[i], spec->base);
        port->slots[i] = (uint32_t)(spec->unread ? plan->count : hal_plan_slot(plan, key));
    }
    for (size_t at = 0; at < map->placed_count && !spec->unread; at++) {
        unsigned signal = map->placed[at];
        port->mapped[signal] = map->core->signals[signal].side & hal_channel_sides(spec) &&
                               can_read(port, &map->fields[signal], plan, access);
    }
    for (size_t own = map->core->signal_count; own < map->field_count; own++)
        port->mapped[own] = can_read(port, &map->fields[own], plan, access);
}

void hal_port_free(struct hal_port *port)
{
    free(port->mapped);
    free(port->slots);
    free(port->words);
    free(port->counters);
    free(port->extras);
    free(port->content);
}

static uint64_t signal_in_sample(const struct hal_port *port, size_t signal,
                                 const uint32_t *sample_words)
{
    const struct hal_field *field = &port->map->fields[signal];
    uint32_t words[HAL_MAX_REGISTERS];
    for (unsigned i = 0; i < field->piece_count; i++)
        words[field->pieces[i].word] = sample_words[port->slots[field->pieces[i].word]];
    return hal_field_get(field, words);
}

static enum hal_credibility check_heartbeat(struct hal_port *port, uint32_t value, int64_t now_ns)
{
    if (!port->heartbeat.known || value != port->heartbeat.value) {
        port->heartbeat.seen_moving = port->heartbeat.known;
        port->heartbeat.known = true;
        port->heartbeat.value = value;
        port->heartbeat.moved_ns = now_ns;
    }
    if (now_ns - port->heartbeat.moved_ns > port->map->heartbeat_timeout_ns)
        return HAL_NOT_CREDIBLE;
    return port->heartbeat.seen_moving ? HAL_CREDIBLE : HAL_UNDECIDED;
}

enum hal_credibility hal_port_verify(struct hal_port *port, const uint32_t *sample_words,
                                     struct moment now, char *reason, size_t reason_size)
{
    if (port->mapped[HAL_SIGNAL_IDENTITY]) {
        uint32_t found = (uint32_t)signal_in_sample(port, HAL_SIGNAL_IDENTITY, sample_words);
        uint32_t expected = port->map->fields[HAL_SIGNAL_IDENTITY].number;
        if (found != expected) {
            text_format(reason, reason_size, "its identity reads 0x%" PRIX32 ", not 0x%" PRIX32,
                        found, expected);
            return HAL_NOT_CREDIBLE;
        }
    }
    if (!port->mapped[HAL_SIGNAL_HEARTBEAT])
        return HAL_CREDIBLE;
    enum hal_credibility credibility = check_heartbeat(
        port, (uint32_t)signal_in_sample(port, HAL_SIGNAL_HEARTBEAT, sample_words), now.mono_ns);
    if (credibility == HAL_NOT_CREDIBLE)
        text_format(reason, reason_size, "its heartbeat has stopped");
    return credibility;
}

static bool is_own_status(const struct hal_register *reg)
{
    return reg->polled && !reg->never_read && !reg->absolute && !reg->per_channel;
}

bool hal_port_is_blank(const struct hal_port *port, const uint32_t *sample_words)
{
    const struct hal_map *map = port->map;
    uint32_t ones = hal_ones(map->register_bits);
    bool senseless = false;
    for (size_t i = 0; i < map->register_count; i++) {
        if (!is_own_status(&map->registers[i]))
            continue;
        if (sample_words[port->slots[i]] != ones)
            return false;
        senseless |= map->registers[i].named != ones;
    }
    /* A code or a count may be all ones, as long as the lock is known from elsewhere. */
    for (size_t i = 0; i < map->placed_count; i++) {
        const struct hal_field *field = &map->fields[map->placed[i]];
        senseless |= map->core->signals[map->placed[i]].traits & HAL_REQUIRED &&
                     field->piece_count && is_own_status(&map->registers[field->pieces[0].word]);
    }
    return senseless;
}

void hal_port_values(const struct hal_port *port, struct hal_values *values)
{
    hal_map_extract(port->map, port->mapped, port->words, values);
    values->unknown_settings = port->unknown_settings;
}

static void forget_baselines(struct hal_port *port)
{
    memset(port->counters, 0, port->map->placed_count * sizeof *port->counters);
    if (port->extras)
        memset(port->extras->counters, 0, sizeof port->extras->counters);
}

static uint32_t unknown_settings(const struct hal_port *port, const struct hal_shadow *shadow)
{
    const struct hal_map *map = port->map;
    uint32_t unknown = 0;
    for (size_t at = 0; at < map->placed_count && map->has_write_only; at++) {
        const struct hal_field *field = &map->fields[map->placed[at]];
        for (unsigned i = 0; i < field->piece_count && field->write_only; i++)
            if (hal_piece_mask(&field->pieces[i]) &
                ~shadow->written[port->slots[field->pieces[i].word]])
                unknown |= hal_settings_held_by(map->core, map->placed[at]);
    }
    return unknown;
}

/* Returns whether there is anything new to decode. */
static bool take_words(struct hal_port *port, const struct hal_sample *sample)
{
    uint32_t unknown = unknown_settings(port, sample->shadow);
    uint32_t news = unknown ^ port->unknown_settings;
    port->unknown_settings = unknown;
    for (size_t i = 0; i < port->map->register_count; i++) {
        const struct hal_register *reg = &port->map->registers[i];
        uint32_t word = sample->words[port->slots[i]];
        if (reg->write_only)
            word = hal_shadowed_word(reg, word, sample->shadow->words[port->slots[i]]);
        news |= ((word ^ port->words[i]) & reg->decoded) | (word & reg->clear_on_read) |
                (sample->clears_sticky ? word & reg->cleared : 0);
        port->words[i] = word;
    }
    return news || !port->quiet || sample->lost_reply;
}

static void count(struct hal_port *port, const struct hal_values *values,
                  const struct hal_sample *sample, bool was_locked)
{
    const struct hal_map *map = port->map;
    struct reading *reading = &port->reading;
    reading->reloaded = port->has_epoch && values->of[HAL_SIGNAL_EPOCH] != port->epoch;
    if (reading->reloaded)
        forget_baselines(port);
    port->epoch = values->of[HAL_SIGNAL_EPOCH];
    port->has_epoch = true;

    struct tally by_signal[HAL_MAX_SIGNALS] = {0};
    for (size_t i = 0; i < map->placed_count; i++) {
        unsigned signal = map->placed[i];
        if (map->core->signals[signal].role == HAL_COUNTER && hal_has(values, signal))
            by_signal[signal] = hal_counter_step(
                &port->counters[i], &map->fields[signal],
                (struct hal_counter_sample){
                    .value = hal_field_get(&map->fields[signal], port->words),
                    .after_clear = signal_in_sample(port, signal, sample->after_clear),
                    .clears_sticky = sample->clears_sticky,
                    .lost_reply = sample->lost_reply,
                    .fall_is_reset = sample->time.mono_ns < port->zeroing_until_ns});
        /* lock_losses is first in the table, so this is known before the core's own counters. */
        if (i == 0 && map->core->counters_zeroed_on_lock &&
            (by_signal[HAL_SIGNAL_LOCK_LOSSES].count || !was_locked ||
             reading->lock != HAL_LOCK_FULL))
            port->zeroing_until_ns = sample->time.mono_ns + ZEROING_WINDOW_NS;
    }
    hal_decode_tallies(map->core, values, by_signal, reading);
    reading->tallies[COUNTER_LOCK_LOSSES].reset |= reading->reloaded && port->has_baseline;
}

static void advise_reset(struct hal_port *port, const struct hal_values *values)
{
    struct reading *reading = &port->reading;
    if (reading->lock != HAL_LOCK_NONE || reading->reloaded || reading->transmits_only ||
        values->of[HAL_SIGNAL_TRANSCEIVER_RESET])
        port->needs_reset = false;
    reading->faults |= port->needs_reset ? BIT(FAULT_RESET_NEEDED) : 0;
}

static void read_extras(struct hal_port *port, size_t channel, const struct hal_sample *sample)
{
    uint32_t after_clear[HAL_MAX_REGISTERS];
    for (size_t i = 0; i < port->map->register_count; i++)
        after_clear[i] = sample->after_clear[port->slots[i]];
    struct hal_extras_sample own = {port->map,           port->mapped,          port->words,
                                    after_clear,         sample->clears_sticky, sample->lost_reply,
                                    sample->time.mono_ns};
    port->reading.extras = &port->map->extras; /* each time, since a reload moves the map */
    if (port->reading.changed)
        port->quiet &= hal_extras_decode(port->extras, &own, &port->reading);
    if (sample->complete)
        hal_extras_measure(port->extras, &own, sample->files, channel);
    hal_extras_show_measurements(port->extras, &port->reading);
}

static void read_content(struct hal_port *port, const struct hal_sample *sample)
{
    struct hal_extras_sample own = {.map = port->map,
                                    .is_read = port->mapped,
                                    .words = port->words,
                                    .now_ns = sample->time.mono_ns};
    port->reading.changed |= sample->complete; /* its peaks and timecode are fresh */
    if (port->reading.changed)
        hal_content_decode(port->content, &own, port->spec->audio.silence_dbfs, &port->reading);
    else
        port->reading.content_before = port->reading.content;
}

static const struct reading *decode(struct hal_port *port, const struct hal_sample *sample)
{
    struct reading *reading = &port->reading;
    if (port->map == &hal_no_map)
        return hal_port_lose(port, "it has no map of its registers");
    bool was_locked = reading->lock == HAL_LOCK_FULL || !port->has_baseline;
    struct hal_values values;
    hal_port_values(port, &values);
    /* Without its clock a core says nothing true, and that is not the cable's fault. */
    port->clock_lost = hal_flag(&values, HAL_SIGNAL_REFCLK_OK) == SDI_NO;
    if (port->clock_lost) {
        port->needs_reset = port->map->core->needs_reset_after_clock_loss;
        return hal_port_lose(port, "its reference clock is lost");
    }
    *reading = (struct reading){.changed = true};
    hal_decode(port->map->core, hal_channel_sides(port->spec), &values, reading);
    reading->details.not_read_back = hal_map_write_only_settings(port->map);
    count(port, &values, sample, was_locked);
    advise_reset(port, &values);

    port->has_baseline = true;
    port->quiet = !reading->reloaded;
    for (size_t i = 0; i < COUNTERS; i++)
        port->quiet &= hal_tally_is_quiet(&reading->tallies[i]);
    return reading;
}

const struct reading *hal_port_read(struct hal_port *port, size_t channel,
                                    const struct hal_sample *sample)
{
    port->reading.changed = take_words(port, sample);
    if (port->reading.changed && decode(port, sample)->unreachable)
        return &port->reading;
    if (port->extras)
        read_extras(port, channel, sample);
    if (port->content)
        read_content(port, sample);
    return &port->reading;
}

const struct reading *hal_port_lose(struct hal_port *port, const char *reason)
{
    forget_baselines(port);
    if (port->extras)
        port->extras->has_measured = false;
    if (port->content)
        port->content->is_current = false;
    port->has_baseline = port->quiet = false;
    port->reading = (struct reading){.unreachable = reason, .changed = true};
    return &port->reading;
}
