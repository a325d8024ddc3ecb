/* Makes a reading of what a DeckLink device tells.
 *
 * Ownership and threading: constants, and functions of their arguments alone. */
#pragma once

#include "core/hal/decklink/card.h"

extern const struct extras decklink_extras;

/* What one reading leaves for the next. It starts zeroed. */
struct decklink_memory {
    bool locked;
    bool had_reference; /* many cards are given none, and that is no fault */
};

/* Why this device has no SDI input to watch, or NULL. */
const char *decklink_lacks_input(const struct decklink_values *values);

/* Where the device cannot tell whether there is a signal, the reading is `unreachable`. */
struct reading decklink_reading(const struct decklink_values *values,
                                struct decklink_memory *memory);
