#include "core/hal/regs/access/step_writes.h"

static struct hal_write *write_to(uint8_t word, struct hal_write *writes, size_t *count)
{
    for (size_t i = 0; i < *count; i++)
        if (writes[i].word == word)
            return &writes[i];
    writes[*count] = (struct hal_write){.word = word};
    return &writes[(*count)++];
}

size_t hal_step_apply(const struct hal_map *map, const struct hal_step *step, uint32_t *words,
                      struct hal_write writes[HAL_MAX_REGISTERS])
{
    size_t count = 0;
    for (size_t i = 0; i < step->count; i++) {
        const struct hal_field *field = &map->fields[step->assignments[i].signal];
        uint8_t first = field->pieces[0].word;
        uint32_t before = words[first];
        hal_field_put(field, step->assignments[i].value, words);
        uint32_t strobe = field->self_clearing ? hal_piece_mask(&field->pieces[0]) : 0;
        uint32_t act = (words[first] ^ map->registers[first].idle) & strobe;
        if (strobe && !act && words[first] == before) /* it has released itself */
            continue;
        words[first] ^= act;
        write_to(first, writes, &count)->act |= act;
        for (const struct hal_piece *piece = field->pieces;
             piece < field->pieces + field->piece_count; piece++)
            write_to(piece->word, writes, &count)->assigned |= hal_piece_mask(piece);
    }
    return count;
}
