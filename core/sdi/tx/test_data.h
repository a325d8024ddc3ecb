/* The generator's ancillary data: timecode from 10:00:00:00, a rolling CEA-608 caption, and AFD.
 *
 * Ownership and threading: a pure function. */
#pragma once

#include "core/sdi/tx/mode.h"

/* Writes into the active part of a line of link A, if it is the one that has this data. */
void sdi_write_test_data(const struct sdi_mode *mode, uint64_t frame, unsigned line,
                         uint16_t *active);
