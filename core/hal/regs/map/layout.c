#include "core/hal/regs/map/layout.h"

#include <inttypes.h>
#include <stdlib.h>
#include <string.h>

#include "core/base/alloc.h"

/* How many channels fit before a piece with [n] runs into another field, and which that is. */
struct room {
    uint32_t channels;
    const struct hal_field *ends_at;
};

static struct room room_of(const struct hal_map *map, const struct hal_piece *piece)
{
    struct room room = {UINT32_MAX, NULL};
    for (const struct hal_field *field = map->fields; field < map->fields + map->field_count;
         field++) {
        for (unsigned i = 0; i < field->piece_count; i++) {
            const struct hal_piece *other = &field->pieces[i];
            int64_t start = ((int64_t)other->offset - piece->offset) * 8;
            if (other->absolute != piece->absolute || other->bank != piece->bank ||
                start + other->low <= piece->high)
                continue;
            int64_t first = (start + other->low - piece->high + piece->stride - 1) / piece->stride;
            if (piece->low + first * piece->stride <= start + other->high && first < room.channels)
                room = (struct room){(uint32_t)first, field};
        }
    }
    return room;
}

/* The bits of all channels in the register that starts `start` bits after the piece's own. */
static uint32_t bits_of_all_channels(const struct hal_piece *piece, uint32_t channels,
                                     uint64_t start, unsigned register_bits)
{
    uint32_t mask = 0;
    for (unsigned bit = 0; bit < register_bits; bit++) {
        uint64_t past_first = start + bit - piece->low;
        if (start + bit >= piece->low && past_first / piece->stride < channels &&
            past_first % piece->stride <= (unsigned)(piece->high - piece->low))
            mask |= 1U << bit;
    }
    return mask;
}

/* Moves a copy of `first`, a piece of channel 0 in `map`. Returns false after reporting why not. */
static bool move_piece(const struct hal_map *map, const struct hal_field *field,
                       const struct hal_piece *first, uint32_t index, struct hal_piece *moved,
                       struct place asked_at, struct findings *findings)
{
    unsigned bits = map->register_bits, extra_bits = (unsigned)(first->high - first->low);
    struct room room = room_of(map, first);
    uint64_t low = first->low + (uint64_t)index * first->stride, start = low - low % bits;
    if (room.ends_at && index >= room.channels) {
        findings_error(findings, asked_at,
                       "The map %s has room for index 0 to %" PRIu32
                       ", and then '%s' runs into '%s' on its line %d. Lower 'index'.",
                       map->source, room.channels - 1, field->name, room.ends_at->name,
                       room.ends_at->line);
        return false;
    }
    if (low % bits + extra_bits >= bits || first->offset + start / 8 > HAL_MAX_OFFSET) {
        findings_error(findings, asked_at,
                       "With index %" PRIu32 ", '%s' on line %d of %s does not lie in one register "
                       "below 2 GiB. Write that field without '@', and give the channels of each "
                       "register their own 'base'.",
                       index, field->name, field->line, map->source);
        return false;
    }
    moved->all_channels = bits_of_all_channels(first, room.channels, start, bits);
    moved->offset = first->offset + (uint32_t)(start / 8);
    moved->low = (uint8_t)(low % bits);
    moved->high = (uint8_t)(moved->low + extra_bits);
    return true;
}

static bool move_pieces(const struct hal_map *map, struct hal_map *moved, struct place asked_at,
                        struct findings *findings)
{
    for (size_t at = 0; at < map->field_count; at++) {
        const struct hal_field *field = &map->fields[at];
        for (unsigned i = 0; i < field->piece_count; i++) {
            if (!field->pieces[i].stride)
                continue;
            moved->uses_index = true;
            if (!move_piece(map, field, &field->pieces[i], moved->index,
                            &moved->fields[at].pieces[i], asked_at, findings))
                return false;
        }
    }
    return true;
}

