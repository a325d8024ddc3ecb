/* The rules that hold for every field of a map, whichever section it is in. */
#include <stdlib.h>

#include "core/base/alloc.h"
#include "core/hal/regs/map/sections.h"

bool map_parse_field(struct map_reader *reader, const struct ini_entry *entry,
                     struct hal_parsed_field *parsed)
{
    return hal_field_parse(entry->value, reader->map->register_bits, entry->place, parsed,
                           reader->findings);
}

struct candidate {
    const struct hal_field *field;
    const struct hal_signal *signal; /* NULL unless it is a signal's */
};

static struct candidate candidate_at(const struct hal_map *map, size_t place,
                                     const struct hal_field *field)
{
    return (struct candidate){field,
                              place < map->core->signal_count ? &map->core->signals[place] : NULL};
}

static bool is_written(struct candidate one)
{
    return one.signal ? hal_is_control(one.signal) : one.field->purpose >= HAL_FOR_LATCH;
}

/* What is wrong with the words after its bits, or NULL. */
static const char *misfit(struct candidate one, bool has_latch)
{
    const struct hal_field *field = one.field;
    bool counts = one.signal ? one.signal->role == HAL_COUNTER : field->purpose == HAL_FOR_COUNTER;
    bool is_number = (counts && field->kind < HAL_STICKY) || field->purpose == HAL_FOR_MEASUREMENT;
    if (hal_field_is_cleared(field) && field->inverted)
        return "cannot be both inverted and cleared. Remove the '!'";
    if (counts && field->kind == HAL_PLAIN && field->width > 1)
        return "is a counter. Say how it counts: wrap, saturate or clear-on-read";
    if (field->width > 32 && !is_number)
        return "may have at most 32 bits. Only a counter or a measurement has more";
    if (has_latch && !is_number)
        return "is not a counter or a measurement. Remove its latch";
    if (field->write_only && !is_written(one))
        return "is read, so it cannot be write-only. Remove that word";
    if (field->write_only && one.signal && one.signal->traits & HAL_ALWAYS_POLLED)
        return "changes what the status means, so it must read back. Remove the line";
    if (field->self_clearing && !(one.signal && one.signal->role == HAL_RESET))
        return "is not a reset, so it cannot be self-clearing. Remove that word";
    return NULL;
}

static bool pieces_meet(const struct hal_piece *a, const struct hal_piece *b)
{
    return a->offset == b->offset && a->absolute == b->absolute && a->bank == b->bank &&
           (hal_piece_mask(a) & hal_piece_mask(b));
}

static bool fields_meet(const struct hal_field *a, const struct hal_field *b)
{
    for (unsigned i = 0; i < a->piece_count; i++)
        for (unsigned j = 0; j < (a == b ? i : b->piece_count); j++)
            if (pieces_meet(&a->pieces[i], &b->pieces[j]))
                return true;
    return false;
}

/* A board may have one wire for both of the lock flags, and a name of its own for any status. */
static bool may_share(struct candidate a, struct candidate b)
{
    if (a.signal && b.signal)
        return a.signal->traits & b.signal->traits & HAL_REQUIRED && a.field->width == 1 &&
               b.field->width == 1;
    return !is_written(a) && !is_written(b) && !hal_field_is_cleared(a.field) &&
           !hal_field_is_cleared(b.field);
}

static bool has_own_bits(struct map_reader *reader, struct place place, struct candidate one)
{
    const struct hal_map *map = reader->map;
    const struct hal_field *other = fields_meet(one.field, one.field) ? one.field : NULL;
    for (size_t i = 0; i < map->field_count && !other; i++)
        if (fields_meet(one.field, &map->fields[i]) &&
            !may_share(one, candidate_at(map, i, &map->fields[i])))
            other = &map->fields[i];
    if (other)
        findings_error(reader->findings, place,
                       "'%s' overlaps the bits of '%s' on line %d. Move one of them.",
                       one.field->name, other->name, other->line);
    return !other;
}

static bool page_can_be_selected(struct map_reader *reader, struct place place,
                                 const struct hal_field *field)
{
    const struct hal_map *map = reader->map;
    unsigned bank = field->pieces[0].bank;
    if (bank && !reader->has_page_select)
        findings_error(reader->findings, place,
                       "'%s' is on a page, and nothing selects one. Add to [map] a line such as "
                       "page_select = 0x7F[7:0].",
                       field->name);
    else if (bank && map->page_select && bank - 1 > hal_field_limit(&map->fields[map->page_select]))
        findings_error(reader->findings, place,
                       "Page %u does not fit into the bits of 'page_select'. Correct one of them.",
                       bank - 1);
    else
        return true;
    return false;
}

static int append(struct hal_map *map, const struct hal_field *field)
{
    map->fields = alloc_check(realloc(map->fields, (map->field_count + 1) * sizeof *map->fields));
    map->fields[map->field_count] = *field;
    return (int)map->field_count++;
}

/* Fields may share one. */
static int add_latch(struct map_reader *reader, struct place place, const struct hal_field *latch)
{
    struct hal_map *map = reader->map;
    for (size_t i = 0; i < map->field_count; i++) {
        struct hal_field *same = &map->fields[i];
        if (same->purpose == HAL_FOR_LATCH && fields_meet(same, latch) &&
            same->inverted == latch->inverted &&
            same->pieces[0].stride == latch->pieces[0].stride) {
            same->self_clearing |= latch->self_clearing;
            same->write_only |= latch->write_only;
            same->power_up |= latch->power_up;
            return (int)i;
        }
    }
    return has_own_bits(reader, place, (struct candidate){latch, NULL}) ? append(map, latch) : -1;
}

int map_add_field(struct map_reader *reader, const struct ini_entry *entry, size_t place,
                  const struct hal_parsed_field *parsed)
{
    struct hal_map *map = reader->map;
    struct hal_field field = parsed->field;
    struct candidate one = candidate_at(map, place, &field);
    const char *problem = misfit(one, parsed->latch.piece_count);
    if (problem) {
        findings_error(reader->findings, entry->place, "'%s' %s.", field.name, problem);
        return -1;
    }
    int latch = parsed->latch.piece_count ? add_latch(reader, entry->place, &parsed->latch) : 0;
    if (latch < 0 || !page_can_be_selected(reader, entry->place, &field) ||
        !has_own_bits(reader, entry->place, one))
        return -1;
    field.latch = (uint16_t)latch;
    if (!one.signal)
        return append(map, &field);
    map->fields[place] = field;
    return (int)place;
}
