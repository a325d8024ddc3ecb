/* Suggests, from their names alone, which CSRs are a receiver's signals.
 *
 * Ownership: a suggestion points into its description. Threading: any thread. */
#pragma once

#include "core/hal/litex/soc.h"

enum litex_shape { LITEX_BIT, LITEX_WORD, LITEX_CODE, LITEX_COUNTER };
enum { LITEX_SIGNALS = 9, LITEX_MAX_CHANNELS = 64 };

struct litex_signal {
    const char *name; /* of the core "generic" */
    enum litex_shape shape;
    const char *pattern; /* what a CSR's name is like */
};

/* The first is "locked". */
extern const struct litex_signal litex_signals[LITEX_SIGNALS];

struct litex_receiver {
    /* NULL where no CSR is like the signal, or several are. Without the first, all are. */
    const struct litex_row *csrs[LITEX_SIGNALS];
    char prefix[LITEX_NAME_SIZE]; /* that its CSRs' names share */
    uint64_t base;
    /* The lock CSR of each receiver that is laid out like it, itself included. */
    const struct litex_row *channels[LITEX_MAX_CHANNELS];
    size_t channel_count;
};

/* Whether a CSR is read-only, and named like this signal of a receiver. */
bool litex_is_like(const struct litex_row *csr, const struct litex_signal *signal);

/* Without `locked`, one is chosen only if its name has "sdi" and leaves no doubt. */
struct litex_receiver litex_suggest(const struct litex_soc *soc, const struct litex_row *locked);
