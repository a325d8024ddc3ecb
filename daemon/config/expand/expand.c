#include "daemon/config/expand/expand.h"

#include <string.h>

bool expansion_has_room(struct expansion *expansion, struct place place, size_t bytes)
{
    if (expansion->bytes > EXPAND_MAX_BYTES)
        return false;
    expansion->bytes += bytes;
    if (expansion->bytes > EXPAND_MAX_BYTES)
        findings_error(expansion->reader->findings, place,
                       "With its includes, ranges and defaults, the configuration is over the "
                       "limit of %d MiB. Use two daemons.",
                       EXPAND_MAX_BYTES >> 20);
    return expansion->bytes <= EXPAND_MAX_BYTES;
}

bool expansion_has_room_for(struct expansion *expansion, const struct ini_entry *entry)
{
    return expansion_has_room(expansion, entry->place,
                              sizeof *entry + strlen(entry->key) + strlen(entry->prose) +
                                  strlen(entry->comment));
}
