/* Where a signal sits in the registers, and how it behaves there.
 *
 * Ownership and threading: plain values and pure functions. */
#pragma once

#include <stdbool.h>
#include <stdint.h>

enum { HAL_MAX_PIECES = 8, HAL_MAX_PAGE = 255 };

/* The most that a channel's base, or an offset from it, can be: their sum fits in 32 bits. */
#define HAL_MAX_OFFSET UINT32_C(0x7FFFFFFC)

enum hal_kind {
    HAL_PLAIN,
    HAL_WRAP,
    HAL_SATURATE,
    HAL_CLEAR_ON_READ,
    HAL_STICKY, /* a write clears it */
    HAL_LEVEL,
    HAL_KINDS
};

enum hal_purpose {
    HAL_FOR_SIGNAL,
    HAL_FOR_FLAG,
    HAL_FOR_COUNTER,
    HAL_FOR_MEASUREMENT,
    HAL_FOR_LATCH,
    HAL_FOR_PAGE_SELECT
};

struct hal_piece {
    uint32_t offset;
    uint32_t all_channels; /* with a stride: the same field of every channel in this register */
    uint16_t bank;         /* its page plus 1, or 0 if it is on every page */
    uint16_t stride;       /* with [n]: the bits from one channel's field to the next's */
    bool absolute;         /* from the start of the device, not from the channel's base */
    uint8_t high;
    uint8_t low;
    uint8_t word; /* which of the map's registers holds it */
};

struct hal_field {
    struct hal_piece pieces[HAL_MAX_PIECES]; /* high first */
    const char *name;
    enum hal_purpose purpose;
    enum hal_kind kind;
    uint32_t number;   /* the N of "equals N" or "constant N" */
    uint32_t power_up; /* of a write-only field: the word in its register */
    int line;
    uint16_t latch; /* the place of its latch among the map's fields, or 0 */
    uint16_t width;
    uint8_t piece_count; /* 0: a constant, or left out by the map */
    bool inverted;
    bool has_expected; /* "equals N" */
    bool is_constant;  /* "constant N": a wire that is tied off, or a fact about the board */
    bool cleared_by_zero;
    bool self_clearing;
    bool write_only;
};

/* The one-bit field of a wider one's bit `bit`. */
struct hal_field hal_field_bit(const struct hal_field *field, unsigned bit);

static inline uint32_t hal_ones(unsigned width)
{
    return (uint32_t)((UINT64_C(1) << width) - 1);
}

static inline uint64_t hal_field_limit(const struct hal_field *field)
{
    return field->width < 64 ? (UINT64_C(1) << field->width) - 1 : UINT64_MAX;
}

/* Whether reading it, or sdimon after reading it, clears it. */
static inline bool hal_field_is_cleared(const struct hal_field *field)
{
    return field->kind == HAL_STICKY || field->kind == HAL_CLEAR_ON_READ;
}

static inline uint32_t hal_piece_mask(const struct hal_piece *piece)
{
    return hal_ones(piece->high - piece->low + 1U) << piece->low;
}

/* `words` has one entry for each of the map's registers. Both apply the inversion. */
uint64_t hal_field_get(const struct hal_field *field, const uint32_t *words);
void hal_field_put(const struct hal_field *field, uint64_t value, uint32_t *words);
