/* A set of up to 64 values of an enum.
 *
 * Ownership and threading: plain values. */
#pragma once

#include <stdbool.h>
#include <stdint.h>

typedef uint64_t bit_set;

enum { BIT_SET_SIZE = 64 };

#define BIT(value) (UINT64_C(1) << (value))

static inline bool bit_set_has(bit_set set, unsigned value)
{
    return value < BIT_SET_SIZE && set >> value & 1;
}
