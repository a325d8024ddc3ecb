#include <errno.h>
#include <jansson.h>
#include <stdlib.h>
#include <string.h>

#include "core/base/alloc.h"
#include "core/base/names.h"
#include "core/base/text.h"
#include "core/base/text_file.h"
#include "core/hal/litex/import.h"
#include "core/hal/regs/map/map.h"
#include "daemon/cli/cli.h"
#include "daemon/log.h"

enum { LOCKED, DATA_WIDTH, ORDERING };

struct cell {
    char text[256];
};

static struct cell cell_of(const json_t *value)
{
    struct cell cell = {""};
    if (json_is_string(value))
        TEXT_SET(cell.text, "%s", json_string_value(value));
    else if (json_is_number(value))
        TEXT_SET(cell.text, "%.17g", json_number_value(value));
    return cell;
}

static void read_json(struct litex_soc *soc, const char *text, const char *file,
                      struct findings *findings)
{
    static const struct {
        const char *member, *address; /* NULL: the item is the address or value itself */
    } tables[LITEX_KINDS] = {[LITEX_BLOCK] = {"csr_bases", NULL},
                             [LITEX_CSR] = {"csr_registers", "addr"},
                             [LITEX_CONSTANT] = {"constants", NULL},
                             [LITEX_REGION] = {"memories", "base"}};
    json_error_t error;
    /* As reals, so that a constant of more than 63 bits does not spoil the file. */
    json_t *root = json_loads(text, JSON_REJECT_DUPLICATES | JSON_DECODE_INT_AS_REAL, &error),
           *item;
    if (!root)
        findings_error(findings, (struct place){file, error.line}, "This is not JSON: %s.",
                       error.text);
    for (enum litex_kind kind = 0; kind < LITEX_KINDS; kind++) {
        const char *name;
        json_object_foreach (json_object_get(root, tables[kind].member), name, item) {
            struct cell address =
                cell_of(tables[kind].address ? json_object_get(item, tables[kind].address) : item);
            struct cell size = cell_of(json_object_get(item, "size")),
                        mode = cell_of(json_object_get(item, "type"));
            litex_add(soc, kind, (const char *[]){name, address.text, size.text, mode.text},
                      (struct place){file, 0}, findings);
        }
    }
    json_decref(root);
}

static bool read_soc(struct litex_soc *soc, const char *file)
{
    struct findings findings = {0};
    char *text = text_file_read(file, &findings);
    if (text && text[strspn(text, " \t\n")] == '{')
        read_json(soc, text, file, &findings);
    else if (text)
        litex_read_csv(soc, text, file, &findings);
    bool good = litex_finish(soc, file, &findings);
    findings_print(&findings, stderr);
    findings_free(&findings);
    free(text);
    return good;
}

/* Reads "NAME" or "NAME[BIT]". */
static bool read_lock(const struct litex_soc *soc, const char *typed, struct litex_lock *lock)
{
    char name[LITEX_NAME_SIZE], digits[24] = "0";
    size_t length = strcspn(typed, "[");
    TEXT_SET(name, "%.*s", (int)length, typed);
    if (typed[length])
        TEXT_SET(digits, "%.*s", (int)strcspn(typed + length + 1, "]"), typed + length + 1);
    lock->csr = litex_find(soc, LITEX_CSR, name);
    uint64_t bit;
    if (!lock->csr) {
        const char **names = alloc_zeroed(soc->counts[LITEX_CSR], sizeof *names);
        for (size_t i = 0; i < soc->counts[LITEX_CSR]; i++)
            names[i] = soc->rows[LITEX_CSR][i].name;
        cli_misuse(&cli_map_import, "There is no CSR '%s'. %s", name,
                   names_suggest(NAMES_N(names, soc->counts[LITEX_CSR]), name).text);
        free(names);
        return false;
    }
    unsigned bits = (unsigned)lock->csr->size * soc->data_width;
    if (!text_to_number(digits, &bit) || bit >= bits) {
        cli_misuse(&cli_map_import, "'%s' names no bit. %s has bits 0 to %u.", typed,
                   lock->csr->name, bits - 1);
        return false;
    }
    lock->bit = (unsigned)bit;
    return true;
}

static int print_map(const struct litex_soc *soc, struct litex_lock lock)
{
    struct litex_import import = litex_import(soc, lock);
    bool written = fputs(import.map, stdout) >= 0 && fflush(stdout) == 0;
    if (!written)
        log_line("cannot write the map: %s", strerror(errno));
    struct findings findings = {0};
    struct hal_map *map = import.complete ? hal_map_parse("the map", import.map, &findings) : NULL;
    fputs(import.to_do, stderr);
    findings_print(&findings, stderr);
    fputs(map ? "The map loads. Try it with 'sdimon probe --watch', and pull the cable.\n"
              : "The map does not load until that is done.\n",
          stderr);
    hal_map_free(map);
    findings_free(&findings);
    free(import.map);
    free(import.to_do);
    return written ? EXIT_SUCCESS : EXIT_FAILURE;
}

static int run(const struct cli_arguments *arguments)
{
    static const char *const orderings[] = {"big", "little"}, *const widths[] = {"8", "16", "32"};
    const char *ordering = arguments->values[ORDERING], *width = arguments->values[DATA_WIDTH];
    if (!arguments->operand_count)
        return cli_misuse(&cli_map_import, "Name the design's csr.csv or csr.json.");
    if (ordering && names_find(NAMES(orderings), ordering) < 0)
        return cli_misuse(&cli_map_import, "--ordering is big or little, not '%s'.", ordering);
    if (width && names_find(NAMES(widths), width) < 0)
        return cli_misuse(&cli_map_import, "--data-width is 8, 16 or 32, not '%s'.", width);
    struct litex_soc soc = {
        .data_width = width ? 8U << names_find(NAMES(widths), width) : 0,
        .ordering = ordering ? LITEX_BIG + names_find(NAMES(orderings), ordering) : LITEX_UNSTATED};
    struct litex_lock lock = {0};
    int status = EXIT_FAILURE;
    if (read_soc(&soc, arguments->operands[0]))
        status = !arguments->values[LOCKED] || read_lock(&soc, arguments->values[LOCKED], &lock)
                     ? print_map(&soc, lock)
                     : EXIT_USAGE;
    litex_free(&soc);
    return status;
}

const struct cli_command cli_map_import = {
    .name = "map import",
    .operands = "FILE",
    .max_operands = 1,
    .summary = "Print a map to start from, for a LiteX design's csr.csv or csr.json",
    .options = {[LOCKED] = {"locked", "CSR", "The receiver's lock flag, as NAME or NAME[BIT]"},
                [DATA_WIDTH] = {"data-width", "BITS",
                                "The design's csr_data_width, if the file lacks it"},
                [ORDERING] = {"ordering", "ORDER",
                              "Its csr_ordering, big or little, if the file lacks it"}},
    .run = run,
};
