#include "core/hal/regs/access/wide_field.h"

#include <stdlib.h>

#include "core/base/alloc.h"

static bool is_wide_number(const struct hal_field *field)
{
    bool counts = field->kind == HAL_WRAP || field->kind == HAL_SATURATE;
    bool spans = false;
    for (unsigned i = 1; i < field->piece_count; i++)
        spans |= field->pieces[i].word != field->pieces[0].word;
    return spans && (counts || field->purpose == HAL_FOR_MEASUREMENT);
}

/* Returns whether the plan reads all of it. */
static bool place(const struct hal_field *field, const struct hal_channel_spec *channel,
                  const struct hal_plan *plan, struct hal_wide_field *wide)
{
    *wide = (struct hal_wide_field){.count = field->piece_count,
                                    .polled = true,
                                    .rereads = !field->latch,
                                    .moves = field->inverted ? HAL_MOVES_DOWN : HAL_MOVES_UP};
    if (field->purpose == HAL_FOR_MEASUREMENT)
        wide->moves = HAL_MOVES_EITHER_WAY;
    for (unsigned i = 0; i < field->piece_count; i++) {
        const struct hal_piece *piece = &field->pieces[i];
        size_t slot = hal_plan_slot(
            plan, hal_register_key(&channel->map->registers[piece->word], channel->base));
        if (slot >= plan->read_count)
            return false;
        wide->slots[i] = (uint32_t)slot;
        wide->masks[i] = hal_piece_mask(piece);
        wide->polled &= slot < plan->polled_count;
        wide->rereads &= !plan->registers[slot].clear_on_read;
    }
    return true;
}

size_t hal_wide_fields_list(const struct hal_device_spec *spec, const struct hal_plan *plan,
                            struct hal_wide_field **list)
{
    uint32_t *listed = alloc_zeroed(plan->count, sizeof *listed); /* of the highest pieces */
    const struct hal_map *map_without = NULL;
    size_t count = 0;
    *list = NULL;
    for (size_t c = 0; c < spec->channel_count; c++) {
        const struct hal_channel_spec *channel = &spec->channels[c];
        if (channel->unread || channel->map == map_without)
            continue;
        map_without = channel->map;
        for (size_t i = 0; i < channel->map->field_count; i++) {
            struct hal_wide_field wide;
            if (!is_wide_number(&channel->map->fields[i]))
                continue;
            map_without = NULL;
            if (!place(&channel->map->fields[i], channel, plan, &wide) ||
                listed[wide.slots[0]] & wide.masks[0])
                continue;
            listed[wide.slots[0]] |= wide.masks[0];
            *list = alloc_append(*list, count, sizeof wide);
            (*list)[count++] = wide;
        }
    }
    free(listed);
    return count;
}

bool hal_wide_field_has_changed(const struct hal_wide_field *field, const uint32_t *words)
{
    bool changed = !field->has_last;
    for (size_t i = 0; i < field->count; i++)
        changed |= (words[field->slots[i]] & field->masks[i]) != field->last[i];
    return changed;
}

size_t hal_wide_field_rereads(const struct hal_wide_field *field, uint32_t slots[HAL_MAX_REREADS])
{
    size_t count = 2 * field->count - 1;
    for (size_t i = 0; i < field->count; i++)
        slots[i] = slots[count - 1 - i] = field->slots[i];
    return count;
}

/* Each piece's two reads lie between those of all higher ones. So if one has moved while they stood
 * still, the field has passed the value at which it did: its lower pieces all zeros on the way up,
 * or all ones on the way down. */
void hal_wide_field_take(struct hal_wide_field *field, const uint32_t *reread, uint32_t *words)
{
    bool carried = false, rose = false;
    for (size_t i = 0; i < field->count; i++) {
        uint32_t mask = field->masks[i];
        uint32_t first = reread[i] & mask, second = reread[2 * field->count - 2 - i] & mask;
        field->last[i] = !carried ? second : rose ? 0 : mask;
        words[field->slots[i]] = (words[field->slots[i]] & ~mask) | field->last[i];
        if (!carried && first != second) {
            carried = true;
            rose = field->moves == HAL_MOVES_EITHER_WAY ? ((second - first) & mask) <= mask / 2
                                                        : field->moves == HAL_MOVES_UP;
        }
    }
    field->has_last = true;
}
