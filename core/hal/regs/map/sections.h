/* The readers of a map's sections, for parse.c alone.
 *
 * Ownership and threading: as for the map that is being loaded. */
#pragma once

#include "core/base/ini_document.h"
#include "core/hal/regs/map/field_parse.h"
#include "core/hal/regs/map/map.h"

struct map_reader {
    struct hal_map *map;
    bool has_page_select;            /* also if its line was wrong */
    bool mentioned[HAL_MAX_SIGNALS]; /* also the signals whose line was wrong */
    struct findings *findings;
};

void map_read_signals(struct map_reader *reader, const struct ini_section *section);
void map_read_attributes(struct map_reader *reader, const struct ini_section *section);
void map_read_rates(struct map_reader *reader, const struct ini_section *section);
void map_read_formats(struct map_reader *reader, const struct ini_section *section);
void map_read_content(struct map_reader *reader, const struct ini_section *section);
void map_read_flag(struct map_reader *reader, const struct ini_section *section);
void map_read_counter(struct map_reader *reader, const struct ini_section *section);
void map_read_measurement(struct map_reader *reader, const struct ini_section *section);

/* The signal that an entry's key names, or -1 after reporting that there is none. */
int map_find_signal(struct map_reader *reader, const struct ini_entry *entry);

/* Reads an entry's value. Returns false after reporting why not. */
bool map_parse_field(struct map_reader *reader, const struct ini_entry *entry,
                     struct hal_parsed_field *parsed);

/* Checks what holds for any field, which must have its name and purpose, and makes it and its latch
 * the map's. `place` is a signal's, or SIZE_MAX for a new one. Returns its place, or -1 after
 * reporting why not. */
int map_add_field(struct map_reader *reader, const struct ini_entry *entry, size_t place,
                  const struct hal_parsed_field *parsed);
