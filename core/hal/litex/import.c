#include "core/hal/litex/import.h"

#include <glib.h>
#include <inttypes.h>
#include <string.h>

#include "core/base/alloc.h"
#include "core/base/text.h"
#include "core/hal/litex/suggest.h"
#include "core/model/measurement.h"

enum { MAX_FIELD_BITS = 64, IDENTITY_LETTERS = 4 };

struct writer {
    const struct litex_soc *soc;
    struct litex_receiver receiver;
    GString *map, *to_do;
    bool *used; /* for each CSR */
};

struct field {
    char text[256];
};

#define WRITE(writer, ...) g_string_append_printf((writer)->map, __VA_ARGS__)

static void __attribute__((format(printf, 2, 3)))
ask(struct writer *writer, const char *format, ...)
{
    va_list arguments;
    va_start(arguments, format);
    char *text = g_strdup_vprintf(format, arguments);
    va_end(arguments);
    WRITE(writer, "; %s\n", text);
    g_string_append_printf(writer->to_do, "%s\n", text);
    g_free(text);
}

static void mark_used(struct writer *writer, const struct litex_row *csr)
{
    writer->used[csr - writer->soc->rows[LITEX_CSR]] = true;
}

static bool is_receivers(const struct writer *writer, const struct litex_row *csr)
{
    const struct litex_receiver *receiver = &writer->receiver;
    return receiver->csrs[0] && csr->address >= receiver->base &&
           (csr->address == receiver->csrs[0]->address ||
            g_str_has_prefix(csr->name, receiver->prefix));
}

/* Word 0 holds the lowest bits. With big ordering it has the highest address. */
static uint64_t address_of_word(const struct litex_soc *soc, const struct litex_row *csr,
                                uint64_t word)
{
    return csr->address + soc->stride * (soc->ordering == LITEX_BIG ? csr->size - 1 - word : word);
}

/* A channel's own CSRs count from its base, and the others from the start of the CSR region. */
static struct field offset_of(const struct writer *writer, const struct litex_row *csr,
                              uint64_t word)
{
    struct field field;
    bool own = is_receivers(writer, csr);
    TEXT_SET(field.text, "%s0x%02" PRIX64, own ? "" : "@",
             address_of_word(writer->soc, csr, word) -
                 (own ? writer->receiver.base : writer->soc->origin));
    return field;
}

static struct field bit_of(const struct writer *writer, const struct litex_row *csr, unsigned bit)
{
    struct field field = offset_of(writer, csr, bit / writer->soc->data_width);
    text_append(field.text, sizeof field.text, "[%u]", bit % writer->soc->data_width);
    return field;
}

static bool fits_a_field(const struct writer *writer, const struct litex_row *csr)
{
    return csr->size * writer->soc->data_width <= MAX_FIELD_BITS;
}

static struct field all_of(const struct writer *writer, const struct litex_row *csr)
{
    struct field field = {""};
    for (uint64_t word = csr->size; word-- > 0;)
        text_append(field.text, sizeof field.text, "%s[%u:0]%s", offset_of(writer, csr, word).text,
                    writer->soc->data_width - 1, word ? ", " : "");
    return field;
}

static void write_header(struct writer *writer)
{
    const struct litex_soc *soc = writer->soc;
    const struct litex_receiver *receiver = &writer->receiver;
    WRITE(writer,
          "; Written by 'sdimon map import'. The CSR bus has %u bits, and a CSR's %s word comes "
          "first.\n"
          "; In the configuration:\n;\n"
          ";   [device litex]\n"
          ";   map = THIS_FILE\n"
          ";   access = read-only\n"
          ";   bus = etherbone:HOST:1234\n"
          ";   offset = 0x%08" PRIX64 "\n;\n"
          "; Under LitePCIe the CSRs start BAR 0: leave out 'offset', and name the card's "
          "resource0.\n",
          soc->data_width, soc->ordering == LITEX_BIG ? "highest" : "lowest", soc->origin);
    for (size_t i = 0; i < receiver->channel_count; i++) {
        const struct litex_row *locked = receiver->channels[i];
        WRITE(writer,
              ";\n;   [channel in%zu]   ; of %s\n;   device = litex\n;   base = 0x%04" PRIX64 "\n",
              i + 1, locked->name,
              receiver->base - soc->origin + locked->address - receiver->csrs[0]->address);
    }
    WRITE(writer, "\n");
    if (soc->origin_assumed)
        ask(writer,
            "CHECK: the file does not place the CSR region. It is taken to start at 0x%08" PRIX64
            ", which matters under LitePCIe.",
            soc->origin);
    bool spans_words = false;
    for (size_t i = 0; i < soc->counts[LITEX_CSR]; i++)
        spans_words |= soc->rows[LITEX_CSR][i].size > 1;
    if (soc->ordering_assumed && spans_words)
        ask(writer, "CHECK: the file does not state csr_ordering, so it is taken to be big, the "
                    "default. Else import it with --ordering little.");
    WRITE(writer, "[map]\ncore = generic\n\n[signals]\n");
}

