/* A LiteX design's registers, as its csr.csv or csr.json lists them.
 *
 * Ownership: a description starts zeroed, and owns its rows until litex_free(). Threading: one
 * thread. */
#pragma once

#include <stdbool.h>
#include <stdint.h>

#include "core/base/findings.h"

enum { LITEX_NAME_SIZE = 128, LITEX_MAX_ROWS = 32768, LITEX_MAX_WORDS = 4096 };

enum litex_kind { LITEX_BLOCK, LITEX_CSR, LITEX_CONSTANT, LITEX_REGION, LITEX_KINDS };

/* As the first column of csr.csv has them. */
extern const char *const litex_kind_names[LITEX_KINDS];

struct litex_row {
    char name[LITEX_NAME_SIZE];
    char value[256]; /* of a constant, made printable */
    uint64_t address;
    uint64_t size; /* of a CSR in words, and of a region in bytes */
    bool read_only;
    int line;
};

enum litex_ordering { LITEX_UNSTATED, LITEX_BIG, LITEX_LITTLE };

struct litex_soc {
    struct litex_row *rows[LITEX_KINDS];
    size_t counts[LITEX_KINDS];
    /* The caller may set the first two, for a file that lacks them. litex_finish() sets the rest.
     */
    unsigned data_width;
    enum litex_ordering ordering;
    bool ordering_assumed;
    unsigned stride; /* bytes from one word of a CSR to the next */
    uint64_t origin; /* of the CSR region, which is the start of BAR 0 under LitePCIe */
    bool origin_assumed;
};

/* Takes a row's cells as text: its name, its address or value, its size and its mode. */
void litex_add(struct litex_soc *soc, enum litex_kind kind, const char *const cells[4],
               struct place place, struct findings *findings);

/* `text` is cut up in place. */
void litex_read_csv(struct litex_soc *soc, char *text, const char *file, struct findings *findings);

/* Sorts the CSRs by address, and works out the bus. False after reporting why not. */
bool litex_finish(struct litex_soc *soc, const char *file, struct findings *findings);

/* NULL if there is none. */
const struct litex_row *litex_find(const struct litex_soc *soc, enum litex_kind kind,
                                   const char *name);

/* False unless there is such a constant, and it is a number. */
bool litex_number(const struct litex_soc *soc, const char *name, uint64_t *number);

/* The block that a CSR is in, or NULL. */
const struct litex_row *litex_block_of(const struct litex_soc *soc, const struct litex_row *csr);

void litex_free(struct litex_soc *soc);
