/* Finds channels that read each other's registers, and so would show another input's state.
 *
 * Channels may share a wire, such as a board's id or a PLL's clock select. They may not share a
 * whole receiver or transmitter, or a counter, or take the same bit for different signals. */
#include <ctype.h>
#include <glib.h>
#include <inttypes.h>
#include <stdlib.h>
#include <string.h>
#include <unistd.h>

#include "core/base/alloc.h"
#include "core/hal/regs/board_signals.h"
#include "daemon/config/sections.h"

#define UIO_PREFIX "/dev/uio"

/* Where a device's window lies. Devices with the same `space` reach the same hardware. */
struct window {
    size_t space;
    uint64_t offset;
};

/* The bits of one register that a channel takes for one signal. */
struct use {
    size_t space;
    uint64_t address;
    uint16_t bank;
    uint32_t mask;
    size_t channel;
    const struct hal_signal *signal;
};

struct uses {
    struct use *all;
    size_t count;
};

struct search {
    struct config_reader *reader;
    const struct plant *plant;
    struct window *windows; /* of each device */
    bool *warned;           /* of each channel */
};

/* Links are followed only where a look-up will not wait: a hung filesystem must not stop a load. */
static char *resolve_path(const char *address, const char *config_file)
{
    g_autofree char *path = g_canonicalize_filename(address, NULL);
    g_autofree char *config_path = g_canonicalize_filename(config_file, NULL);
    g_autofree char *folder = g_path_get_dirname(path);
    g_autofree char *config_folder = g_path_get_dirname(config_path);
    bool answers = g_str_has_prefix(path, "/dev/") || g_str_has_prefix(path, "/sys/") ||
                   strcmp(folder, config_folder) == 0;
    char *real = answers ? realpath(address, NULL) : NULL;
    return real ? real : alloc_string(path);
}

/* One text for each piece of hardware, however its path is spelt. Sets the offset within it. */
static char *name_space(const struct device_setup *device, const char *config_file,
                        uint64_t *offset)
{
    const struct hal_device_spec *spec = &device->hardware;
    *offset = spec->offset;
    if (!spec->kind || spec->kind->unshared)
        return alloc_printf("[%s]", device->id); /* each makes registers of its own */
    if (!spec->kind->address_is_path) {
        char *name = alloc_printf("%s:%s", spec->kind->name, spec->address);
        for (char *letter = name; *letter; letter++)
            *letter = (char)tolower((unsigned char)*letter);
        return name;
    }
    char *path = resolve_path(spec->address, config_file);
    /* On a UIO node, the whole pages of an offset pick a map, and maps do not overlap. */
    if (strncmp(path, UIO_PREFIX, strlen(UIO_PREFIX)) == 0)
        *offset %= (uint64_t)sysconf(_SC_PAGESIZE);
    char *name = alloc_printf("%s:%s %" PRIu64, spec->kind->name, path, spec->offset - *offset);
    free(path);
    return name;
}

static struct window *find_windows(const struct plant *plant, const char *config_file)
{
    struct window *windows = alloc_zeroed(plant->device_count, sizeof *windows);
    char **names = alloc_zeroed(plant->device_count, sizeof *names);
    for (size_t i = 0; i < plant->device_count; i++) {
        names[i] = name_space(&plant->devices[i], config_file, &windows[i].offset);
        while (strcmp(names[windows[i].space], names[i]) != 0)
            windows[i].space++;
    }
    for (size_t i = 0; i < plant->device_count; i++)
        free(names[i]);
    free(names);
    return windows;
}

static struct use use_of(const struct search *search, size_t index, unsigned signal,
                         const struct hal_piece *piece)
{
    const struct watched_channel *channel = &search->plant->channels[index];
    const struct hal_map *map = channel->hardware.map;
    const struct hal_register *reg = &map->registers[piece->word];
    struct window window = search->windows[channel->device];
    return (struct use){
        window.space, window.offset + hal_register_address(reg, channel->hardware.base),
        reg->bank,    hal_register_swap(reg, hal_piece_mask(piece)),
        index,        &map->core->signals[signal]};
}

/* A receiver or transmitter is known by where its lock and rate signals are. Returns the place
 * of an earlier channel with the same one, or -1. */
static int claim_side(const struct search *search, size_t index, enum hal_side side)
{
    const struct hal_map *map = search->plant->channels[index].hardware.map;
    size_t space = search->windows[search->plant->channels[index].device].space;
    char *claim = map == &hal_no_map ? alloc_printf("signal %zu", space) : NULL;
    for (unsigned signal = 0; signal < map->core->signal_count; signal++) {
        const struct hal_signal *row = &map->core->signals[signal];
        if (row->side != side || !(row->traits & HAL_REQUIRED) || !map->fields[signal].piece_count)
            continue;
        struct use use = use_of(search, index, signal, &map->fields[signal].pieces[0]);
        char *longer = alloc_printf("%s %d:%zu:%d:%" PRIX64 ":%" PRIX32, claim ? claim : "side",
                                    side, use.space, use.bank, use.address, use.mask);
        free(claim);
        claim = longer;
    }
    return claim ? config_claim(search->reader, claim, (int)index + 1) - 1 : -1;
}