static void write_missing_lock(struct writer *writer)
{
    const struct litex_soc *soc = writer->soc;
    ask(writer, "FILL IN: locked, the bit that is 1 while the input is good. Or import again with "
                "--locked CSR or --locked 'CSR[BIT]'.");
    for (size_t i = 0; i < soc->counts[LITEX_CSR]; i++) {
        const struct litex_row *csr = &soc->rows[LITEX_CSR][i];
        if (litex_is_like(csr, litex_signals))
            WRITE(writer, "; locked = %s   ; if %s is an SDI receiver's\n",
                  bit_of(writer, csr, 0).text, csr->name);
    }
}

static void write_signal(struct writer *writer, const struct litex_signal *signal,
                         const struct litex_row *csr)
{
    mark_used(writer, csr);
    switch (signal->shape) {
    case LITEX_BIT:
        ask(writer, "CHECK: %s is taken from bit 0 of %s, by its name.", signal->name, csr->name);
        WRITE(writer, "%s = %s\n", signal->name, bit_of(writer, csr, 0).text);
        break;
    case LITEX_WORD:
        ask(writer, "CHECK: %s is taken from %s, by its name, with byte 1 highest.", signal->name,
            csr->name);
        WRITE(writer, "%s = %s\n", signal->name, all_of(writer, csr).text);
        break;
    case LITEX_CODE:
        ask(writer,
            "OPTIONAL: %s may be %s. To have formats, take its ';' away, and list the design's "
            "codes in [formats].",
            signal->name, csr->name);
        WRITE(writer, "; %s = %s\n", signal->name, all_of(writer, csr).text);
        break;
    case LITEX_COUNTER:
        ask(writer,
            "CHECK: %s is taken from %s, by its name, as a count that wraps at %u bits. The file "
            "does not tell its real width or kind.",
            signal->name, csr->name, (unsigned)csr->size * writer->soc->data_width);
        WRITE(writer, "%s = %s wrap\n", signal->name, all_of(writer, csr).text);
        break;
    }
}

/* The identifier is a ROM with a letter in each word. LiteX used to put the file's copy of it in
 * lower case, so such a one is compared without the bit that tells the case. */
static bool write_identifier(struct writer *writer)
{
    const struct litex_soc *soc = writer->soc;
    const struct litex_row *memory = litex_find(soc, LITEX_BLOCK, "identifier_mem");
    const struct litex_row *text = litex_find(soc, LITEX_CONSTANT, "config_identifier");
    if (!memory || !text || memory->address % 4 || memory->address - soc->origin > INT32_MAX / 2 ||
        strspn(text->value, G_CSET_a_2_z G_CSET_A_2_Z G_CSET_DIGITS " _-") < IDENTITY_LETTERS)
        return false;
    unsigned bits = strpbrk(text->value, G_CSET_A_2_Z) ? 8 : 5;
    uint32_t value = 0;
    WRITE(writer, "; The design's identifier starts \"%.*s\".\nidentity = ", IDENTITY_LETTERS,
          text->value);
    for (unsigned i = 0; i < IDENTITY_LETTERS; i++) {
        WRITE(writer, "%s@0x%" PRIX64 "[%u:0]", i ? ", " : "",
              memory->address - soc->origin + i * soc->stride, bits - 1);
        value = value << bits | ((uint8_t)text->value[i] & ((1U << bits) - 1));
    }
    WRITE(writer, " equals 0x%" PRIX32 "\n", value);
    return true;
}

/* Anyone may write ctrl_scratch, and litepcie_util's test leaves 0xdeadbeef there. A board would
 * then be unreachable for no fault, so it is only offered. */
static void write_identity(struct writer *writer)
{
    const struct litex_row *scratch = litex_find(writer->soc, LITEX_CSR, "ctrl_scratch");
    if (write_identifier(writer) || !scratch || scratch->size * writer->soc->data_width != 32)
        return;
    mark_used(writer, scratch);
    ask(writer, "OPTIONAL: ctrl_scratch tells a live board from a wrong address, if no program "
                "writes it; litepcie_util does.");
    WRITE(writer, "; identity = %s equals 0x12345678\n", all_of(writer, scratch).text);
}

