/* The table of a probed channel's registers and fields. */
#include <inttypes.h>

#include "core/base/alloc.h"
#include "core/base/text.h"
#include "daemon/cli/probe/probe_report.h"
#include "daemon/cli/table.h"

struct register_name probe_register_name(const struct hal_register *reg, uint32_t base)
{
    struct register_name name = {""};
    if (reg->bank)
        TEXT_SET(name.text, "%d:", reg->bank - 1);
    text_append(name.text, sizeof name.text, "0x%04" PRIX32, hal_register_address(reg, base));
    return name;
}

static const char *remark_on(const struct probed_channel *channel, const struct hal_map *map,
                             size_t place)
{
    const struct hal_field *field = &map->fields[place];
    if (field->write_only)
        return "not read back";
    if (field->purpose == HAL_FOR_SIGNAL && channel->changed[place])
        return "changing";
    return field->self_clearing ? "self-clearing" : field->latch ? "latched" : "";
}

static void add_field(struct table *table, const struct probed_channel *channel,
                      const struct hal_port *port, size_t place)
{
    const struct hal_field *field = &port->map->fields[place];
    const struct hal_piece *piece = &field->pieces[0];
    uint64_t value = hal_field_get(field, channel->words);
    char low[8] = "";
    if (piece->high != piece->low)
        TEXT_SET(low, ":%u", piece->low);
    table_add(table, "%s", field->name);
    table_add(table, "%s[%u%s]%s", field->inverted ? "!" : "", piece->high, low,
              field->piece_count > 1 ? ", ..." : "");
    if (!port->mapped[place] || !channel->sampled || field->write_only ||
        port->map->registers[piece->word].never_read)
        table_add(table, "-");
    else if (field->width > 16 || (field->width > 4 && field->kind == HAL_PLAIN))
        table_add(table, "0x%" PRIX64, value);
    else
        table_add(table, "%" PRIu64, value);
    table_add(table, "%s", remark_on(channel, port->map, place));
}

void probe_print_registers(const struct probed_channel *channel)
{
    static const char *const headings[] = {"OFFSET", "WORD", "SIGNAL", "BITS", "VALUE", ""};
    const struct hal_port *port = hal_device_port(channel->device, channel->index);
    const struct hal_map *map = port->map;
    struct table table = {.columns = COUNT_OF(headings)};
    for (size_t i = 0; i < COUNT_OF(headings); i++)
        table_add(&table, "%s", headings[i]);
    for (size_t reg = 0; reg < map->register_count; reg++) {
        uint32_t word;
        struct register_name name = probe_register_name(&map->registers[reg], port->spec->base);
        char raw[16] = "not read";
        if (hal_device_raw_word(channel->device, channel->index, reg, &word))
            TEXT_SET(raw, "0x%0*" PRIX32, (int)map->register_bits / 4, word);
        for (size_t place = 0; place < map->field_count; place++) {
            if (!map->fields[place].piece_count || map->fields[place].pieces[0].word != reg)
                continue;
            table_add(&table, "%s", name.text);
            table_add(&table, "%s", raw);
            add_field(&table, channel, port, place);
            name.text[0] = raw[0] = '\0';
        }
        const char *const without_field[] = {name.text, raw, "(a later piece)", "", "", ""};
        for (size_t column = 0; *name.text && column < table.columns; column++)
            table_add(&table, "%s", without_field[column]);
    }
    table_print(&table, "  ");
}
