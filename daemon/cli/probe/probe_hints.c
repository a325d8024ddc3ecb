#include <byteswap.h>
#include <inttypes.h>

#include "core/hal/regs/decode.h"
#include "core/sdi/vpid.h"
#include "daemon/cli/probe/probe_report.h"

#define HINT "  Hint: "

static bool looks_like_vpid(uint32_t raw)
{
    struct sdi_vpid vpid = sdi_vpid_decode(raw);
    return sdi_vpid_format(&vpid);
}

/* Codes and counts can spell a VPID by chance, as AMD's 525i does. A real one shows by the bits
 * that it has outside the register's signals, and by a bit depth in byte 4. */
static bool is_stray_vpid(const struct hal_register *reg, uint32_t word)
{
    return word & ~reg->named && word >> 24 < 4 && looks_like_vpid(bswap_32(word));
}

/* probe clears nothing, so it cannot tell when such a flag rose. */
static void hint_at_latched_flags(const struct probed_channel *channel, const struct hal_map *map)
{
    for (size_t i = 0; i < map->field_count; i++) {
        const struct hal_field *field = &map->fields[i];
        bool counted = i >= map->core->signal_count || map->core->signals[i].role == HAL_COUNTER;
        if (counted && field->kind == HAL_STICKY &&
            hal_device_port(channel->device, channel->index)->mapped[i] &&
            hal_field_get(field, channel->words))
            printf("  Latched: %s has risen since it was last cleared.\n", field->name);
    }
}

static void hint_at_writes(const struct hal_port *port)
{
    for (size_t i = 0; i < port->map->field_count; i++) {
        const struct hal_field *field = &port->map->fields[i];
        if (!port->mapped[i] && (field->latch || field->pieces[0].bank) &&
            field->kind != HAL_CLEAR_ON_READ) {
            puts(HINT "Some fields are not read, because that takes a write to a page select or a "
                      "latch. Add --select, unless a daemon watches this board.");
            return;
        }
    }
}

static void hint_at_words(const struct probed_channel *channel, const struct hal_port *port)
{
    const struct hal_map *map = port->map;
    bool all_zero = true;
    for (size_t i = 0; i < map->register_count; i++) {
        const struct hal_register *reg = &map->registers[i];
        uint32_t word;
        if (reg->never_read)
            continue;
        if (!hal_device_raw_word(channel->device, channel->index, i, &word)) {
            if (reg->clear_on_read)
                printf(HINT "+0x%02" PRIX32
                            " is not read, because that would clear a count in it.\n",
                       reg->offset);
            all_zero &= !reg->bank;
            continue;
        }
        all_zero &= word == 0;
        if (reg->per_channel || reg->bits < 32) /* where any word may be right */
            continue;
        if (word == UINT32_MAX)
            printf(HINT "+0x%02" PRIX32 " reads all ones, as an address does that nothing answers. "
                        "Check its offset.\n",
                   reg->offset);
        else if (is_stray_vpid(reg, word))
            printf(HINT "+0x%02" PRIX32 " holds what looks like a VPID, so the offsets may be "
                        "shifted. Check 'base'.\n",
                   reg->offset);
        else if (word && !(word & reg->named) && bswap_32(word) & reg->named && reg->polled)
            printf(HINT "+0x%02" PRIX32 " has bits set only outside its signals, but inside them "
                        "with its bytes reversed. Check 'endian' in [map].\n",
                   reg->offset);
    }
    if (all_zero)
        puts(HINT "Every register reads zero. A receiver that searches seldom does that for long: "
                  "check 'base' and 'offset', and that the core has its clock.");
}

static void hint_at_vpid(const struct reading *reading)
{
    if (!reading->details.has_vpid[0] || sdi_vpid_decode(reading->details.vpid[0]).payload)
        return;
    if (looks_like_vpid(bswap_32(reading->details.vpid[0])))
        puts(HINT "The VPID makes sense with its bytes reversed. Check 'endian' in [map], or list "
                  "its four bytes as pieces in the other order.");
    else
        puts(HINT "The VPID is marked valid, but is none. Check its offset, and the polarity of "
                  "its valid flag.");
}

/* A core holds its rate code still while it is locked, and cycles it while it searches. */
static void hint_at_rate(const struct probed_channel *channel, const struct hal_port *port)
{
    const struct hal_core *core = port->map->core;
    const char *restless = NULL;
    for (unsigned signal = 0; signal < core->signal_count; signal++) {
        if (!(core->signals[signal].traits & HAL_REQUIRED) || !channel->changed[signal])
            continue;
        if (core->signals[signal].width == 1)
            return; /* the lock itself comes and goes */
        restless = core->signals[signal].name;
    }
    if (restless && port->reading.lock != HAL_LOCK_NONE)
        printf(HINT "%s keeps changing, as in a search, although the lock flag is up. The lock "
                    "flags probably have the wrong polarity: add or remove their '!'.\n",
               restless);
    int code = hal_core_signal(core, "format_code");
    if (port->reading.unknown_code && code >= 0)
        printf(HINT "[formats] does not list this code. If the source is right, add a line such as "
                    "0x%02" PRIX32 " = 1080i50.\n",
               channel->values.of[code]);
    else if (port->reading.lock == HAL_LOCK_FULL && port->reading.unknown_code)
        puts(HINT "The core is locked with a code that means nothing. If the source is in a common "
                  "format, check the offset and bits of the format signals.");
}

static void hint_at_counters(const struct hal_port *port)
{
    const struct tally *tallies = port->reading.tallies;
    bool all_read = true;
    for (size_t i = 0; i < port->map->placed_count; i++) {
        unsigned signal = port->map->placed[i];
        all_read &= port->mapped[signal] || !(port->map->core->signals[signal].side & HAL_RX);
    }
    if (all_read && tallies[COUNTER_CRC].precision == HAL_NOT_COUNTED)
        puts(HINT "The map has no CRC counter, so errors will be null.");
    if (!port->map->mapped[HAL_SIGNAL_LOCK_LOSSES])
        puts(HINT
             "The map has no lock_losses, so a loss of lock between two polls will be missed.");
}

void probe_print_hints(const struct probed_channel *channel)
{
    const struct hal_port *port = hal_device_port(channel->device, channel->index);
    hint_at_words(channel, port);
    if (port->reading.unreachable)
        return;
    hint_at_writes(port);
    hint_at_latched_flags(channel, port->map);
    struct hal_values values; /* with write-only resets as released */
    hal_port_values(port, &values);
    const char *reset = hal_asserted_reset(port->map->core, &values, hal_channel_sides(port->spec));
    if (reset)
        printf(HINT
               "The reset '%s' reads as asserted. If the core is running, check its polarity.\n",
               reset);
    if (port->reading.transmits_only)
        return;
    const char *suspicion =
        port->map->core->suspicion ? port->map->core->suspicion(&channel->values) : NULL;
    if (suspicion)
        printf(HINT "%s\n", suspicion);
    hint_at_vpid(&port->reading);
    hint_at_rate(channel, port);
    hint_at_counters(port);
}
