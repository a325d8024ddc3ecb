#include "core/hal/regs/map/field_parse.h"

#include <ctype.h>
#include <stdlib.h>
#include <string.h>
#include <strings.h>

#include "core/base/alloc.h"
#include "core/base/names.h"
#include "core/base/text.h"

enum { MAX_STRIDE = 32768 };
enum { CLEARED_BY_ZERO = HAL_KINDS, SELF_CLEARING, WRITE_ONLY, DEFAULT, LATCH, FIELD_WORDS };

static const char *const field_words[FIELD_WORDS] = {[HAL_WRAP] = "wrap",
                                                     [HAL_SATURATE] = "saturate",
                                                     [HAL_CLEAR_ON_READ] = "clear-on-read",
                                                     [HAL_STICKY] = "sticky",
                                                     [HAL_LEVEL] = "level",
                                                     [CLEARED_BY_ZERO] = "write-0-to-clear",
                                                     [SELF_CLEARING] = "self-clearing",
                                                     [WRITE_ONLY] = "write-only",
                                                     [DEFAULT] = "default",
                                                     [LATCH] = "latch"};

/* A bit's number, which may depend on the channel's index: per_channel * n + first. */
struct bit_number {
    uint64_t per_channel, first;
};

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
    for (size_t i = 0; i < sizeof digits - 1 && isalnum((unsigned char)**cursor) &&
                       tolower((unsigned char)**cursor) != 'n';
         i++)
        digits[i] = *(*cursor)++;
    return text_to_number(digits, number);
}

/* "3", "n", "4n", "4*n" or "n*4". */
static bool add_term(const char **cursor, struct bit_number *bit)
{
    uint64_t number = 1;
    bool per_channel = take(cursor, "n");
    if ((!per_channel || take(cursor, "*")) && !take_number(cursor, &number))
        return false;
    bool times = !per_channel && take(cursor, "*");
    per_channel = per_channel || take(cursor, "n");
    *(per_channel ? &bit->per_channel : &bit->first) += number < UINT32_MAX ? number : UINT32_MAX;
    return per_channel || !times;
}

static bool take_bit_number(const char **cursor, struct bit_number *bit)
{
    *bit = (struct bit_number){0};
    do {
        if (!add_term(cursor, bit))
            return false;
    } while (take(cursor, "+"));
    return true;
}

static const char *range_problem(struct bit_number high, struct bit_number low, unsigned bits)
{
    if (high.first >= bits || low.first >= bits)
        return bits == 8    ? "A register has bits 7 to 0; split a wider field into pieces"
               : bits == 16 ? "A register has bits 15 to 0; split a wider field into pieces"
                            : "A register has bits 31 to 0; split a wider field into pieces";
    if (high.per_channel != low.per_channel)
        return "Both of its bits need the same multiple of n, as in [4n+3:4n]";
    if (high.first < low.first)
        return "Write the high bit first, as in [15:0]";
    if (high.per_channel && high.per_channel <= high.first - low.first)
        return "The channels' fields would overlap. Multiply n by their width, as in [4n+3:4n]";
    return high.per_channel > MAX_STRIDE ? "n may be multiplied by at most 32768" : NULL;
}

/* Returns what is wrong, or NULL. */
static const char *take_bits(const char **cursor, unsigned register_bits, struct hal_piece *piece)
{
    static const char form[] = "Write the offset and the bits, such as 0x08[15:0] or 0x00[2]";
    uint64_t offset;
    struct bit_number high = {0, register_bits - 1}, low = {0};
    if (!take_number(cursor, &offset))
        return form;
    if (take(cursor, ":")) {
        if (offset > HAL_MAX_PAGE)
            return "Pages go from 0 to 255";
        piece->bank = (uint16_t)(offset + 1);
        if (!take_number(cursor, &offset))
            return "Write the page before the offset, such as 2:0x80[7:0]";
    }
    if (take(cursor, "[")) {
        if (!take_bit_number(cursor, &high))
            return form;
        low = high;
        if ((take(cursor, ":") && !take_bit_number(cursor, &low)) || !take(cursor, "]"))
            return form;
    }
    if (offset > HAL_MAX_OFFSET)
        return "The offset must be below 2 GiB; the device's 'offset' key moves the window";
    piece->offset = (uint32_t)offset;
    piece->high = (uint8_t)high.first;
    piece->low = (uint8_t)low.first;
    piece->stride = (uint16_t)high.per_channel;
    return range_problem(high, low, register_bits);
}

static const char *take_piece(const char **cursor, unsigned register_bits, struct hal_piece *piece)
{
    piece->absolute = take(cursor, "@");
    const char *problem = take_bits(cursor, register_bits, piece);
    if (problem || piece->offset % (register_bits / 8) == 0)
        return problem;
    return register_bits == 16 ? "The offset is in bytes and must be a multiple of 2"
                               : "The offset is in bytes and must be a multiple of 4, unless [map] "
                                 "has a smaller 'register_bits'";
}

