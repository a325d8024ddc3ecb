/* Writes a map to start from for a LiteX design.
 *
 * Ownership: the caller frees both texts with free(). Threading: any thread. */
#pragma once

#include "core/hal/litex/soc.h"

/* Where the user says that the lock flag is. */
struct litex_lock {
    const struct litex_row *csr; /* NULL: not said */
    unsigned bit;                /* within that CSR */
};

struct litex_import {
    char *map;
    char *to_do;   /* a line for each thing to check or to fill in; the map has them as comments */
    bool complete; /* it has `locked`, and so loads */
};

/* `soc` has been through litex_finish(). */
struct litex_import litex_import(const struct litex_soc *soc, struct litex_lock lock);
