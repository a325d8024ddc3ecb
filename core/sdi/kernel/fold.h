/* The factors with which a carry-less multiply folds a CRC, eight words at a time.
 *
 * Read bit n of the words as the term z^n. Their CRC is then the message times z^-length, modulo
 * the reflected polynomial R. Four sums take turns at 80 bits of it, which lie from bit FOLD_OFFSET
 * of a sum, and each sum is multiplied by z^-320 before its next turn. A pair of factors has one
 * for the sum's low 64 bits, and the same times z^64 for its high ones.
 *
 * Ownership and threading: constants. */
#pragma once

#include <stdint.h>

enum { FOLD_SUMS = 4, FOLD_WORDS = 8 * FOLD_SUMS, FOLD_OFFSET = 24 };

struct fold_factors {
    uint64_t turn[2];
    uint64_t last[FOLD_SUMS][2]; /* z^-280, z^-200, z^-120 and z^-40: to 64 bits short of the end */
    uint64_t inverse_and_r[2];   /* the inverse of R modulo z^64, and R */
};

static const struct fold_factors fold_crc18 = {
    {0x0A680, 0x27091},
    {{0x1D244, 0x361A0}, {0x313CA, 0x04684}, {0x0D022, 0x14601}, {0x27657, 0x14046}},
    {0x0156579014046001, 0x46001}};

static const struct fold_factors fold_crc16 = {
    {0x0E3A, 0x7762},
    {{0x0D39, 0x5248}, {0x047B, 0x100F}, {0x482A, 0x9FD5}, {0x0B44, 0x5188}},
    {0x859B040B1C581911, 0x10811}};
