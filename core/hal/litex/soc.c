#include "core/hal/litex/soc.h"

#include <glib.h>
#include <inttypes.h>
#include <stdlib.h>
#include <string.h>

#include "core/base/alloc.h"
#include "core/base/text.h"

/* The smallest CSR region, on a multiple of which it starts; and the most that a map can reach. */
enum { REGION_BYTES = 0x10000, MAX_SPAN = 0x40000000 };

const char *const litex_kind_names[LITEX_KINDS] = {"csr_base", "csr_register", "constant",
                                                   "memory_region"};

static bool is_name(const char *text)
{
    return *text && strlen(text) < LITEX_NAME_SIZE &&
           !text[strspn(text, G_CSET_a_2_z G_CSET_A_2_Z G_CSET_DIGITS "_")];
}

static bool is_mode(const char *text)
{
    return !*text || strcasecmp(text, "ro") == 0 || strcasecmp(text, "rw") == 0 ||
           strcasecmp(text, "wo") == 0;
}

void litex_add(struct litex_soc *soc, enum litex_kind kind, const char *const cells[4],
               struct place place, struct findings *findings)
{
    enum { NAME, ADDRESS, SIZE, MODE };
    struct litex_row row = {.line = place.line, .read_only = strcasecmp(cells[MODE], "ro") == 0};
    TEXT_SET(row.name, "%s", cells[NAME]);
    TEXT_SET(row.value, "%s", cells[ADDRESS]);
    if (!text_to_number(cells[SIZE], &row.size))
        row.size = 0;
    if (!is_name(cells[NAME])) {
        if (kind != LITEX_CONSTANT) /* a design may call those anything, and none such is needed */
            findings_error(findings, place,
                           "'%s' is not a name. One has up to %d letters, digits and '_'.",
                           row.name, LITEX_NAME_SIZE - 1);
    } else if (kind != LITEX_CONSTANT && !text_to_number(cells[ADDRESS], &row.address)) {
        findings_error(findings, place,
                       "The address of %s is '%s'. Write a number, such as 0xf0000800.", row.name,
                       row.value);
    } else if (kind == LITEX_CSR && (row.address % 4 || row.address > UINT32_MAX)) {
        findings_error(findings, place,
                       "The address of %s is %s. It must be a multiple of 4, within 32 bits.",
                       row.name, row.value);
    } else if (kind == LITEX_CSR && (!row.size || row.size > LITEX_MAX_WORDS)) {
        findings_error(findings, place,
                       "The size of %s is '%s'. Write its number of words, from 1 to %d.", row.name,
                       cells[SIZE], LITEX_MAX_WORDS);
    } else if (kind == LITEX_CSR && !is_mode(cells[MODE])) {
        findings_error(findings, place, "The mode of %s is '%s'. Write ro or rw.", row.name,
                       cells[MODE]);
    } else if (soc->counts[kind] == LITEX_MAX_ROWS) {
        findings_error(findings, place, "There are more than %d of %s.", LITEX_MAX_ROWS,
                       litex_kind_names[kind]);
    } else {
        soc->rows[kind] = alloc_append(soc->rows[kind], soc->counts[kind], sizeof row);
        soc->rows[kind][soc->counts[kind]++] = row;
    }
}

const struct litex_row *litex_find(const struct litex_soc *soc, enum litex_kind kind,
                                   const char *name)
{
    for (size_t i = 0; i < soc->counts[kind]; i++)
        if (strcasecmp(soc->rows[kind][i].name, name) == 0)
            return &soc->rows[kind][i];
    return NULL;
}

bool litex_number(const struct litex_soc *soc, const char *name, uint64_t *number)
{
    const struct litex_row *constant = litex_find(soc, LITEX_CONSTANT, name);
    return constant && text_to_number(constant->value, number);
}

const struct litex_row *litex_block_of(const struct litex_soc *soc, const struct litex_row *csr)
{
    const struct litex_row *nearest = NULL;
    for (size_t i = 0; i < soc->counts[LITEX_BLOCK]; i++) {
        const struct litex_row *block = &soc->rows[LITEX_BLOCK][i];
        if (block->address <= csr->address && (!nearest || block->address > nearest->address))
            nearest = block;
    }
    return nearest && strncasecmp(csr->name, nearest->name, strlen(nearest->name)) == 0 ? nearest
                                                                                        : NULL;
}

static int by_address(const void *a, const void *b)
{
    const struct litex_row *first = a, *second = b;
    if (first->address != second->address)
        return first->address < second->address ? -1 : 1;
    return first->line - second->line;
}

