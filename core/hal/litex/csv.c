/* Reads csr.csv, also as a spreadsheet saves it again. */
#include <csv.h>
#include <glib.h>
#include <string.h>

#include "core/base/names.h"
#include "core/hal/litex/soc.h"

enum { CELLS = 5 };

#define DELIMITERS ",;\t|"

struct row {
    char *cells[CELLS];
    size_t count;
};

static void take_cell(void *bytes, size_t size, void *context)
{
    struct row *row = context;
    if (row->count < CELLS)
        row->cells[row->count++] = g_strstrip(g_strndup(size ? bytes : "", size));
}

/* libcsv takes a tab for white space, even where it is the separator. */
static int is_space(unsigned char letter)
{
    return letter == ' ';
}

/* LiteX itself quotes nothing, so a quote inside a cell is text. Missing cells are empty. */
static struct row split(const char *line)
{
    struct row row = {0};
    struct csv_parser parser;
    csv_init(&parser, 0);
    csv_set_delim(&parser, (unsigned char)line[strcspn(line, DELIMITERS)]);
    csv_set_space_func(&parser, is_space);
    csv_parse(&parser, line, strlen(line), take_cell, NULL, &row);
    csv_fini(&parser, take_cell, NULL, &row);
    csv_free(&parser);
    while (row.count < CELLS)
        take_cell(NULL, 0, &row);
    return row;
}

static void read_row(struct litex_soc *soc, const char *const *cells, struct place place,
                     struct findings *findings)
{
    int kind = names_find(NAMES(litex_kind_names), cells[0]);
    if (kind >= 0)
        litex_add(soc, kind, cells + 1, place, findings);
    else if (*cells[0] && *cells[0] != '#')
        findings_warning(findings, place, "A row that starts '%.40s' is left out. %s", cells[0],
                         names_suggest(NAMES(litex_kind_names), cells[0]).text);
}

void litex_read_csv(struct litex_soc *soc, char *text, const char *file, struct findings *findings)
{
    struct place place = {file, 1};
    for (const char *line; (line = strsep(&text, "\n")); place.line++) {
        struct row row = split(line + strspn(line, DELIMITERS " "));
        read_row(soc, (const char *const *)row.cells, place, findings);
        for (size_t i = 0; i < CELLS; i++)
            g_free(row.cells[i]);
    }
}