/* A field that is no signal behaves in its register as a signal of this role does. */
static struct hal_signal signal_of(const struct hal_map *map, size_t place)
{
    static const enum hal_role roles[] = {[HAL_FOR_FLAG] = HAL_COUNTER,
                                          [HAL_FOR_COUNTER] = HAL_COUNTER,
                                          [HAL_FOR_MEASUREMENT] = HAL_PASSIVE,
                                          [HAL_FOR_LATCH] = HAL_RESET,
                                          [HAL_FOR_PAGE_SELECT] = HAL_CONTROL};
    return place < map->core->signal_count
               ? map->core->signals[place]
               : (struct hal_signal){.role = roles[map->fields[place].purpose]};
}

static void mark_written_bits(struct hal_register *reg, const struct hal_field *field,
                              const struct hal_piece *piece, struct hal_signal signal)
{
    uint32_t mask = hal_piece_mask(piece), with_neighbours = mask | piece->all_channels;
    bool is_latch = field->purpose == HAL_FOR_LATCH, is_strobe = is_latch || field->self_clearing;
    bool idles_high = field->inverted != ((signal.traits & HAL_ACTIVE_LOW) != 0);
    reg->control |= is_strobe ? 0 : mask;
    reg->strobe |= is_strobe ? with_neighbours : 0;
    reg->idle |= is_strobe && idles_high ? with_neighbours : 0;
    reg->latch |= is_latch ? mask : 0;
    reg->held_latch |= is_latch && !field->self_clearing ? mask : 0;
    reg->page_select |= field->purpose == HAL_FOR_PAGE_SELECT ? mask : 0;
    reg->write_only |= field->write_only ? mask : 0;
    reg->power_up |= field->power_up;
}

static void mark_bits(struct hal_register *reg, const struct hal_map *map, size_t place,
                      const struct hal_piece *piece)
{
    const struct hal_field *field = &map->fields[place];
    struct hal_signal signal = signal_of(map, place);
    uint32_t mask = hal_piece_mask(piece), with_neighbours = mask | piece->all_channels;
    bool sticky = field->kind == HAL_STICKY;
    reg->polled |= signal.role <= HAL_COUNTER || signal.traits & HAL_ALWAYS_POLLED;
    reg->never_read = signal.traits & HAL_NEVER_READ;
    reg->decoded |= place != HAL_SIGNAL_HEARTBEAT && field->purpose <= HAL_FOR_COUNTER ? mask : 0;
    reg->named |= mask;
    reg->sticky |= sticky ? with_neighbours : 0;
    reg->idle |= field->cleared_by_zero ? with_neighbours : 0;
    reg->cleared |= sticky && signal.role == HAL_COUNTER ? mask : 0;
    reg->clear_on_read |= field->kind == HAL_CLEAR_ON_READ ? mask : 0;
    reg->latched |= field->latch ? mask : 0;
    reg->per_channel |= piece->stride ? mask : 0;
    if (hal_is_control(&signal))
        mark_written_bits(reg, field, piece, signal);
}

/* Returns what is wrong, or NULL. */
static const char *place_piece(struct hal_map *map, size_t place, struct hal_piece *piece)
{
    struct hal_register *reg = map->registers, *end = reg + map->register_count;
    for (; reg < end; reg++) {
        if (reg->offset != piece->offset || reg->absolute != piece->absolute)
            continue;
        if (reg->bank == piece->bank)
            break;
        if (!reg->bank || !piece->bank)
            return "This offset is named both with a page and without. Give the page each time";
    }
    if (reg == end && map->register_count == HAL_MAX_REGISTERS)
        return "A map names at most 64 registers";
    if (reg == end)
        map->registers[map->register_count++] =
            (struct hal_register){.offset = piece->offset,
                                  .bank = piece->bank,
                                  .bits = (uint8_t)map->register_bits,
                                  .absolute = piece->absolute,
                                  .big_endian = map->big_endian};
    uint32_t power_up = map->fields[place].power_up;
    if (power_up && reg->power_up && power_up != reg->power_up)
        return "Its register has another 'default' already. That is the whole word: give it once";
    piece->word = (uint8_t)(reg - map->registers);
    mark_bits(reg, map, place, piece);
    return reg->clear_on_read && reg->page_select
               ? "The page select is read twice a poll, which would lose what a read of its "
                 "register clears. Remove this line"
               : NULL;
}

