#include "daemon/config/spreadsheet.h"

#include <csv.h>
#include <string.h>

#include "core/base/text.h"

enum { MAX_ROWS_TO_HEADINGS = 100, MAX_ROWS = 20000 };

struct parse {
    GArray *rows;
    struct spreadsheet_row row;
    size_t column;
    int line;
    const char *problem; /* of `row` */
};

static void clear_row(void *row)
{
    g_ptr_array_unref(((struct spreadsheet_row *)row)->cells);
}

/* Empty cells at a row's end are not kept, as a sheet may have thousands. */
static void take_cell(void *bytes, size_t size, void *context)
{
    struct parse *parse = context;
    char *text = g_strstrip(g_strdelimit(g_strndup(size ? bytes : "", size), "\n\t", ' '));
    size_t column = parse->column++;
    if (*text && column >= SPREADSHEET_MAX_COLUMNS)
        parse->problem = "This row has more columns than the limit of 256.";
    if (!*text || parse->problem) {
        g_free(text);
        return;
    }
    while (parse->row.cells->len < column)
        g_ptr_array_add(parse->row.cells, g_strdup(""));
    g_ptr_array_add(parse->row.cells, text_make_printable(text));
}

static void end_row(int terminator, void *context)
{
    struct parse *parse = context;
    (void)terminator;
    if (parse->rows->len == MAX_ROWS)
        parse->problem = "There are more rows than the limit of 16,384 channels.";
    if (parse->problem)
        return;
    if (parse->row.cells->len) {
        g_array_append_val(parse->rows, parse->row);
        parse->row.cells = g_ptr_array_new_with_free_func(g_free);
    }
    parse->row.line = parse->line + 1;
    parse->column = 0;
}

/* libcsv takes a tab for white space, even where it is the separator. */
static int is_space(unsigned char letter)
{
    return letter == ' ';
}

/* The caller frees `rows`. */
static struct parse parse_with(const char *text, char separator)
{
    static const char bad_quote[] = "A quote in this row is not closed, or stands in mid-cell. Put "
                                    "the cell in quotes, and double each quote inside it.";
    struct parse parse = {.rows = g_array_new(FALSE, FALSE, sizeof parse.row),
                          .row = {1, g_ptr_array_new_with_free_func(g_free)}};
    g_array_set_clear_func(parse.rows, clear_row);
    struct csv_parser parser;
    csv_init(&parser, CSV_STRICT | CSV_STRICT_FINI | CSV_REPALL_NL);
    csv_set_delim(&parser, (unsigned char)separator);
    csv_set_space_func(&parser, is_space);
    for (size_t length; *text && !parse.problem; text += length) {
        length = strcspn(text, "\n");
        length += text[length] == '\n';
        parse.line++;
        if (csv_parse(&parser, text, length, take_cell, end_row, &parse) != length)
            parse.problem = bad_quote;
    }
    if (!parse.problem && csv_fini(&parser, take_cell, end_row, &parse) != 0)
        parse.problem = bad_quote;
    csv_free(&parser);
    clear_row(&parse.row);
    return parse;
}

bool spreadsheet_parse(struct spreadsheet *sheet, const char *file, const char *text,
                       int (*score)(const GPtrArray *cells), struct findings *findings)
{
    struct parse best = {0};
    int best_score = 0;
    *sheet = (struct spreadsheet){0};
    for (const char *separator = ",;\t|"; *separator; separator++) {
        struct parse parse = parse_with(text, *separator);
        int score_before = best_score;
        for (size_t i = 0; i < parse.rows->len && i < MAX_ROWS_TO_HEADINGS; i++) {
            int points = score(g_array_index(parse.rows, struct spreadsheet_row, i).cells);
            sheet->headings = points > best_score ? i : sheet->headings;
            best_score = MAX(points, best_score);
        }
        bool is_best = !best.rows || best_score > score_before;
        GArray *unused = is_best ? best.rows : parse.rows;
        if (unused)
            g_array_unref(unused);
        if (is_best)
            best = parse;
    }
    sheet->rows = best.rows;
    if (best.problem)
        findings_error(findings, (struct place){file, best.row.line}, "%s", best.problem);
    else if (!best_score)
        findings_error(findings, (struct place){file, 0},
                       "No row has the heading 'id' or 'name'. Put headings above the channels, "
                       "such as: id, name, device, base");
    return !best.problem && best_score;
}

void spreadsheet_free(struct spreadsheet *sheet)
{
    if (sheet->rows)
        g_array_unref(sheet->rows);
}