const char *hal_port_bits_parse(const char *text, struct hal_piece *piece)
{
    *piece = (struct hal_piece){0};
    const char *problem = strchr(text, '[') ? take_bits(&text, 32, piece) : "It lacks its bits";
    if (!problem && (piece->bank || piece->stride))
        return "A port's words have no pages and no n";
    return problem || !text[strspn(text, " \t")] ? problem : "Nothing may follow its bits";
}

static const char *take_constant(const char **cursor, struct hal_field *field)
{
    uint64_t number;
    if (!take_number(cursor, &number) || number > UINT32_MAX)
        return "After 'constant', write a number";
    field->is_constant = true;
    field->number = (uint32_t)number;
    field->width = (uint16_t)(32 - __builtin_clz(field->number | 1));
    return NULL;
}

static const char *take_pieces(const char **cursor, unsigned register_bits, struct hal_field *field)
{
    if (take(cursor, "constant"))
        return take_constant(cursor, field);
    field->inverted = take(cursor, "!");
    do {
        if (field->piece_count == HAL_MAX_PIECES)
            return "A field has at most 8 pieces";
        struct hal_piece *piece = &field->pieces[field->piece_count++];
        const char *problem = take_piece(cursor, register_bits, piece);
        if (problem)
            return problem;
        if (piece->bank != field->pieces[0].bank)
            return "All of its pieces must be on one page";
        field->width = (uint16_t)(field->width + piece->high - piece->low + 1);
    } while (take(cursor, ","));
    if (field->width > 64)
        return "A field has at most 64 bits";

    field->has_expected = take(cursor, "equals");
    uint64_t expected = 0;
    if (field->has_expected &&
        (!take_number(cursor, &expected) || expected > hal_field_limit(field)))
        return "After 'equals', write a number that fits the field";
    field->number = (uint32_t)expected;
    return NULL;
}

bool hal_is_field_word(const char *text)
{
    int word = names_find(NAMES(field_words), text);
    return word >= 0 && word < DEFAULT;
}

/* The next one of the field_words, or -1. `text` gets what was there. */
static int take_word(const char **cursor, char text[80])
{
    int word = names_find(NAMES(field_words), *cursor);
    size_t length = word >= 0 ? strlen(*cursor) : strcspn(*cursor, " \t");
    text_format(text, 80, "%.*s", (int)length, *cursor);
    *cursor += length;
    return word >= 0 ? word : names_find(NAMES(field_words), text);
}

static const char *apply_word(int word, const char **cursor, unsigned register_bits,
                              struct hal_field *field)
{
    uint64_t power_up;
    if (word == DEFAULT) {
        if (!field->write_only || !take_number(cursor, &power_up) ||
            power_up > hal_ones(register_bits))
            return "'default' follows 'write-only', and gives the register's word after power-up";
        field->power_up = (uint32_t)power_up;
    } else if (word <= CLEARED_BY_ZERO) {
        enum hal_kind kind = word == CLEARED_BY_ZERO ? HAL_STICKY : (enum hal_kind)word;
        if (field->kind != HAL_PLAIN && field->kind != kind)
            return "It has two kinds. Remove one";
        field->kind = kind;
    }
    field->cleared_by_zero |= word == CLEARED_BY_ZERO;
    field->self_clearing |= word == SELF_CLEARING;
    field->write_only |= word == WRITE_ONLY;
    return NULL;
}

static const char *latch_problem(const struct hal_parsed_field *parsed)
{
    const struct hal_field *latch = &parsed->latch;
    if (!latch->piece_count && !latch->is_constant)
        return NULL;
    if (latch->width != 1 || latch->kind != HAL_PLAIN || latch->has_expected || latch->is_constant)
        return "A latch is one bit, and comes last, as in 0x30[15:0] wrap latch 0x34[0]";
    return latch->pieces[0].bank == parsed->field.pieces[0].bank
               ? NULL
               : "A latch must be on the page of its field";
}

bool hal_field_parse(const char *text, unsigned register_bits, struct place place,
                     struct hal_parsed_field *parsed, struct findings *findings)
{
    *parsed = (struct hal_parsed_field){
        {.line = place.line}, {.line = place.line, .name = "latch", .purpose = HAL_FOR_LATCH}};
    struct hal_field *field = &parsed->field;
    const char *rest = text;
    const char *problem = take_pieces(&rest, register_bits, field);
    while (!problem && *(rest += strspn(rest, " \t"))) {
        char found[80];
        int word = take_word(&rest, found);
        if (word < 0) {
            findings_error(findings, place, "'%s' is not a kind of field. %s", found,
                           names_suggest(NAMES(field_words), found).text);
            return false;
        }
        if (word != LATCH)
            problem = apply_word(word, &rest, register_bits, field);
        else if (field == &parsed->latch)
            problem = "It has two latches. Remove one";
        else
            problem = take_pieces(&rest, register_bits, field = &parsed->latch);
    }
    problem = problem ? problem : latch_problem(parsed);
    if (problem)
        findings_error(findings, place, "'%s' is not a field. %s.", text, problem);
    return !problem;
}