/* What a poll writes, it must first read; and a write beside a write-only reset must not assert
 * that. */
static void finish_registers(struct hal_map *map)
{
    for (size_t place = 0; place < map->field_count; place++) {
        const struct hal_field *field = &map->fields[place];
        struct hal_signal signal = signal_of(map, place);
        if (!field->piece_count)
            continue;
        const struct hal_piece *piece = &field->pieces[0];
        struct hal_register *reg = &map->registers[piece->word];
        if (field->latch)
            map->registers[map->fields[field->latch].pieces[0].word].polled |= reg->polled;
        if (piece->bank)
            map->registers[map->fields[map->page_select].pieces[0].word].polled |= reg->polled;
        if (field->write_only && signal.role == HAL_RESET) {
            uint32_t mask = hal_piece_mask(piece) | piece->all_channels;
            bool idles_high = field->inverted != ((signal.traits & HAL_ACTIVE_LOW) != 0);
            reg->power_up = (reg->power_up & ~mask) | (idles_high ? mask : 0);
        }
        map->has_write_only |= field->write_only;
    }
    for (struct hal_register *reg = map->registers; reg < map->registers + map->register_count;
         reg++)
        reg->never_read |= reg->write_only == reg->named;
}

static int compare_lines(const void *a, const void *b)
{
    const struct hal_field *first = *(struct hal_field *const *)a;
    const struct hal_field *second = *(struct hal_field *const *)b;
    return first->line != second->line ? first->line - second->line : (int)(first - second);
}

/* In the order in which the file first names them. */
static bool list_registers(struct hal_map *map, struct findings *findings)
{
    struct hal_field **fields = alloc_zeroed(map->field_count, sizeof(struct hal_field *));
    size_t count = 0;
    for (size_t i = 0; i < map->field_count; i++)
        if (map->fields[i].piece_count)
            fields[count++] = &map->fields[i];
    qsort(fields, count, sizeof(struct hal_field *), compare_lines);
    const char *problem = NULL;
    map->register_count = 0;
    for (size_t at = 0; at < count && !problem; at++) {
        struct hal_field *field = fields[at];
        for (unsigned i = 0; i < field->piece_count && !problem; i++)
            problem = place_piece(map, (size_t)(field - map->fields), &field->pieces[i]);
        if (problem)
            findings_error(findings, (struct place){map->source, field->line}, "%s.", problem);
    }
    free(fields);
    if (!problem)
        finish_registers(map);
    return !problem;
}

bool hal_map_lay_out(struct hal_map *map, struct findings *findings)
{
    return move_pieces(map, map, (struct place){map->source, 1}, findings) &&
           list_registers(map, findings);
}

const struct hal_map *hal_map_at(struct hal_map *map, uint32_t index, struct place asked_at,
                                 struct findings *findings)
{
    if (!map->uses_index || index == 0)
        return map;
    if (!map->indexed)
        map->indexed = alloc_zeroed(HAL_MAX_INDEX + 1, sizeof(struct hal_map *));
    if (map->indexed[index])
        return map->indexed[index];
    struct hal_map *moved = alloc_zeroed(1, sizeof *moved);
    *moved = *map;
    moved->index = index;
    moved->indexed = NULL;
    moved->fields = alloc_zeroed(map->field_count, sizeof *map->fields);
    memcpy(moved->fields, map->fields, map->field_count * sizeof *map->fields);
    if (move_pieces(map, moved, asked_at, findings) && list_registers(moved, findings))
        return map->indexed[index] = moved;
    free(moved->fields);
    free(moved);
    return NULL;
}
