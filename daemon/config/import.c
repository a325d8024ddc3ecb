#include "daemon/config/import.h"

#include <stdlib.h>
#include <string.h>

#include "core/base/text.h"
#include "daemon/config/sections.h"
#include "daemon/config/spreadsheet.h"

/* The last three name what is outside the spreadsheet, and so cannot be checked here. */
enum { ID_COLUMN, NAME_COLUMN, DEVICE_COLUMN, MAP_COLUMN, SCHEDULE_COLUMN, FIRST_CHECKED_COLUMN };

/* Headings are compared without their spaces, '-' and '_'. */
static const struct column_kind {
    const char *key, *headings;
} kinds[] = {
    [ID_COLUMN] = {"id", "id,channel,channelid"},
    [NAME_COLUMN] = {"name", "name,label,channelname"},
    [DEVICE_COLUMN] = {"device", "device,board,card"},
    [MAP_COLUMN] = {"map", "map"},
    [SCHEDULE_COLUMN] = {"required_during", "requiredduring"},
    {"base", "base,address,baseaddress"},
    {"index", "index"},
    {"expect", "expect,format,expectedformat"},
    {"group", "group,groups"},
    {"tags", "tags,tag"},
    {"watch", "watch"},
    {"direction", "direction"},
    {"protected", "protected"},
    {"routed", "routed"},
    {"reapply", "reapply"},
    {"quad", "quad"},
    {"transceiver", "transceiver"},
    {"target", "availabilitytarget"}, /* a bare "Target" is as likely a destination */
};

struct import {
    struct config_reader reader;
    const struct spreadsheet_row *headings;
    size_t column_of[COUNT_OF(kinds)]; /* SIZE_MAX where there is none */
    bool is_key[SPREADSHEET_MAX_COLUMNS];
    const char *device;
    size_t channels;
    GString *out;
};

static int kind_of(const char *heading)
{
    char bare[32];
    size_t length = 0;
    for (; *heading && length < sizeof bare - 1; heading++)
        if (!strchr(" -_", *heading))
            bare[length++] = *heading;
    bare[length] = '\0';
    for (size_t kind = 0; length && kind < COUNT_OF(kinds); kind++)
        if (text_list_has(kinds[kind].headings, bare))
            return (int)kind;
    return -1;
}

static int score_as_headings(const GPtrArray *cells)
{
    unsigned found = 0;
    for (size_t i = 0; i < cells->len; i++) {
        int kind = kind_of(cells->pdata[i]);
        found |= kind < 0 ? 0 : 1U << kind;
    }
    return found & (1U << ID_COLUMN | 1U << NAME_COLUMN) ? __builtin_popcount(found) : 0;
}

static void read_headings(struct import *import)
{
    const struct spreadsheet_row *row = import->headings;
    struct place place = {import->reader.file, row->line};
    for (size_t kind = 0; kind < COUNT_OF(kinds); kind++)
        import->column_of[kind] = SIZE_MAX;
    for (size_t column = 0; column < row->cells->len; column++) {
        const char *heading = spreadsheet_cell(row, column);
        int kind = kind_of(heading);
        import->is_key[column] = kind >= 0;
        if (kind >= 0 && import->column_of[kind] == SIZE_MAX)
            import->column_of[kind] = column;
        else if (kind >= 0)
            findings_error(import->reader.findings, place,
                           "The columns '%s' and '%s' both mean '%s'. Rename one.",
                           spreadsheet_cell(row, import->column_of[kind]), heading,
                           kinds[kind].key);
        else if (*heading)
            findings_warning(import->reader.findings, place,
                             "The column '%.80s' is no key, and is kept as a comment. %s", heading,
                             names_suggest(NAMES(kinds), heading).text);
    }
}

/* "Caméra 1 (wide)" gives "camera-1-wide". */
static char *id_from_name(const char *name)
{
    g_autofree char *ascii = g_str_to_ascii(name, "C");
    GString *id = g_string_new(NULL);
    for (const char *at = ascii; *at; at++) {
        if (!g_ascii_isalnum(*at))
            continue;
        if (id->len && !g_ascii_isalnum(at[-1]))
            g_string_append_c(id, '-');
        g_string_append_c(id, g_ascii_tolower(*at));
    }
    return g_string_free(id, FALSE);
}

static void print_key(GString *out, const char *key, const char *value)
{
    const char *quote = strchr(value, '"') ? "'" : "\"";
    bool is_plain = !strpbrk(value, ";#\"'") && g_str_is_ascii((char[]){*value, '\0'});
    g_string_append_printf(out, "%s = %s%s%s\n", key, is_plain ? "" : quote, value,
                           is_plain ? "" : quote);
}

