/* The fuzz targets for what people type and what boards and programs send.
 *
 * Ownership and threading: as in targets.h. */
#pragma once

#include "tests/support/signal_rig.h"

struct tape tape_of(const void *bytes, size_t size);

#define DECLARE_TARGET(name)                                                                       \
    void run_##name(const uint8_t *bytes, size_t size);                                            \
    struct tape seed_##name(unsigned index)

DECLARE_TARGET(config);
DECLARE_TARGET(map);
DECLARE_TARGET(spreadsheet);
DECLARE_TARGET(litex);
DECLARE_TARGET(time);
DECLARE_TARGET(command);
DECLARE_TARGET(etherbone);
DECLARE_TARGET(agentx);
