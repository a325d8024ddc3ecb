/* Where a signal sits in the registers, and how it behaves there.
 *
 * Ownership and threading: plain values and pure functions. */
#pragma once

#include <stdbool.h>
#include <stdint.h>

#include "core/base/findings.h"

enum { HAL_MAX_PIECES = 4 };

/* The most that a channel's base, or an offset from it, can be: their sum fits in 32 bits. */
#define HAL_MAX_OFFSET UINT32_C(0x7FFFFFFC)

enum hal_kind {
    HAL_PLAIN,
    HAL_WRAP,
    HAL_SATURATE,
    HAL_CLEAR_ON_READ,
    HAL_STICKY, /* write 1 to clear */
    HAL_LEVEL,
    HAL_KINDS
};

struct hal_piece {
    uint32_t offset;
    bool absolute; /* from the start of the device, not from the channel's base */
    uint8_t high;
    uint8_t low;
    uint8_t word; /* which of the map's registers holds it */
};

struct hal_field {
    struct hal_piece pieces[HAL_MAX_PIECES]; /* high first */
    uint8_t piece_count;                     /* 0: a constant, or left out by the map */
    uint8_t width;
    bool inverted;
    enum hal_kind kind;
    bool has_expected; /* "equals N" */
    bool is_constant;  /* "constant N": a wire that is tied off, or a fact about the board */
    uint32_t number;   /* the N of either */
    int line;
};

extern const char *const hal_kind_names[HAL_KINDS];

/* Reads "!0x58[28], 0x58[2:0] wrap". Returns false after reporting why not. */
bool hal_field_parse(const char *text, struct place place, struct hal_field *field,
                     struct findings *findings);

/* Reads "0x2D[2:0]", whose address counts a port's words. Returns what is wrong, or NULL. */
const char *hal_port_bits_parse(const char *text, struct hal_piece *piece);

/* The one-bit field of a wider one's bit `bit`. */
struct hal_field hal_field_bit(const struct hal_field *field, unsigned bit);

static inline uint32_t hal_ones(unsigned width)
{
    return (uint32_t)((UINT64_C(1) << width) - 1);
}

static inline uint32_t hal_piece_mask(const struct hal_piece *piece)
{
    return hal_ones(piece->high - piece->low + 1U) << piece->low;
}

/* `words` has one entry for each of the map's registers. Both apply the inversion. */
uint32_t hal_field_get(const struct hal_field *field, const uint32_t *words);
void hal_field_put(const struct hal_field *field, uint32_t value, uint32_t *words);
