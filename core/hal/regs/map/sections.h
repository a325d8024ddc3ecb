/* The readers of a map's sections, for map_parse.c alone.
 *
 * Ownership and threading: as for the map that is being loaded. */
#pragma once

#include "core/base/ini_document.h"
#include "core/hal/regs/map/map.h"

struct map_reader {
    struct hal_map *map;
    bool big_endian;
    bool mentioned[HAL_MAX_SIGNALS]; /* also the signals whose line was wrong */
    struct findings *findings;
};

void map_read_signals(struct map_reader *reader, const struct ini_section *section);
void map_read_attributes(struct map_reader *reader, const struct ini_section *section);
void map_read_rates(struct map_reader *reader, const struct ini_section *section);

/* The signal that an entry's key names, or -1 after reporting that there is none. */
int map_find_signal(struct map_reader *reader, const struct ini_entry *entry);
