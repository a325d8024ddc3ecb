/* Reads csr.csv, also as a spreadsheet saves it again. */
#include <string.h>

#include "core/base/alloc.h"
#include "core/base/names.h"
#include "core/base/text.h"
#include "core/hal/litex/soc.h"

enum { CELLS = 5 };

#define DELIMITERS ",;\t|"

/* Cuts the next cell off `*line`, and takes its quotes away. */
static char *take_cell(char **line, char delimiter)
{
    char *cell = *line, *from = cell, *to = cell;
    for (bool quoted = false; *from && (quoted || *from != delimiter); from++) {
        if (*from != '"' || (quoted && from[1] == '"' && *++from))
            *to++ = *from;
        else
            quoted = !quoted;
    }
    *line = from + (*from != '\0');
    *to = '\0';
    return text_trim(cell);
}

static void read_line(struct litex_soc *soc, char *line, struct place place,
                      struct findings *findings)
{
    const char *cells[CELLS];
    line += strspn(line, DELIMITERS " ");
    char delimiter = line[strcspn(line, DELIMITERS)];
    for (size_t i = 0; i < CELLS; i++)
        cells[i] = take_cell(&line, delimiter);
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
    for (char *line; (line = strsep(&text, "\n")); place.line++)
        read_line(soc, line, place, findings);
}
