/* Reads a field as a map writes it.
 *
 * Ownership and threading: pure functions. */
#pragma once

#include "core/base/findings.h"
#include "core/hal/regs/map/field.h"

/* A field, and the latch that its text may end with. Without one, the latch has no pieces. */
struct hal_parsed_field {
    struct hal_field field, latch;
};

/* Reads "!0x58[28], 0x58[2:0] wrap latch 0x5C[0]". Returns false after reporting why not. */
bool hal_field_parse(const char *text, unsigned register_bits, struct place place,
                     struct hal_parsed_field *parsed, struct findings *findings);

/* Whether this is a word that may follow a field's bits, such as "sticky". */
bool hal_is_field_word(const char *text);

/* Reads "0x2D[2:0]", whose address counts a port's words. Returns what is wrong, or NULL. */
const char *hal_port_bits_parse(const char *text, struct hal_piece *piece);
