/* Turns a map's fields into its list of registers, and works out each [n] for one channel.
 *
 * Ownership and threading: as for the map that is being loaded. */
#pragma once

#include "core/hal/regs/map/map.h"

/* For a map whose sections have been read. Returns false after reporting why not. */
bool hal_map_lay_out(struct hal_map *map, struct findings *findings);
