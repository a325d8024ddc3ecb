/* What each model of AJA card has, by the id in its register 50.
 *
 * Ownership: plain values. Threading: any thread. */
#pragma once

#include <stdint.h>

enum aja_trait {
    AJA_ERROR_BLOCK = 1, /* lock flags and error counts, from register 2048 on */
    AJA_BIDIRECTIONAL = 2,
    AJA_VPID_BYTE1_HIGHEST = 4
};

/* A set of aja_trait. It is empty for a model that libajantv2 18.1 does not list. */
unsigned aja_model_traits(uint32_t board_id);
