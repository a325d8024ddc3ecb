/* Reads a map file, section by section. */
#include "core/base/alloc.h"
#include "core/base/moment.h"
#include "core/hal/regs/map/cut_values.h"
#include "core/hal/regs/map/sections.h"

/* Long enough for a heartbeat that ticks once a second. */
#define HEARTBEAT_TIMEOUT_NS (1500 * NS_PER_MS)

static void read_header(struct map_reader *reader, const struct ini_section *section)
{
    static const struct ini_key keys[] = {{"core", INI_REQUIRED, "xilinx-triple-rate"},
                                          {"endian", INI_OPTIONAL, NULL},
                                          {"heartbeat_timeout", INI_OPTIONAL, NULL}};
    static const char *const endians[] = {"little", "big"};
    struct findings *findings = reader->findings;
    ini_check_keys(section, keys, COUNT_OF(keys), findings);
    reader->big_endian = ini_choice(section, "endian", NAMES(endians), 0, findings);
    reader->map->heartbeat_timeout_ns = ini_duration(section, "heartbeat_timeout", NS_PER_MS,
                                                     60 * NS_PER_S, HEARTBEAT_TIMEOUT_NS, findings);
    const struct ini_entry *core = ini_find(section, "core");
    reader->map->core = core ? hal_core_find(core->value) : NULL;
    if (core && !reader->map->core)
        findings_error(findings, core->place, "There is no driver for the core '%s'. %s",
                       core->value, hal_core_suggest(core->value).text);
}

/* In the order in which they are read. */
static const struct {
    const char *name;
    bool required;
    void (*read)(struct map_reader *reader, const struct ini_section *section);
} kinds[] = {{"map", true, read_header},
             {"signals", true, map_read_signals},
             {"attributes", false, map_read_attributes},
             {"rates", false, map_read_rates}};

static void read_sections(struct map_reader *reader, const struct ini_document *document)
{
    const struct ini_section *sections[COUNT_OF(kinds)] = {0};
    for (size_t i = 0; i < document->count; i++) {
        const struct ini_section *section = &document->sections[i];
        int kind = names_find(NAMES(kinds), section->kind);
        if (kind < 0)
            findings_error(reader->findings, section->place, "A map has no section [%s]. %s",
                           section->kind, names_suggest(NAMES(kinds), section->kind).text);
        else if (sections[kind])
            findings_error(reader->findings, section->place,
                           "[%s] is already on line %d. Join the two.", section->kind,
                           sections[kind]->place.line);
        else
            sections[kind] = section;
    }
    for (size_t kind = 0; kind < COUNT_OF(kinds); kind++) {
        if (!sections[kind] && kinds[kind].required)
            findings_error(reader->findings, (struct place){document->file, 1},
                           "This map has no [%s] section. Add one.", kinds[kind].name);
        if (sections[kind] && (kind == 0 || reader->map->core))
            kinds[kind].read(reader, sections[kind]);
    }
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
    if (findings->errors == errors_before)
        return map;
    hal_map_free(map);
    return NULL;
}
