/* Asks AJA's driver what model a card is.
 *
 * Ownership: nothing is kept. Threading: any thread. It can block. */
#pragma once

#include "core/hal/input.h"

/* False with the cause in `fault`. */
bool aja_read_board_id(const char *path, uint32_t *board_id, char fault[FAULT_SIZE]);
