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

/* Steps through the numbers in a set, lowest first. */
/* NOLINTBEGIN(bugprone-macro-parentheses): `number` is declared here */
#define FOR_EACH_BIT(number, set)                                                                  \
    for (bit_set number##_left = (set), number;                                                    \
         number##_left && (number = (bit_set)__builtin_ctzll(number##_left), true);                \
         number##_left &= number##_left - 1)
/* NOLINTEND(bugprone-macro-parentheses) */
