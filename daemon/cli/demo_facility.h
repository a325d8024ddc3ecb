/* The demo of a facility: three daemons on loopback, each a process, and each other's peers.
 *
 * Ownership: `run` takes the config and the socket. Threading: before there are other threads. */
#pragma once

#include "daemon/config/config.h"

/* Calls `run` in each process, and returns the exit status in each. The daemons listen on `first`
 * and the next two ports, or on free ones if its port is 0. All stop when the first does. */
int demo_facility_run(union listen_address first, int (*run)(struct config *config, int listener));
