#include <string.h>

#include "core/hal/regs/map/map.h"

static bool pieces_equal(const struct hal_piece *a, const struct hal_piece *b)
{
    return a->offset == b->offset && a->absolute == b->absolute && a->high == b->high &&
           a->low == b->low && a->word == b->word;
}

static bool fields_equal(const struct hal_field *a, const struct hal_field *b)
{
    bool equal = a->piece_count == b->piece_count && a->inverted == b->inverted &&
                 a->kind == b->kind && a->has_expected == b->has_expected &&
                 a->is_constant == b->is_constant && a->number == b->number;
    for (size_t i = 0; equal && i < a->piece_count; i++)
        equal = pieces_equal(&a->pieces[i], &b->pieces[i]);
    return equal;
}

static bool per_rates_equal(const struct hal_per_rate *a, const struct hal_per_rate *b)
{
    return a->signal == b->signal && a->standards == b->standards &&
           memcmp(a->values, b->values, sizeof a->values) == 0;
}

bool hal_map_equal(const struct hal_map *a, const struct hal_map *b)
{
    bool equal = a->core == b->core && a->heartbeat_timeout_ns == b->heartbeat_timeout_ns &&
                 a->sides == b->sides && memcmp(a->mapped, b->mapped, sizeof a->mapped) == 0 &&
                 a->register_count == b->register_count &&
                 a->attribute_count == b->attribute_count && a->per_rate_count == b->per_rate_count;
    for (size_t i = 0; equal && i < a->placed_count; i++)
        equal = fields_equal(&a->fields[a->placed[i]], &b->fields[a->placed[i]]);
    for (size_t i = 0; equal && i < a->register_count; i++) /* all else follows from the fields */
        equal = a->registers[i].big_endian == b->registers[i].big_endian;
    for (size_t i = 0; equal && i < a->attribute_count; i++)
        equal = strcmp(a->attributes[i].name, b->attributes[i].name) == 0 &&
                pieces_equal(&a->attributes[i].bits, &b->attributes[i].bits);
    for (size_t i = 0; equal && i < a->per_rate_count; i++)
        equal = per_rates_equal(&a->per_rate[i], &b->per_rate[i]);
    return equal;
}