/* Reads the section back as the daemon would, but for what needs its device and map. */
static void check_section(struct import *import, const char *text,
                          const struct spreadsheet_row *row)
{
    struct config_reader *reader = &import->reader;
    struct findings unplaced = {0};
    struct ini_document document = ini_document_parse(reader->file, text, &unplaced);
    struct ini_section *section = document.sections;
    section->place.line = row->line;
    for (size_t i = 0; i < section->count; i++)
        section->entries[i].place.line = row->line;
    const struct ini_entry *name = ini_find(section, "name");
    const char *typed = spreadsheet_cell(row, import->column_of[NAME_COLUMN]);
    if (unplaced.errors)
        findings_error(reader->findings, section->place, "A cell is over the limit of %d bytes.",
                       INI_MAX_LINE);
    else if (name && (name->with_quotes || strcmp(name->prose, typed) != 0))
        findings_error(reader->findings, section->place,
                       "The name '%.80s' cannot be quoted. Use one kind of quote in it.", typed);
    struct watched_channel channel = {NO_GROUPS_OR_TAGS};
    for (size_t kind = 0; kind < COUNT_OF(kinds); kind++) {
        struct config_keys keys = config_channel.keys;
        int key = names_find(NAMES_N(keys.rows, keys.count), kinds[kind].key);
        if (kind == NAME_COLUMN || kind >= FIRST_CHECKED_COLUMN)
            config_read_keys(reader, section, (struct config_keys){&keys.rows[key], 1}, &channel);
    }
    findings_free(&unplaced);
    ini_document_free(&document);
}

static bool check_ids(struct import *import, const char *id, const char *device, struct place place)
{
    struct findings *findings = import->reader.findings;
    int earlier = config_claim(&import->reader, alloc_string(id), place.line);
    if (!*id)
        findings_error(findings, place, "This row has no id, and no name to make one from.");
    else if (!*device)
        findings_error(findings, place, "This row names no device. Fill it in, or use --device.");
    else if (!config_is_id(id) || !config_is_id(device))
        findings_error(findings, place, "'%.80s' cannot be an id. " ID_ADVICE ".",
                       config_is_id(id) ? device : id);
    else if (earlier)
        findings_error(findings, place, "The id '%s' is already on line %d.", id, earlier);
    else if (++import->channels == config_channel.limit + 1)
        findings_error(findings, place, "There are more channels than the limit of %zu.",
                       config_channel.limit);
    else
        return true;
    return false;
}

static void import_row(struct import *import, const struct spreadsheet_row *row)
{
    const char *cells[COUNT_OF(kinds)];
    struct place place = {import->reader.file, row->line};
    for (size_t kind = 0; kind < COUNT_OF(kinds); kind++)
        cells[kind] = spreadsheet_cell(row, import->column_of[kind]);
    if (!*cells[DEVICE_COLUMN] && import->device)
        cells[DEVICE_COLUMN] = import->device;
    g_autofree char *id =
        *cells[ID_COLUMN] ? g_strdup(cells[ID_COLUMN]) : id_from_name(cells[NAME_COLUMN]);
    if (row->cells->len > import->headings->cells->len) {
        findings_error(import->reader.findings, place,
                       "This row has more cells than there are headings. Give each column one, or "
                       "put quotes around a cell that holds the separator.");
        return;
    }
    if (!check_ids(import, id, cells[DEVICE_COLUMN], place))
        return;
    size_t start = import->out->len;
    g_string_append_printf(import->out, "%s[channel %s]\n", start ? "\n" : "", id);
    for (size_t kind = NAME_COLUMN; kind < COUNT_OF(kinds); kind++)
        if (*cells[kind])
            print_key(import->out, kinds[kind].key, cells[kind]);
    for (size_t column = 0; column < row->cells->len; column++) {
        const char *heading = spreadsheet_cell(import->headings, column);
        if (!import->is_key[column] && *spreadsheet_cell(row, column))
            g_string_append_printf(import->out, "; %s%s%s\n", heading, *heading ? ": " : "",
                                   spreadsheet_cell(row, column));
    }
    check_section(import, import->out->str + start, row);
}

/* As on each page of a printed list. */
static bool repeats_headings(const struct import *import, const struct spreadsheet_row *row)
{
    bool same = row->cells->len == import->headings->cells->len;
    for (size_t column = 0; same && column < row->cells->len; column++)
        same =
            text_equal(spreadsheet_cell(row, column), spreadsheet_cell(import->headings, column));
    return same;
}

char *config_import(const char *file, const char *text, const char *device,
                    struct findings *findings)
{
    size_t errors = findings->errors;
    struct spreadsheet sheet;
    struct config_memory memory = {0};
    struct import import = {.reader = {.memory = &memory, .file = file, .findings = findings},
                            .device = device,
                            .out = g_string_new(NULL)};
    if (spreadsheet_parse(&sheet, file, text, score_as_headings, findings)) {
        import.headings = spreadsheet_row(&sheet, sheet.headings);
        read_headings(&import);
        for (size_t i = sheet.headings + 1; i < sheet.rows->len; i++)
            if (!repeats_headings(&import, spreadsheet_row(&sheet, i)))
                import_row(&import, spreadsheet_row(&sheet, i));
    }
    if (!import.channels && findings->errors == errors)
        findings_error(findings, (struct place){file, 0},
                       "There is no channel below the headings.");
    config_free_claims(&import.reader);
    config_free_memory(&memory);
    spreadsheet_free(&sheet);
    return g_string_free(import.out, findings->errors != errors);
}