static void warn_of_twin(const struct search *search, size_t index)
{
    const struct watched_channel *channels = search->plant->channels;
    const struct place *places = search->reader->base_places;
    int twin = -1;
    for (enum hal_side side = HAL_RX; side <= HAL_TX && twin < 0; side++)
        if (hal_channel_sides(&channels[index].hardware) & side)
            twin = claim_side(search, index, side);
    if (twin < 0)
        return;
    bool one_device = channels[twin].device == channels[index].device;
    const char *advice = channels[index].hardware.map->uses_index
                             ? "Give each its own 'index'."
                             : "Give each its own 'base' or 'map'.";
    findings_warning(search->reader->findings, places[index],
                     "[channel %s] has the same registers as [channel %s] on %s, so both would "
                     "show one signal. %s",
                     channels[index].setup.id, channels[twin].setup.id,
                     place_seen_from(places[twin], places[index]).text,
                     one_device ? advice
                                : "Their devices name the same bus: check 'bus', 'offset' and "
                                  "'base'.");
    search->warned[index] = true;
}

/* Leaves out what a map marks as shared with '@' and no [n], and other_sticky, which names others'
 * bits. */
static void list_uses(const struct search *search, size_t index, struct uses *uses)
{
    const struct hal_channel_spec *spec = &search->plant->channels[index].hardware;
    bool mapped[HAL_MAX_SIGNALS];
    hal_channel_signals(spec, mapped);
    for (unsigned signal = 0; signal < spec->map->core->signal_count; signal++) {
        const struct hal_field *field = &spec->map->fields[signal];
        if (!mapped[signal] || signal == HAL_SIGNAL_OTHER_STICKY)
            continue;
        for (unsigned i = 0; i < field->piece_count; i++) {
            if (field->pieces[i].absolute && !field->pieces[i].stride)
                continue;
            uses->all = alloc_append(uses->all, uses->count, sizeof *uses->all);
            uses->all[uses->count++] = use_of(search, index, signal, &field->pieces[i]);
        }
    }
}

#define ORDER(a, b) (((a) > (b)) - ((a) < (b)))

static int compare_registers(const struct use *a, const struct use *b)
{
    if (a->space != b->space)
        return ORDER(a->space, b->space);
    return a->bank != b->bank ? ORDER(a->bank, b->bank) : ORDER(a->address, b->address);
}

static int compare_uses(const void *first, const void *second)
{
    const struct use *a = first, *b = second;
    int order = compare_registers(a, b);
    return order ? order : ORDER(a->channel, b->channel);
}

static bool conflict(const struct use *a, const struct use *b)
{
    /* The two halves of a core may have one wire for their lock flags. */
    bool both_locks =
        a->signal->side != b->signal->side && a->signal->traits & b->signal->traits & HAL_REQUIRED;
    bool same_wire = strcmp(a->signal->name, b->signal->name) == 0 || both_locks;
    return a->channel != b->channel && (!same_wire || a->signal->role == HAL_COUNTER);
}

static void warn_of_conflict(const struct search *search, const struct use *use,
                             const struct use *earlier)
{
    const struct watched_channel *channels = search->plant->channels;
    const struct place *places = search->reader->base_places;
    findings_warning(search->reader->findings, places[use->channel],
                     "[channel %s] overlaps the registers of [channel %s] on %s: its '%s' is "
                     "that one's '%s', at 0x%" PRIX64 ". Check %s'base' and 'map'.",
                     channels[use->channel].setup.id, channels[earlier->channel].setup.id,
                     place_seen_from(places[earlier->channel], places[use->channel]).text,
                     use->signal->name, earlier->signal->name, use->address,
                     channels[use->channel].hardware.map->uses_index ? "'index', " : "");
    search->warned[use->channel] = true;
}

static void warn_of_conflicts(const struct search *search, struct use *uses, size_t count)
{
    qsort(uses, count, sizeof *uses, compare_uses);
    const struct use *owners[32] = {0}; /* the first to take each bit of the register at hand */
    for (const struct use *use = uses; use < uses + count; use++) {
        for (unsigned bit = 0; bit < COUNT_OF(owners); bit++) {
            if (!(use->mask >> bit & 1))
                continue;
            if (!owners[bit] || compare_registers(owners[bit], use) != 0)
                owners[bit] = use;
            else if (!search->warned[use->channel] && conflict(use, owners[bit]))
                warn_of_conflict(search, use, owners[bit]);
        }
    }
}

void config_warn_of_overlaps(struct config_reader *reader)
{
    const struct plant *plant = &reader->config->plant;
    struct search search = {reader, plant, find_windows(plant, reader->config->document.file),
                            alloc_zeroed(plant->channel_count, sizeof(bool))};
    struct uses uses = {0};
    for (size_t i = 0; i < plant->channel_count; i++) {
        warn_of_twin(&search, i);
        if (!search.warned[i])
            list_uses(&search, i, &uses);
    }
    if (uses.count)
        warn_of_conflicts(&search, uses.all, uses.count);
    free(uses.all);
    free(search.windows);
    free(search.warned);
}
