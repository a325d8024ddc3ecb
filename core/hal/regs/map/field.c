#include "core/hal/regs/map/field.h"

struct hal_field hal_field_bit(const struct hal_field *field, unsigned bit)
{
    struct hal_field one = *field;
    const struct hal_piece *piece = &field->pieces[field->piece_count - 1];
    for (; bit > (unsigned)(piece->high - piece->low); piece--)
        bit -= piece->high - piece->low + 1U;
    one.pieces[0] = *piece;
    one.pieces[0].high = one.pieces[0].low = (uint8_t)(piece->low + bit);
    one.width = one.piece_count = 1;
    return one;
}

uint64_t hal_field_get(const struct hal_field *field, const uint32_t *words)
{
    uint64_t value = field->is_constant ? field->number : 0;
    for (unsigned i = 0; i < field->piece_count; i++) {
        const struct hal_piece *piece = &field->pieces[i];
        value <<= piece->high - piece->low + 1;
        value |= (words[piece->word] & hal_piece_mask(piece)) >> piece->low;
    }
    return value ^ (field->inverted ? hal_field_limit(field) : 0);
}

void hal_field_put(const struct hal_field *field, uint64_t value, uint32_t *words)
{
    uint64_t rest = field->inverted ? ~value : value;
    for (unsigned i = field->piece_count; i-- > 0;) {
        const struct hal_piece *piece = &field->pieces[i];
        uint32_t mask = hal_piece_mask(piece);
        words[piece->word] = (words[piece->word] & ~mask) | ((uint32_t)(rest << piece->low) & mask);
        rest >>= piece->high - piece->low + 1;
    }
}
