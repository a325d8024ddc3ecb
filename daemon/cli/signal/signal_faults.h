/* Reads the list after `generate --fault`, such as "ber=1e-6,crc=2".
 *
 * Ownership: nothing is allocated. Threading: the main thread. */
#pragma once

#include "core/sdi/tx/transmitter.h"

/* Sets the faults of `signal` and `damage`. Says what is wrong before it returns false. */
bool signal_faults_parse(const char *list, struct sdi_signal *signal, struct sdi_damage *damage);