static bool sensor_constant(const struct writer *writer, const struct litex_row *block,
                            const char *name, uint64_t *value)
{
    char full[2 * LITEX_NAME_SIZE];
    TEXT_SET(full, "%s_hwmon_%s", block->name, name);
    return litex_number(writer->soc, full, value) && *value && *value < UINT32_MAX;
}

/* LiteX's system monitors state their scales, in thousandths. Older ones do not, and the scale
 * depends on the FPGA. */
static bool write_sensor(struct writer *writer, const struct litex_row *csr)
{
    bool is_temperature = g_str_has_suffix(csr->name, "_temperature");
    const char *name = strrchr(csr->name, '_');
    if (!name || !(is_temperature || g_str_has_prefix(name, "_vcc")) || !csr->read_only ||
        !fits_a_field(writer, csr) || strlen(name) > MEASUREMENT_NAME_SIZE)
        return false;
    const struct litex_row *block = litex_block_of(writer->soc, csr);
    uint64_t scale, divisor, offset = 0;
    char *section = g_ascii_strdown(name + 1, -1);
    char heading[LITEX_NAME_SIZE];
    TEXT_SET(heading, "[measurement %s]", section);
    g_free(section);
    if (!block || strstr(writer->map->str, heading) ||
        !sensor_constant(writer, block, is_temperature ? "temp_scale" : "voltage_scale", &scale) ||
        !sensor_constant(writer, block, is_temperature ? "temp_divisor" : "voltage_divisor",
                         &divisor) ||
        (is_temperature && !sensor_constant(writer, block, "temp_offset", &offset)))
        return false;
    mark_used(writer, csr);
    WRITE(writer,
          "\n%s   ; %s, scaled as the file states\nfield = %s\nscale = %" PRIu64 "/%" PRIu64 "\n",
          heading, csr->name, all_of(writer, csr).text, scale, divisor * 1000);
    if (offset)
        WRITE(writer, "offset = -%" PRIu64 ".%03" PRIu64 "\n", offset / 1000, offset % 1000);
    WRITE(writer, "unit = %s\n", is_temperature ? "C" : "V");
    return true;
}

static void write_the_rest(struct writer *writer)
{
    const struct litex_soc *soc = writer->soc;
    WRITE(writer, "\n; The other CSRs, to copy from. Reading some has an effect, such as taking a "
                  "byte from a FIFO.\n");
    for (size_t i = 0; i < soc->counts[LITEX_CSR]; i++) {
        const struct litex_row *csr = &soc->rows[LITEX_CSR][i];
        if (writer->used[i])
            continue;
        WRITE(writer, "; %s %s = ", csr->read_only ? "ro" : "rw", csr->name);
        if (fits_a_field(writer, csr))
            WRITE(writer, "%s\n", all_of(writer, csr).text);
        else
            WRITE(writer, "%" PRIu64 " words, too many for a field. The lowest bits are at %s\n",
                  csr->size, offset_of(writer, csr, 0).text);
    }
}

struct litex_import litex_import(const struct litex_soc *soc, struct litex_lock lock)
{
    struct writer writer = {soc, litex_suggest(soc, lock.csr), g_string_new(""), g_string_new(""),
                            alloc_zeroed(soc->counts[LITEX_CSR], sizeof(bool))};
    const struct litex_row *const *csrs = writer.receiver.csrs;
    write_header(&writer);
    if (lock.csr)
        WRITE(&writer, "locked = %s   ; %s[%u]\n", bit_of(&writer, lock.csr, lock.bit).text,
              lock.csr->name, lock.bit);
    else if (!csrs[0])
        write_missing_lock(&writer);
    for (size_t signal = lock.csr ? 1 : 0; signal < LITEX_SIGNALS; signal++)
        if (csrs[signal])
            write_signal(&writer, &litex_signals[signal], csrs[signal]);
    write_identity(&writer);
    WRITE(&writer, "\n; [formats]\n; 0x01 = 1080i50\n");
    for (size_t i = 0, sensors = 0; i < soc->counts[LITEX_CSR] && sensors < MAX_MEASUREMENTS; i++)
        sensors += write_sensor(&writer, &soc->rows[LITEX_CSR][i]);
    write_the_rest(&writer);
    free(writer.used);
    /* GLib allocates with malloc(). */
    return (struct litex_import){g_string_free(writer.map, FALSE),
                                 g_string_free(writer.to_do, FALSE), csrs[0]};
}
