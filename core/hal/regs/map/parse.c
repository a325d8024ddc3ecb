/* Reads a map file, section by section. */
#include "core/base/alloc.h"
#include "core/base/moment.h"
#include "core/hal/input_kinds.h"
#include "core/hal/regs/map/cut_values.h"
#include "core/hal/regs/map/layout.h"
#include "core/hal/regs/map/sections.h"

/* Long enough for a heartbeat that ticks once a second. */
#define HEARTBEAT_TIMEOUT_NS (1500 * NS_PER_MS)

static void read_page_select(struct map_reader *reader, const struct ini_entry *entry)
{
    struct hal_parsed_field parsed;
    reader->has_page_select = true;
    if (!map_parse_field(reader, entry, &parsed))
        return;
    struct hal_field *field = &parsed.field;
    field->name = "page_select";
    field->purpose = HAL_FOR_PAGE_SELECT;
    if (field->piece_count != 1 || field->pieces[0].bank || field->pieces[0].stride ||
        field->inverted || field->kind != HAL_PLAIN) {
        findings_error(reader->findings, entry->place,
                       "'page_select' is plain bits of one register that is on every page. Write "
                       "it like 0x7F[7:0].");
        return;
    }
    int place = map_add_field(reader, entry, SIZE_MAX, &parsed);
    reader->map->page_select = place < 0 ? 0 : (uint16_t)place;
}

static void read_header(struct map_reader *reader, const struct ini_section *section)
{
    static const struct ini_key keys[] = {{"core", INI_REQUIRED, "xilinx-triple-rate"},
                                          {"endian", INI_OPTIONAL, NULL},
                                          {"register_bits", INI_OPTIONAL, NULL},
                                          {"page_select", INI_OPTIONAL, NULL},
                                          {"heartbeat_timeout", INI_OPTIONAL, NULL}};
    static const char *const endians[] = {"little", "big"};
    static const char *const widths[] = {"8", "16", "32"};
    struct hal_map *map = reader->map;
    struct findings *findings = reader->findings;
    ini_check_keys(section, keys, COUNT_OF(keys), findings);
    map->big_endian = ini_choice(section, "endian", NAMES(endians), 0, findings);
    map->register_bits = 8U << ini_choice(section, "register_bits", NAMES(widths), 2, findings);
    map->heartbeat_timeout_ns = ini_duration(section, "heartbeat_timeout", NS_PER_MS, 60 * NS_PER_S,
                                             HEARTBEAT_TIMEOUT_NS, findings);
    const struct ini_entry *core = ini_find(section, "core");
    map->core = core ? hal_core_find(core->value) : NULL;
    if (core && !map->core && input_kind_has_core(core->value)) {
        findings_warning(
            findings, core->place,
            "The %s core has no registers, so the rest of this map is not used. Remove "
            "the 'map' key that names it.",
            core->value);
        map->core = hal_no_map.core;
        return;
    }
    if (core && !map->core)
        findings_error(findings, core->place, "There is no driver for the core '%s'. %s",
                       core->value, hal_core_suggest(core->value).text);
    if (!map->core)
        return;
    map->field_count = map->core->signal_count;
    map->fields = alloc_zeroed(map->field_count, sizeof *map->fields);
    const struct ini_entry *select = ini_find(section, "page_select");
    if (select)
        read_page_select(reader, select);
}

/* In the order in which they are read. */
static const struct section_kind {
    const char *name;
    enum { REQUIRED, OPTIONAL, NAMED } use;
    void (*read)(struct map_reader *reader, const struct ini_section *section);
} kinds[] = {{"map", REQUIRED, read_header},
             {"signals", REQUIRED, map_read_signals},
             {"attributes", OPTIONAL, map_read_attributes},
             {"rates", OPTIONAL, map_read_rates},
             {"formats", OPTIONAL, map_read_formats},
             {"content", OPTIONAL, map_read_content},
             {"flag", NAMED, map_read_flag},
             {"counter", NAMED, map_read_counter},
             {"measurement", NAMED, map_read_measurement}};

static void read_kind(struct map_reader *reader, const struct ini_document *document,
                      const struct section_kind *kind)
{
    const struct ini_section *first = NULL;
    for (size_t i = 0; i < document->count; i++) {
        const struct ini_section *section = &document->sections[i];
        if (names_find(NAMES_N(kind, 1), section->kind) < 0)
            continue;
        if (first && kind->use != NAMED)
            findings_error(reader->findings, section->place,
                           "[%s] is already on line %d. Join the two.", section->kind,
                           first->place.line);
        else if (kind == kinds || reader->map->core)
            kind->read(reader, section);
        first = first ? first : section;
    }
    if (!first && kind->use == REQUIRED)
        findings_error(reader->findings, (struct place){document->file, 1},
                       "This map has no [%s] section. Add one.", kind->name);
}

static void read_sections(struct map_reader *reader, const struct ini_document *document)
{
    for (size_t i = 0; i < document->count; i++) {
        const struct ini_section *section = &document->sections[i];
        if (names_find(NAMES(kinds), section->kind) < 0)
            findings_error(reader->findings, section->place, "A map has no section [%s]. %s",
                           section->kind, names_suggest(NAMES(kinds), section->kind).text);
    }
    for (size_t kind = 0; kind < COUNT_OF(kinds) && reader->map->core != hal_no_map.core; kind++)
        read_kind(reader, document, &kinds[kind]);
}

static void warn_of_missing_formats(const struct hal_map *map, struct findings *findings)
{
    int code = hal_core_signal(map->core, "format_code");
    if (code >= 0 && map->mapped[code] && !map->format_code_count)
        findings_warning(findings, (struct place){map->source, map->fields[code].line},
                         "No code has a format, so every signal would be unknown_format. Add "
                         "[formats], with lines such as 0x01 = 1080i50.");
}

struct hal_map *hal_map_parse(const char *source, const char *text, struct findings *findings)
{
    size_t errors_before = findings->errors;
    struct hal_map *map = alloc_zeroed(1, sizeof *map);
    map->source = alloc_string(source);
    struct ini_document document = ini_document_parse(source, text, findings);
    read_sections(&(struct map_reader){.map = map, .findings = findings}, &document);
    map_warn_of_cut_values(&document, findings);
    ini_document_free(&document);
    if (findings->errors == errors_before && hal_map_lay_out(map, findings)) {
        warn_of_missing_formats(map, findings);
        return map;
    }
    hal_map_free(map);
    return NULL;
}
