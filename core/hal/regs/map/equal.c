#include <string.h>

#include "core/base/text.h"
#include "core/hal/regs/map/map.h"

static bool pieces_equal(const struct hal_piece *a, const struct hal_piece *b)
{
    return a->offset == b->offset && a->absolute == b->absolute && a->high == b->high &&
           a->low == b->low && a->word == b->word && a->bank == b->bank && a->stride == b->stride &&
           a->all_channels == b->all_channels;
}

static bool fields_equal(const struct hal_field *a, const struct hal_field *b)
{
    bool equal = a->piece_count == b->piece_count && a->inverted == b->inverted &&
                 a->kind == b->kind && a->has_expected == b->has_expected &&
                 a->is_constant == b->is_constant && a->number == b->number &&
                 a->purpose == b->purpose && a->latch == b->latch &&
                 a->cleared_by_zero == b->cleared_by_zero && a->self_clearing == b->self_clearing &&
                 a->write_only == b->write_only && a->power_up == b->power_up;
    for (size_t i = 0; equal && i < a->piece_count; i++)
        equal = pieces_equal(&a->pieces[i], &b->pieces[i]);
    return equal;
}

static bool per_rates_equal(const struct hal_per_rate *a, const struct hal_per_rate *b)
{
    return a->signal == b->signal && a->standards == b->standards &&
           memcmp(a->values, b->values, sizeof a->values) == 0;
}

static bool format_codes_equal(const struct hal_map *a, const struct hal_map *b)
{
    bool equal = a->format_code_count == b->format_code_count;
    for (size_t i = 0; equal && i < a->format_code_count; i++) {
        const struct hal_format_code *one = &a->format_codes[i],
                                     *other = hal_map_format(b, one->code);
        equal = other && one->format == other->format && sdi_link_equal(one->link, other->link);
    }
    return equal;
}

static bool extra_kinds_equal(const struct extra_kind *a, const struct extra_kind *b, size_t count)
{
    bool equal = true;
    for (size_t i = 0; equal && i < count; i++)
        equal = strcmp(a[i].name, b[i].name) == 0 && strcmp(a[i].meaning, b[i].meaning) == 0 &&
                a[i].is_fault == b[i].is_fault;
    return equal;
}

static bool measurements_equal(const struct hal_measurement *a, const struct hal_measurement *b)
{
    return text_equal(a->file, b->file) && a->field == b->field && a->is_signed == b->is_signed &&
           a->unless == b->unless && a->scale == b->scale && a->offset == b->offset &&
           a->simulated[0] == b->simulated[0] && a->simulated[1] == b->simulated[1];
}

static bool extras_equal(const struct hal_map *a, const struct hal_map *b)
{
    const struct extras *x = &a->extras, *y = &b->extras;
    bool equal = x->flag_count == y->flag_count && x->counter_count == y->counter_count &&
                 x->measurement_count == y->measurement_count &&
                 extra_kinds_equal(x->flags, y->flags, x->flag_count) &&
                 extra_kinds_equal(x->counters, y->counters, x->counter_count);
    for (size_t i = 0; equal && i < x->measurement_count; i++)
        equal = strcmp(x->measurements[i].name, y->measurements[i].name) == 0 &&
                strcmp(x->measurements[i].unit, y->measurements[i].unit) == 0 &&
                measurements_equal(&a->measurements[i], &b->measurements[i]);
    return equal;
}

bool hal_map_equal(const struct hal_map *a, const struct hal_map *b)
{
    bool equal = a->core == b->core && a->heartbeat_timeout_ns == b->heartbeat_timeout_ns &&
                 a->sides == b->sides && memcmp(a->mapped, b->mapped, sizeof a->mapped) == 0 &&
                 a->register_count == b->register_count && a->field_count == b->field_count &&
                 a->register_bits == b->register_bits && a->big_endian == b->big_endian &&
                 a->index == b->index && format_codes_equal(a, b) && extras_equal(a, b) &&
                 memcmp(a->content_fields, b->content_fields, sizeof a->content_fields) == 0 &&
                 a->attribute_count == b->attribute_count && a->per_rate_count == b->per_rate_count;
    for (size_t i = 0; equal && i < a->field_count; i++) /* the registers follow from these */
        equal = fields_equal(&a->fields[i], &b->fields[i]);
    for (size_t i = 0; equal && i < a->attribute_count; i++)
        equal = strcmp(a->attributes[i].name, b->attributes[i].name) == 0 &&
                pieces_equal(&a->attributes[i].bits, &b->attributes[i].bits);
    for (size_t i = 0; equal && i < a->per_rate_count; i++)
        equal = per_rates_equal(&a->per_rate[i], &b->per_rate[i]);
    return equal;
}