/* ctrl_scratch has 32 bits, so its size tells the width too. */
static void find_width(struct litex_soc *soc, struct place place, struct findings *findings)
{
    uint64_t stated = 0, alignment = 32;
    const struct litex_row *scratch = litex_find(soc, LITEX_CSR, "ctrl_scratch");
    if (!litex_number(soc, "config_csr_data_width", &stated) &&
        !litex_number(soc, "csr_data_width", &stated) && scratch)
        stated = 32 / scratch->size;
    if (stated && soc->data_width && stated != soc->data_width)
        findings_error(findings, place,
                       "Its CSR bus has %" PRIu64 " bits, not %u. Leave out --data-width.", stated,
                       soc->data_width);
    else if (!stated && !soc->data_width)
        findings_error(findings, place,
                       "It does not say how wide the CSR bus is. Give --data-width 8 or 32, as the "
                       "design's csr_data_width.");
    else if (stated && stated != 8 && stated != 16 && stated != 32)
        findings_error(findings, place,
                       "Its CSR bus has %" PRIu64 " bits. Only 8, 16 and 32 can be mapped.",
                       stated);
    else if (stated)
        soc->data_width = (unsigned)stated;
    litex_number(soc, "config_csr_alignment", &alignment);
    if (alignment != 32 && alignment != 64)
        findings_error(findings, place,
                       "config_csr_alignment is %" PRIu64 ". LiteX has only 32 and 64.", alignment);
    soc->stride = alignment == 64 ? 8 : 4;
}

static void find_ordering(struct litex_soc *soc, struct place place, struct findings *findings)
{
    enum litex_ordering stated = LITEX_UNSTATED;
    if (litex_find(soc, LITEX_CONSTANT, "config_csr_ordering_big"))
        stated = LITEX_BIG;
    if (litex_find(soc, LITEX_CONSTANT, "config_csr_ordering_little"))
        stated = LITEX_LITTLE;
    if (stated && soc->ordering && stated != soc->ordering)
        findings_error(findings, place, "It states the other CSR ordering. Leave out --ordering.");
    soc->ordering_assumed = !stated && !soc->ordering;
    if (!soc->ordering)
        soc->ordering = stated ? stated : LITEX_BIG;
}

/* An old file has no region "csr", or has it without the bit that bypasses the cache. */
static void find_origin(struct litex_soc *soc)
{
    uint64_t first = soc->rows[LITEX_CSR][0].address;
    const struct litex_row *region = litex_find(soc, LITEX_REGION, "csr");
    soc->origin_assumed = !region || first < region->address ||
                          first - region->address >= (region->size ? region->size : MAX_SPAN) ||
                          region->address % 4;
    soc->origin = soc->origin_assumed ? first - first % REGION_BYTES : region->address;
}

static void check_csrs(const struct litex_soc *soc, const char *file, struct findings *findings)
{
    const struct litex_row *csrs = soc->rows[LITEX_CSR];
    GHashTable *names = g_hash_table_new(g_str_hash, g_str_equal);
    for (const struct litex_row *csr = csrs; csr < csrs + soc->counts[LITEX_CSR]; csr++) {
        struct place place = {file, csr->line};
        if (!g_hash_table_add(names, (char *)csr->name))
            findings_error(findings, place, "%s is listed twice. Export the file again.",
                           csr->name);
        else if (csr > csrs && csr[-1].address + csr[-1].size * soc->stride > csr->address)
            findings_error(findings, place, "%s overlaps %s. Export the file again.", csr->name,
                           csr[-1].name);
        else if (csr->address - soc->origin >= MAX_SPAN)
            findings_error(findings, place,
                           "%s is more than 1 GiB from the first CSR. Leave it out.", csr->name);
    }
    g_hash_table_destroy(names);
}

bool litex_finish(struct litex_soc *soc, const char *file, struct findings *findings)
{
    struct place place = {file, 0};
    if (!findings->errors && !soc->counts[LITEX_CSR])
        findings_error(
            findings, place,
            "It lists no CSR. Name the csr.csv or csr.json that LiteX's builder writes.");
    if (findings->errors)
        return false;
    qsort(soc->rows[LITEX_CSR], soc->counts[LITEX_CSR], sizeof(struct litex_row), by_address);
    find_width(soc, place, findings);
    find_ordering(soc, place, findings);
    find_origin(soc);
    check_csrs(soc, file, findings);
    return !findings->errors;
}

void litex_free(struct litex_soc *soc)
{
    for (size_t kind = 0; kind < LITEX_KINDS; kind++)
        free(soc->rows[kind]);
    *soc = (struct litex_soc){0};
}
