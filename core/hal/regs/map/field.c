#include "core/hal/regs/map/field.h"

#include <ctype.h>
#include <string.h>
#include <strings.h>

#include "core/base/names.h"
#include "core/base/text.h"

const char *const hal_kind_names[HAL_KINDS] = {[HAL_WRAP] = "wrap",
                                               [HAL_SATURATE] = "saturate",
                                               [HAL_CLEAR_ON_READ] = "clear-on-read",
                                               [HAL_STICKY] = "sticky",
                                               [HAL_LEVEL] = "level"};

static bool take(const char **cursor, const char *word)
{
    *cursor += strspn(*cursor, " \t");
    if (strncasecmp(*cursor, word, strlen(word)) != 0)
        return false;
    *cursor += strlen(word);
    return true;
}

static bool take_number(const char **cursor, uint64_t *number)
{
    char digits[24] = "";
    *cursor += strspn(*cursor, " \t");
    for (size_t i = 0; i < sizeof digits - 1 && isalnum((unsigned char)**cursor); i++)
        digits[i] = *(*cursor)++;
    return text_to_number(digits, number);
}

/* Returns what is wrong, or NULL. */
static const char *take_bits(const char **cursor, struct hal_piece *piece)
{
    static const char form[] = "Write the offset and the bits, such as 0x08[15:0] or 0x00[2]";
    uint64_t offset, high = 31, low = 0;
    if (!take_number(cursor, &offset))
        return form;
    if (take(cursor, "[")) {
        if (!take_number(cursor, &high))
            return form;
        low = high;
        if ((take(cursor, ":") && !take_number(cursor, &low)) || !take(cursor, "]"))
            return form;
    }
    if (offset > HAL_MAX_OFFSET)
        return "The offset must be below 2 GiB; the device's 'offset' key moves the window";
    if (high > 31 || low > 31)
        return "A register has bits 31 to 0; split a wider field into pieces";
    if (high < low)
        return "Write the high bit first, as in [15:0]";
    piece->offset = (uint32_t)offset;
    piece->high = (uint8_t)high;
    piece->low = (uint8_t)low;
    return NULL;
}

static const char *take_piece(const char **cursor, struct hal_piece *piece)
{
    piece->absolute = take(cursor, "@");
    const char *problem = take_bits(cursor, piece);
    return problem || piece->offset % 4 == 0 ? problem
                                             : "The offset is in bytes and must be a multiple of 4";
}

const char *hal_port_bits_parse(const char *text, struct hal_piece *piece)
{
    *piece = (struct hal_piece){0};
    const char *problem = strchr(text, '[') ? take_bits(&text, piece) : "It lacks its bits";
    return problem || !text[strspn(text, " \t")] ? problem : "Nothing may follow its bits";
}

static const char *take_constant(const char **cursor, struct hal_field *field)
{
    uint64_t number;
    if (!take_number(cursor, &number) || number > UINT32_MAX)
        return "After 'constant', write a number";
    field->is_constant = true;
    field->number = (uint32_t)number;
    field->width = (uint8_t)(32 - __builtin_clz(field->number | 1));
    return NULL;
}

static const char *take_pieces(const char **cursor, struct hal_field *field)
{
    if (take(cursor, "constant"))
        return take_constant(cursor, field);
    field->inverted = take(cursor, "!");
    do {
        if (field->piece_count == HAL_MAX_PIECES)
            return "A field has at most 4 pieces";
        struct hal_piece *piece = &field->pieces[field->piece_count++];
        const char *problem = take_piece(cursor, piece);
        if (problem)
            return problem;
        field->width = (uint8_t)(field->width + piece->high - piece->low + 1);
    } while (take(cursor, ","));
    if (field->width > 32)
        return "A field has at most 32 bits";

    field->has_expected = take(cursor, "equals");
    uint64_t expected = 0;
    if (field->has_expected &&
        (!take_number(cursor, &expected) || expected > hal_ones(field->width)))
        return "After 'equals', write a number that fits the field";
    field->number = (uint32_t)expected;
    return NULL;
}

bool hal_field_parse(const char *text, struct place place, struct hal_field *field,
                     struct findings *findings)
{
    *field = (struct hal_field){.line = place.line};
    const char *rest = text;
    const char *problem = take_pieces(&rest, field);
    if (problem) {
        findings_error(findings, place, "'%s' is not a field. %s.", text, problem);
        return false;
    }
    rest += strspn(rest, " \t");
    int kind = *rest ? names_find(NAMES(hal_kind_names), rest) : HAL_PLAIN;
    if (kind < 0) {
        findings_error(findings, place, "'%s' is not a kind of field. %s", rest,
                       names_suggest(NAMES(hal_kind_names), rest).text);
        return false;
    }
    field->kind = (enum hal_kind)kind;
    return true;
}

struct hal_field hal_field_bit(const struct hal_field *field, unsigned bit)
{
    struct hal_field one = *field;
    const struct hal_piece *piece = &field->pieces[field->piece_count - 1];
    for (; bit > (unsigned)(piece->high - piece->low); piece--)
        bit -= piece->high - piece->low + 1U;
    one.pieces[0] = *piece;
    one.pieces[0].high = one.pieces[0].low = (uint8_t)(piece->low + bit);
    one.piece_count = one.width = 1;
    return one;
}

uint32_t hal_field_get(const struct hal_field *field, const uint32_t *words)
{
    uint64_t value = field->is_constant ? field->number : 0;
    for (unsigned i = 0; i < field->piece_count; i++) {
        const struct hal_piece *piece = &field->pieces[i];
        value <<= piece->high - piece->low + 1;
        value |= (words[piece->word] & hal_piece_mask(piece)) >> piece->low;
    }
    return (uint32_t)value ^ (field->inverted ? hal_ones(field->width) : 0);
}

void hal_field_put(const struct hal_field *field, uint32_t value, uint32_t *words)
{
    uint64_t rest = field->inverted ? ~value : value;
    for (unsigned i = field->piece_count; i-- > 0;) {
        const struct hal_piece *piece = &field->pieces[i];
        uint32_t mask = hal_piece_mask(piece);
        words[piece->word] = (words[piece->word] & ~mask) | ((uint32_t)(rest << piece->low) & mask);
        rest >>= piece->high - piece->low + 1;
    }
}
