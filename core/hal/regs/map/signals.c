/* A map's [signals]: checks each field against its core's table. */
#include "core/base/text.h"
#include "core/hal/regs/map/sections.h"

/* What is wrong with giving this field to this signal, or NULL. */
static const char *misfit(unsigned index, const struct hal_signal *signal,
                          const struct hal_field *field)
{
    bool cleared = hal_field_is_cleared(field);
    bool free_running = index == HAL_SIGNAL_HEARTBEAT || index == HAL_SIGNAL_EPOCH;
    if (field->has_expected != (index == HAL_SIGNAL_IDENTITY))
        return field->has_expected ? "cannot have 'equals'. That is for 'identity' alone"
                                   : "needs its value. Write it as 0x40[31:0] equals 0x1234";
    if (field->is_constant &&
        (signal->role == HAL_COUNTER || hal_is_control(signal) || index == HAL_SIGNAL_HEARTBEAT))
        return "cannot be a constant. Give it its bits, or remove the line";
    if (index == HAL_SIGNAL_OTHER_STICKY && field->kind != HAL_STICKY)
        return "names bits that a write of 1 would clear. End its line with 'sticky'";
    if ((index == HAL_SIGNAL_IDENTITY || index == HAL_SIGNAL_HEARTBEAT) && field->pieces[0].bank)
        return "cannot be on a page, as it decides whether one may be selected. Give it a register "
               "that is on every page, or remove the line";
    if (field->kind == HAL_WRAP && field->width == 1 && !free_running)
        return "has one bit, which cannot count. Make it sticky or level";
    bool may_have_kind = signal->role == HAL_COUNTER || signal->role == HAL_PASSIVE ||
                         field->kind == HAL_LEVEL || (free_running && !cleared);
    if (field->kind != HAL_PLAIN && !may_have_kind)
        return "is not a counter or an error flag. Remove the word after its bits";
    return NULL;
}

static bool field_suits(struct map_reader *reader, const struct ini_entry *entry, unsigned index,
                        const struct hal_field *field)
{
    const struct hal_signal *signal = &reader->map->core->signals[index];
    const char *problem = misfit(index, signal, field);
    if (problem)
        findings_error(reader->findings, entry->place, "'%s' %s.", signal->name, problem);
    else if (signal->width &&
             (field->is_constant ? signal->width < field->width : signal->width != field->width))
        findings_error(reader->findings, entry->place,
                       "'%s' has %u bit%s on this core, not %u. Correct its bit range.",
                       signal->name, signal->width, signal->width == 1 ? "" : "s", field->width);
    else
        return true;
    return false;
}

int map_find_signal(struct map_reader *reader, const struct ini_entry *entry)
{
    const struct hal_core *core = reader->map->core;
    int found = hal_core_signal(core, entry->key);
    if (found < 0)
        findings_error(reader->findings, entry->place, "The %s driver has no signal '%s'. %s",
                       core->name, entry->key,
                       names_suggest(hal_core_signal_names(core), entry->key).text);
    return found;
}

/* Returns false after reporting why not. `parsed` is NULL where its text was wrong. */
static bool place_signal(struct map_reader *reader, const struct ini_entry *entry, unsigned index,
                         struct hal_parsed_field *parsed)
{
    struct hal_map *map = reader->map;
    if (reader->mentioned[index]) {
        findings_error(reader->findings, entry->place,
                       "'%s' is already placed on line %d. Remove one.", entry->key,
                       map->fields[index].line);
        return false;
    }
    reader->mentioned[index] = true;
    map->fields[index].line = entry->place.line;
    if (!parsed || !field_suits(reader, entry, index, &parsed->field))
        return false;
    parsed->field.name = map->core->signals[index].name;
    map->mapped[index] = map_add_field(reader, entry, index, parsed) >= 0;
    return map->mapped[index];
}

static int bit_of_bus(const struct hal_core *core, const char *bus, unsigned bit)
{
    char name[80];
    TEXT_SET(name, "%.60s[%u]", bus, bit);
    return hal_core_signal(core, name);
}

/* A bus such as rx_status is a signal for each bit. One counter counts its bit 0. */
static void place_bus(struct map_reader *reader, const struct ini_entry *entry,
                      struct hal_parsed_field *parsed)
{
    const struct hal_field *field = parsed ? &parsed->field : NULL;
    const struct hal_core *core = reader->map->core;
    unsigned width = 0;
    while (bit_of_bus(core, entry->key, width) >= 0)
        width++;
    unsigned first = (unsigned)bit_of_bus(core, entry->key, 0);
    bool counter = core->signals[first].role == HAL_COUNTER;
    if (field && (field->is_constant || (counter && field->kind < HAL_STICKY))) {
        place_signal(reader, entry, first, parsed);
        return;
    }
    bool good = field && field->width <= width;
    if (field && !good)
        findings_error(reader->findings, entry->place,
                       "'%s' has %u bits on this core, not %u. Correct its bit range.", entry->key,
                       width, field->width);
    for (unsigned bit = 0; bit < (field && field->width < width ? field->width : width); bit++) {
        unsigned index = (unsigned)bit_of_bus(core, entry->key, bit);
        if (good) {
            struct hal_parsed_field one = {hal_field_bit(field, bit), parsed->latch};
            good = place_signal(reader, entry, index, &one);
        }
        reader->mentioned[index] = true;
    }
}

static void read_signal(struct map_reader *reader, const struct ini_entry *entry)
{
    bool is_bus = bit_of_bus(reader->map->core, entry->key, 0) >= 0;
    int index = is_bus ? 0 : map_find_signal(reader, entry);
    if (index < 0)
        return;
    struct hal_parsed_field field;
    bool parsed = map_parse_field(reader, entry, &field);
    if (is_bus)
        place_bus(reader, entry, parsed ? &field : NULL);
    else
        place_signal(reader, entry, (unsigned)index, parsed ? &field : NULL);
}

/* A receiver needs its lock and rate signals. So does a transmitter, unless it is beside one. */
static void check_required(struct map_reader *reader, const struct ini_section *section)
{
    struct hal_map *map = reader->map;
    const struct hal_signal *signals = map->core->signals;
    unsigned sides = 0;
    for (unsigned index = 0; index < map->core->signal_count; index++)
        if (reader->mentioned[index] && signals[index].side != HAL_BOTH)
            sides |= signals[index].side;
    map->sides = sides ? sides : HAL_RX;
    enum hal_side needed = map->sides & HAL_RX ? HAL_RX : HAL_TX;
    for (unsigned index = 0; index < map->core->signal_count; index++)
        if (signals[index].traits & HAL_REQUIRED && signals[index].side == needed &&
            !reader->mentioned[index])
            findings_error(reader->findings, section->place,
                           "The map needs '%s', a lock or rate signal. Add a line for it.",
                           signals[index].name);
    if (map->sides & HAL_TX && !map->core->transmitter.encode)
        findings_error(reader->findings, section->place,
                       "The %s driver has no transmitter. Remove the signals of one.",
                       map->core->name);
}

void map_read_signals(struct map_reader *reader, const struct ini_section *section)
{
    struct hal_map *map = reader->map;
    for (size_t i = 0; i < section->count; i++)
        read_signal(reader, &section->entries[i]);
    for (unsigned index = 0; index < map->core->signal_count; index++)
        if (map->mapped[index])
            map->placed[map->placed_count++] = (uint8_t)index;
    check_required(reader, section);
}
